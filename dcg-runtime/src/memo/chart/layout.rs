//! Moves items over the marks of indentation and of regions.
//!
//! The start and the end of a region each lead to a further column, which has its own end of input.

use super::Chart;
use super::column::{Column, ColumnKey};
use super::slots::Waiter;
use crate::limits::Exceeded;
use crate::memo::automaton::states::LayoutMark;
use crate::memo::host::Host;
use crate::memo::terms::{Atomic, Pattern, TermId};
use dcg_grammar::Name;

impl Chart<'_> {
    pub(super) fn pass_mark(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        mark: LayoutMark,
    ) -> Result<(), Exceeded> {
        let Column {
            at, limit, round, ..
        } = self.column;
        let stop = |skips, limit| ColumnKey {
            position: at,
            round: round + 1,
            skips,
            limit,
        };
        match mark {
            LayoutMark::Indent(_) => match self.indentation(host) {
                Some(found) => self.resume(host, waiter, found, None),
                None => Ok(()),
            },
            LayoutMark::Place => {
                let terms = &mut self.automaton.stepper.terms;
                let parts = [at, limit].map(|position| terms.int(position as i64));
                let place = terms.compound(TermId::name(Name::CONS), &parts);
                let found = terms.pattern(&[place], 0, false);
                self.resume(host, waiter, found, None)
            }
            // A terminal that a repair only pretends to have read has no value.
            LayoutMark::RegionStart(TermId::ANY)
                if self.notes.is_none() && !host.program.roles.is_skeleton =>
            {
                Err(Exceeded::UnboundLength)
            }
            LayoutMark::RegionStart(length) => {
                let Some(inner) = self.region_end(host, length) else {
                    return Ok(());
                };
                let terms = &mut self.automaton.stepper.terms;
                let outer = terms.int(limit as i64);
                let found = terms.pattern(&[length, outer], 0, false);
                self.send(host, waiter, found, stop(None, inner), None)
            }
            LayoutMark::RegionEnd(skips, outer) => match self.integer(outer) {
                Some(outer) if at == limit => self.send(
                    host,
                    waiter,
                    Pattern::EMPTY,
                    stop(skips, outer as usize),
                    None,
                ),
                _ => Ok(()),
            },
        }
    }

    /// The white space before the next terminal, where that is the first thing on its line.
    pub fn indentation(&mut self, host: &mut Host<'_, '_>) -> Option<Pattern> {
        let blanks = host.input.indentation(self.column.at)?;
        host.budget.spend(blanks.len() / 8);
        Some(host.text(&mut self.automaton.stepper.terms, blanks))
    }

    /// Where a region of this length ends, if it fits from here.
    pub fn region_end(&self, host: &mut Host<'_, '_>, length: TermId) -> Option<usize> {
        let mut steps = 0;
        let end = (host.region).advance(self.column.at, self.integer(length)?, &mut steps);
        host.budget.spend(steps as usize);
        end
    }

    pub fn integer(&self, term: TermId) -> Option<i64> {
        match self.automaton.stepper.terms.atomic(term) {
            Some(Atomic::Int(value)) => Some(value),
            _ => None,
        }
    }
}
