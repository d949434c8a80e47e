//! Generation: an entry, a length and any bound arguments in; its sentences out, shortest first.
//!
//! The grammar runs top-down in rounds, one for each length. [`lengths`] says how short each call
//! can be, [`derivations`] searches within a length, [`spelling`] and [`layout`] find a text that
//! scans back to the same terminals, and [`sentences`] drives them.
//!
//! Every function is `#[inline]`, so that only a program that generates sentences compiles it.

#[cfg(feature = "ambiguity")]
mod ambiguity;
mod confirm;
mod derivations;
mod known;
mod layout;
mod lengths;
mod sentence;
mod sentences;
mod spelling;

#[cfg(feature = "ambiguity")]
pub use ambiguity::{Ambiguities, Ambiguity};
pub use sentence::Sentence;
pub use sentences::Sentences;

use crate::error::Error;
use crate::limits::Limits;
use crate::parser::Parser;
use crate::problem::no_such_argument;
use crate::solver::{Closures, Solver};
use crate::term::{Store, Word};
use crate::value::{self, IntoTerm};
use derivations::Derivations;
use std::fmt;

/// An entry of a grammar, to be run backwards. No work is done until a sentence is asked for.
#[derive(Clone)]
#[must_use = "nothing is generated until `all` is called"]
pub struct Generate<'g> {
    parser: &'g Parser,
    closures: Closures<'g>,
    entry: usize,
    most_tokens: usize,
    limits: Limits,
    store: Store<'g>,
    /// Each value with the index of its argument, or `None` for the whole entry.
    bound: Result<Vec<(Option<usize>, Word)>, Error>,
}

impl Parser {
    /// The sentences of the entry with this index in the grammar's entries.
    #[inline]
    pub fn generate<'g>(
        &'g self,
        entry: usize,
        most_tokens: usize,
        closures: Closures<'g>,
    ) -> Generate<'g> {
        let limits = Limits::new();
        Generate {
            parser: self,
            closures,
            entry,
            most_tokens,
            limits,
            store: Store::new(&self.grammar().names, limits.for_input(0)),
            bound: Ok(Vec::new()),
        }
    }
}

impl<'g> Generate<'g> {
    /// Fixes an argument of the entry, counted from 0: only sentences that unify with it remain.
    ///
    /// The value is copied now, under the limits set so far. Any error comes from the iterator.
    #[inline]
    pub fn bind(mut self, index: usize, value: impl IntoTerm) -> Self {
        let grammar = self.parser.grammar();
        let entry = grammar.entries[self.entry];
        if index >= grammar.nonterminal(entry).arity {
            self.bound = Err(no_such_argument(grammar, entry, index));
        }
        self.with(Some(index), &value)
    }

    /// Fixes the whole entry, such as `s(X, X)`, so that its arguments can share variables.
    #[inline]
    pub fn goal(self, goal: impl IntoTerm) -> Self {
        self.with(None, &goal)
    }

    #[inline]
    fn with(mut self, index: Option<usize>, value: &impl IntoTerm) -> Self {
        self.bound = self.bound.and_then(|mut bound| {
            bound.push((index, value::write_temporary(&mut self.store, value)?));
            Ok(bound)
        });
        self
    }

    /// Replaces the default [`Limits`]. That on input size bounds the bytes of a sentence.
    #[inline]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self.store.bounds = limits.for_input(0);
        self
    }

    /// Every sentence up to the length, lazily and shortest first, once for each of its parses.
    ///
    /// A sentence with a fault, or with a terminal whose text is not bound, is an error in its
    /// place. Any other error is the last item.
    #[inline]
    pub fn all(self) -> Sentences<'g> {
        Sentences::new(self)
    }

    /// `None` where the bound values contradict each other.
    #[inline]
    fn derivations(self) -> Result<Option<Derivations<'g>>, Error> {
        let grammar = self.parser.grammar();
        let entry = grammar.entries[self.entry];
        let mut solver = Solver::new(grammar, self.closures, self.store);
        let (goal, arguments) = solver.most_general(entry);
        for (index, value) in self.bound? {
            if !solver.unify(index.map_or(goal, |index| arguments[index]), value) {
                solver.check(0)?;
                return Ok(None);
            }
        }
        Ok(Some(Derivations::new(solver, entry, goal)?))
    }
}

impl fmt::Debug for Generate<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generate")
            .field("most_tokens", &self.most_tokens)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
