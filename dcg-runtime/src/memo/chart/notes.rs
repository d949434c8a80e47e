//! What a chart notes down only when it is filled to explain or repair an error, and the way to
//! take it up again from a noted column.

use super::column::{Active, ColumnKey, Found};
use super::jumps::Jumps;
use super::once::OnceMatches;
use super::slots::Waiter;
use super::{Arrival, Chart};
use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::Next;
use crate::memo::automaton::states::{GroupId, Target};
use crate::memo::forest::{Keep, SlotId};
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use dcg_grammar::{NonterminalId, Terminal, TerminalId};
use std::ops::Range;

/// How many of the last columns are remembered, at least.
const RECENT: usize = 32;

#[derive(Default)]
pub(crate) struct Notes {
    /// For each slot, where its input is.
    pub places: Vec<SlotPlace>,
    /// The last columns, oldest first, each after the position of its next terminal.
    pub columns: Vec<(usize, Checkpoint)>,
    /// The last tokens that were tried and did not match, each with its position.
    pub failed_tokens: Vec<(TerminalId, usize)>,
    /// The last time that arguments or a goal turned a match down.
    pub rejection: Option<Rejection>,
    /// The input that a `skip` rule read before it failed, for the one that got furthest.
    pub failed_skip: Range<usize>,
    pub failed_skip_rule: Option<NonterminalId>,
    pub jumps: Jumps,
    pub(super) once: OnceMatches,
}

#[derive(Clone, Copy)]
pub(crate) struct SlotPlace {
    pub called_at: usize,
    /// The same, or where the call has jumped to.
    pub start: usize,
    /// The last opening bracket that one of the slot's own rules has read.
    pub bracket: usize,
}

/// All that it takes to do a column again, since earlier slots never change.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    pub stop: ColumnKey,
    pub arrivals: Vec<Arrival>,
    pub entry_slot: Option<SlotId>,
}

/// The items of `group` did not take `found`, the category or value of the input in `positions`.
#[derive(Clone)]
pub(crate) struct Rejection {
    pub group: GroupId,
    pub found: Pattern,
    pub positions: Range<usize>,
}

impl Notes {
    pub fn add_slot(&mut self, start: usize) {
        self.places.push(SlotPlace {
            called_at: start,
            start,
            bracket: start,
        });
    }

    pub fn failed_scan(&mut self, host: &Host<'_, '_>, terminal: TerminalId, at: usize) {
        if let Terminal::Token(_) = host.program.grammar.terminals[terminal.index()]
            && self.failed_tokens.last() != Some(&(terminal, at))
        {
            self.failed_tokens.push((terminal, at));
        }
    }

    /// Sorts the columns, and forgets all but the last few and what failed in them.
    pub fn keep_last_columns(&mut self, count: usize) {
        self.columns.sort_by_cached_key(|column| column.0);
        self.columns
            .drain(..self.columns.len().saturating_sub(count));
        let first = self.columns[0].1.stop.position;
        self.failed_tokens.retain(|&(_, at)| at >= first);
        if self.failed_skip.start < first {
            self.failed_skip = 0..0;
        }
    }
}

