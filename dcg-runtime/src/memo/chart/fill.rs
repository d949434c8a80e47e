//! Takes a chart from one column to the next, and finds its roots.

use super::column::{ColumnKey, Found};
use super::leo::LeoIndex;
use super::{Chart, StartCall};
use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::Next;
use crate::memo::forest::{Keep, Root};
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use crate::thresholds::Threshold;
use dcg_grammar::NonterminalId;
use std::cmp::Reverse;
use std::ops::Range;

impl Chart<'_> {
    /// Reads as far as any rule can. The last column is then the furthest one.
    pub fn fill(&mut self, host: &mut Host<'_, '_>, keep: Keep) -> Result<(), Exceeded> {
        let mut stop = Some(ColumnKey {
            position: host.input.start,
            round: 0,
            skips: host.program.grammar.default_skip,
            limit: host.input.end,
        });
        while let Some(here) = stop {
            let next = self.enter(host, here)?;
            self.note_column();
            self.close(host, next)?;
            if next == Next::End || host.program.grammar.is_open_ended {
                self.accept(host)?;
                // Of a prefix, only the longest counts.
                let mut longest = 0;
                for root in &self.sppf.roots {
                    longest = longest.max(root.next);
                }
                self.sppf.roots.retain(|root| root.next == longest);
            }
            stop = self.leave(host, keep)?;
        }
        Ok(())
    }

    /// Makes a root of each match of a nonterminal from the start of `within`. It stops at the first
    /// column past the end of that.
    pub fn fill_call(
        &mut self,
        host: &mut Host<'_, '_>,
        nonterminal: NonterminalId,
        within: Range<usize>,
        keep: Keep,
    ) -> Result<(), Exceeded> {
        self.entry = StartCall {
            call: self.automaton.call(nonterminal, Pattern::EMPTY),
            bound: Some(Pattern::EMPTY),
        };
        let mut stop = Some(ColumnKey {
            position: within.start,
            round: 0,
            skips: None,
            limit: host.input.end,
        });
        while let Some(here) = stop.filter(|_| self.column.at <= within.end) {
            let next = self.enter(host, here)?;
            self.close(host, next)?;
            self.accept(host)?;
            stop = self.leave(host, keep)?;
        }
        Ok(())
    }

    /// Makes a column the current one, and says what comes after it.
    #[inline]
    pub fn enter(&mut self, host: &mut Host<'_, '_>, stop: ColumnKey) -> Result<Next, Exceeded> {
        // A repair may drop text past the end of a region.
        let limit = stop.limit.max(stop.position);
        host.region = host.input.until(limit);
        let at = self.skip(host, stop.skips, stop.position)?;
        let column = &mut self.column;
        (column.position, column.round, column.skips, column.at) =
            (stop.position, stop.round, stop.skips, at);
        column.limit = limit;
        column.number = self.sppf.positions.len() as u32;
        self.sppf.positions.push(stop.position);
        self.sppf.next_starts.push(at);
        Ok(host.next(at))
    }

    /// Finds the next column, if there is one, and sets the arrivals to its own.
    #[inline]
    pub fn leave(
        &mut self,
        host: &mut Host<'_, '_>,
        keep: Keep,
    ) -> Result<Option<ColumnKey>, Exceeded> {
        let Some(&Reverse((nearest, _))) = self.ahead.peek() else {
            return Ok(None);
        };
        self.sppf.prune(keep, &mut host.budget)?;
        if keep == Keep::Nothing {
            self.sppf.clear_derivations();
            let held = self.slots.size() + self.sppf.leo_items.len();
            if held > self.most_held + host.budget.threshold(Threshold::LeastForgotten)
                && self.notes.is_none()
                && host.watcher.is_none()
            {
                self.forget_slots()?;
                // Deep nesting keeps every slot open, and then copying them is in vain.
                let kept = self.slots.size();
                self.most_held = kept * if 2 * kept > held { 8 } else { 2 };
            }
        }
        self.column.arrivals.clear();
        while let Some(&Reverse((stop, arrival))) = self.ahead.peek()
            && stop == nearest
        {
            self.ahead.pop();
            self.column.arrivals.push(arrival);
        }
        Ok(Some(nearest))
    }

    /// Drops the slots in which nothing can end any more.
    fn forget_slots(&mut self) -> Result<(), Exceeded> {
        let mut ahead = std::mem::take(&mut self.ahead).into_vec();
        let origins = ahead
            .iter_mut()
            .map(|Reverse((_, (active, _)))| &mut active.origin);
        self.slots.retain(origins.chain(&mut self.entry_slot))?;
        self.ahead = ahead.into();
        self.leo_index = LeoIndex::default();
        self.sppf.leo_items.clear();
        Ok(())
    }

    /// Makes roots of the entry's nodes that end in this column and fit what the query binds.
    pub fn accept(&mut self, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        let Some(bound) = self.entry.bound else {
            return Ok(());
        };
        for index in 0..self.column.entry_ends.len() {
            let (Found { node, category, .. }, mut predicates) =
                (self.column.entry_ends[index], Vec::new());
            let fit = self
                .automaton
                .stepper
                .accept(host, bound, category, &mut predicates)?;
            if let Some(is_faulted) = fit
                && self.all_hold(host, &predicates)?
            {
                self.sppf.roots.push(Root {
                    node,
                    is_faulted,
                    end: self.column.position,
                    next: self.column.at,
                });
            }
        }
        Ok(())
    }
}
