//! One question put to a grammar: all that the engines share of it.

use crate::error::Error;
use crate::input::Input;
use crate::solver::{Closures, Fault, Solver};
use crate::tally::Tally;
use crate::term::{Store, Word};
use dcg_grammar::{Grammar, NonterminalId, SkipId};
use std::ops::Range;

/// Runs `skip` rules for code outside the engines.
pub(crate) trait Skipper: Sync {
    fn skip(&self, problem: &Problem<'_>, set: SkipId, position: usize, end: usize) -> usize;

    /// Calls `user` once.
    fn with_rules(&self, problem: &Problem<'_>, user: &mut dyn FnMut(&mut LongestMatch<'_>));
}

/// Gives the end of the longest match of a `skip` rule at the start of some positions, or else that start.
pub(crate) type LongestMatch<'m> = dyn FnMut(NonterminalId, Range<usize>) -> usize + 'm;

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
    /// Set where the query is profiled.
    pub tally: Option<&'i Tally>,
}

impl<'i> Problem<'i> {
    #[inline]
    pub fn entry(&self) -> NonterminalId {
        self.grammar.entries[self.entry_index]
    }

    /// Passes over all that a set of skips matches.
    pub fn skip(&self, set: Option<SkipId>, position: usize) -> usize {
        self.skip_until(set, position, self.input.end)
    }

    /// The same inside a `within`, for which the input ends at `end`.
    pub fn skip_until(&self, set: Option<SkipId>, position: usize, end: usize) -> usize {
        match set {
            None => position,
            Some(set) if self.grammar.skip_set(set).rules.is_empty() => {
                self.input.until(end).skip(set, position, &mut 0)
            }
            Some(set) => self.skipper.skip(self, set, position, end),
        }
    }

    /// Gives `user` the matches of `skip` rules one by one. The work of setting them up is done once.
    pub fn with_skip_rules<T>(&self, mut user: impl FnMut(&mut LongestMatch<'_>) -> T) -> T {
        if self.grammar.skip_rules().next().is_none() {
            return user(&mut |_, positions| positions.start);
        }
        let mut result = None;
        (self.skipper).with_rules(self, &mut |longest_match| {
            result = Some(user(longest_match))
        });
        result.expect("the skipper calls its user")
    }

    /// Where the first terminal starts.
    pub fn first_position(&self) -> usize {
        self.skip(self.grammar.default_skip, self.input.start)
    }

    /// A solver that starts from a copy of the store.
    #[inline]
    pub fn solver(&self) -> Solver<'i> {
        let mut solver = Solver::new(self.grammar, self.closures.clone(), self.store.clone());
        solver.offset_text = (self.input.edited.filter(|_| self.input.has_own_offsets))
            .map(|edited| edited.original.bytes.into());
        solver
    }

    /// The error for the solver's fault, if it has one.
    pub fn fault(&self, solver: &Solver<'_>) -> Option<Error> {
        Some(self.error_of(solver.fault.as_deref()?))
    }

    pub fn error_of(&self, fault: &Fault) -> Error {
        let place = self.input.place(fault.positions.clone());
        Error::fault(Some(place), fault.message.clone()).with_source(fault.source.clone())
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