impl Chart<'_> {
    /// Only for a chart that was filled with notes.
    pub fn notes(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            stop: ColumnKey {
                position: self.column.position,
                round: self.column.round,
                skips: self.column.skips,
                limit: self.column.limit,
            },
            arrivals: self.column.arrivals.clone(),
            entry_slot: self.entry_slot,
        }
    }

    #[inline]
    pub(super) fn note_column(&mut self) {
        if self.notes.is_some() {
            let column = (self.column.at, self.checkpoint());
            let notes = self.notes();
            if notes.columns.len() == 2 * RECENT {
                notes.keep_last_columns(RECENT);
            }
            notes.columns.push(column);
        }
    }

    /// Notes a terminal that matched, and whether any item of the waiter took its value.
    #[cold]
    pub(super) fn note_scan(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        (terminal, value): (TerminalId, Pattern),
        end: usize,
    ) -> Result<(), Exceeded> {
        let (at, took) = (
            self.column.at,
            self.automaton.advance(host, waiter.group, value)?.is_some(),
        );
        let notes = self.notes();
        if !took {
            notes.rejection = Some(Rejection {
                group: waiter.group,
                found: value,
                positions: at..end,
            });
        } else if host.program.spellings().bracket_balance(terminal) > 0 {
            notes.places[waiter.origin.index()].bracket = at;
        }
        Ok(())
    }

    /// Notes a completed call that none of its waiters took.
    #[cold]
    pub(super) fn note_rejection(&mut self, found: Found) {
        let Some(newest) = self.slots.newest(found.slot) else {
            return;
        };
        let (group, end) = (self.slots.waiter(newest).0.group, self.column.position);
        let notes = self.notes();
        notes.rejection = Some(Rejection {
            group,
            found: found.category,
            positions: notes.places[found.slot.index()].start.min(end)..end,
        });
    }

    /// Does a noted column again, with no lookahead, so that it holds all that could come next.
    pub fn reopen(&mut self, host: &mut Host<'_, '_>, from: &Checkpoint) -> Result<(), Exceeded> {
        self.go_back(from);
        self.enter(host, from.stop)?;
        self.close(host, Next::Anything)?;
        self.accept(host)
    }

    /// Parses on from a noted column, until no rule can go on or a column is at `horizon` or past.
    #[inline]
    pub fn run(
        &mut self,
        host: &mut Host<'_, '_>,
        from: &Checkpoint,
        horizon: usize,
    ) -> Result<(), Exceeded> {
        self.go_back(from);
        let mut stop = Some(from.stop);
        while let Some(here) = stop {
            let next = self.enter(host, here)?;
            self.close(host, next)?;
            if next == Next::End || host.program.grammar.is_open_ended {
                self.accept(host)?;
            }
            if here.position >= horizon && next != Next::End {
                break;
            }
            stop = self.leave(host, Keep::Nothing)?;
        }
        Ok(())
    }

    fn go_back(&mut self, to: &Checkpoint) {
        self.ahead.clear();
        self.sppf.clear_derivations();
        self.sppf.roots.clear();
        self.column.arrivals.clone_from(&to.arrivals);
        self.entry_slot = to.entry_slot;
    }

    /// The terminals that can come next in a noted column, each with a waiter, sorted by terminal.
    /// With `only_at`, they are those that would start there, whatever is skipped on the way.
    #[inline]
    pub fn scans(
        &mut self,
        host: &mut Host<'_, '_>,
        from: &Checkpoint,
        only_at: Option<usize>,
    ) -> Result<Vec<(TerminalId, Waiter)>, Exceeded> {
        let mut scans = Vec::new();
        self.reopen(host, from)?;
        loop {
            let states = &self.automaton.states;
            let is_wanted = only_at.is_none_or(|at| at == self.column.at);
            for &Active {
                state,
                origin,
                edge,
            } in self.column.actives.iter().filter(|_| is_wanted)
            {
                for group in states.groups_of(state) {
                    if let Target::Scan(terminal) = states.groups[group.index()].target {
                        scans.push((
                            terminal,
                            Waiter {
                                group,
                                origin,
                                edge,
                            },
                        ));
                    }
                }
            }
            // The end of a `#[no_skip]` rule leads to another column at the same position.
            let Some(stop) = self.leave(host, Keep::Nothing)? else {
                break;
            };
            self.enter(host, stop)?;
            self.close(host, Next::Anything)?;
            self.accept(host)?;
        }
        (self.sppf.roots).retain(|root| only_at.is_none_or(|at| at == root.next));
        scans.sort_by_cached_key(|scan| scan.0.index());
        Ok(scans)
    }

    /// The column that these scans would lead to, if their terminal ended at `position` with any value.
    #[inline]
    pub fn pretend(
        &mut self,
        host: &mut Host<'_, '_>,
        scans: &[(TerminalId, Waiter)],
        position: usize,
    ) -> Result<Option<Checkpoint>, Exceeded> {
        let mut arrivals = Vec::new();
        for &(
            _,
            Waiter {
                group,
                origin,
                edge,
            },
        ) in scans
        {
            if let Some(state) = self.automaton.advance(host, group, Pattern::EMPTY)? {
                arrivals.push((
                    Active {
                        state,
                        origin,
                        edge,
                    },
                    None,
                ));
            }
        }
        let skips = host.program.grammar.skips_after(scans[0].0);
        Ok((!arrivals.is_empty()).then_some(Checkpoint {
            stop: ColumnKey {
                position,
                round: 0,
                skips,
                limit: self.column.limit,
            },
            arrivals,
            entry_slot: self.entry_slot,
        }))
    }
}
