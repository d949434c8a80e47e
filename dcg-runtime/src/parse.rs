//! One parse: its answer, and the way back to its derivation.

use crate::error::Error;
use crate::machine::{Code, search};
use crate::problem::Problem;
use crate::replay;
use crate::term::{Store, Word};
use crate::tree::Tree;
use crate::value::{FromTerm, Term};
use dcg_grammar::RuleId;
use std::fmt;
use std::sync::Arc;

/// One derivation of the whole input, with the arguments that it gives the entry.
///
/// `Display` and `Debug` print the entry with its arguments, as Prolog's `writeq` does.
#[derive(Clone)]
pub struct Parse<'i> {
    pub(crate) store: Store<'i>,
    pub(crate) answer: Word,
    pub(crate) problem: Arc<Problem<'i>>,
    pub(crate) derivation: Derivation,
}

#[derive(Clone)]
pub(crate) enum Derivation {
    Known(Vec<RuleId>),
    /// Generated code keeps no derivation. It finds this one again after this many others.
    Searched(&'static Code, usize),
}

impl<'i> Parse<'i> {
    pub(crate) fn replayed(
        problem: &Arc<Problem<'i>>,
        derivation: Vec<RuleId>,
    ) -> Result<Self, Error> {
        let (solver, answer) = replay::answer(problem, &derivation)?;
        Ok(Self {
            store: solver.store,
            answer,
            problem: Arc::clone(problem),
            derivation: Derivation::Known(derivation),
        })
    }

    /// The entry with its arguments.
    #[must_use]
    pub fn term(&self) -> Term<'_, 'i> {
        Term::new(&self.store, self.answer)
    }

    /// An argument of the entry, counted from 0.
    ///
    /// # Panics
    ///
    /// If the entry has no such argument.
    #[must_use]
    #[track_caller]
    pub fn arg(&self, index: usize) -> Term<'_, 'i> {
        match self.argument(index) {
            Ok(term) => term,
            Err(error) => panic!("{error}"),
        }
    }

    /// An argument of the entry, counted from 0, as a Rust value. It may borrow from the input.
    ///
    /// # Errors
    ///
    /// If the term does not fit the type, passes a limit, or the entry has no such argument.
    #[inline]
    pub fn get<T: FromTerm<'i>>(&self, index: usize) -> Result<T, Error> {
        self.argument(index)?.get()
    }

    fn argument(&self, index: usize) -> Result<Term<'_, 'i>, Error> {
        let argument = self.store.arguments(self.answer).get(index);
        let argument = argument.ok_or_else(|| {
            crate::problem::no_such_argument(self.problem.grammar, self.problem.entry(), index)
        })?;
        Ok(Term::new(&self.store, *argument))
    }

    /// The derivation in the rules as written, with ranges of input.
    #[must_use]
    pub fn tree(&self) -> Tree {
        let start = self.problem.skip(self.problem.input.start);
        match self.derivation {
            Derivation::Known(ref rules) => replay::tree(&self.problem, rules, start),
            Derivation::Searched(code, rank) => {
                let rules = search::retrace(&self.problem, code, rank);
                replay::tree(&self.problem, &rules, start)
            }
        }
    }
}

impl fmt::Display for Parse<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.term(), f)
    }
}

/// As its [`term`](Parse::term).
#[cfg(feature = "serde")]
impl serde::Serialize for Parse<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.term().serialize(serializer)
    }
}

impl fmt::Debug for Parse<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
