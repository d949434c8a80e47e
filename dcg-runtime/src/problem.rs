//! One question put to a grammar: all that the engines share of it.

use crate::error::Error;
use crate::input::Input;
use crate::solver::{Closures, Solver};
use crate::term::{Store, Word};
use dcg_grammar::{Grammar, NonterminalId};

/// Runs `skip` rules for those who are no engine.
pub(crate) trait Skipper: Sync {
    fn skip(&self, problem: &Problem<'_>, position: usize) -> usize;
}

/// All that an engine needs to answer a query.
pub(crate) struct Problem<'i> {
    pub closures: Closures<'i>,
    pub skipper: &'i dyn Skipper,
    pub grammar: &'i Grammar,
    /// The index of the entry in [`Grammar::entries`].
    pub entry_index: usize,
    pub input: Input<'i>,
    /// Where a parse ends, with what is skipped after it. Of a prefix, only the backtracker is told.
    pub end: usize,
    /// Holds the input's elements, the bound values and the limits.
    pub store: Store<'i>,
    /// Arguments of the entry, by index, with values to unify them with. An index can recur.
    pub bound: Vec<(usize, Word)>,
}

impl<'i> Problem<'i> {
    #[inline]
    pub fn entry(&self) -> NonterminalId {
        self.grammar.entries[self.entry_index]
    }

    /// Passes over all that `skip` matches.
    pub fn skip(&self, position: usize) -> usize {
        if self.grammar.skip_rules.is_empty() {
            return self.input.skip(position, &mut 0);
        }
        self.skipper.skip(self, position)
    }

    /// A solver that starts from a copy of the store.
    #[inline]
    pub fn solver(&self) -> Solver<'i> {
        let mut solver = Solver::new(self.grammar, self.closures.clone(), self.store.clone());
        solver.offset_text = self.input.edited.map(|edited| edited.original.bytes.into());
        solver
    }

    /// The error for the solver's fault, if it has one.
    pub fn fault(&self, solver: &Solver<'_>) -> Option<Error> {
        let fault = solver.fault.as_deref()?;
        let place = self.input.place(fault.positions.clone());
        Some(Error::fault(Some(place), fault.message.clone()))
    }
}

#[cold]
pub(crate) fn no_such_argument(grammar: &Grammar, entry: NonterminalId, index: usize) -> Error {
    let entry = grammar.nonterminal(entry);
    let (name, arity) = (grammar.names.text(entry.name), entry.arity);
    Error::usage(format!(
        "`{name}/{arity}` has no argument {index}: arguments are counted from 0"
    ))
}
