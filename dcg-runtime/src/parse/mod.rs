//! One parse: its answer, and the way back to its derivation.

mod locate;
mod tree;

use crate::error::Error;
use crate::machine::{Engines, Route};
use crate::problem::Problem;
use crate::replay;
use crate::term::{Store, Word};
use crate::tree::Tree;
use crate::value::{FromTerm, Term};
use dcg_grammar::RuleId;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// One derivation of the whole input, with the arguments that it gives the entry.
///
/// `Display` and `Debug` print the entry with its arguments, as Prolog's `writeq` does.
#[derive(Clone)]
pub struct Parse<'i> {
    /// Boxed, since a parse is moved several times on its way out of a query.
    pub(crate) store: Box<Store<'i>>,
    pub(crate) answer: Word,
    pub(crate) problem: Arc<Problem<'i>>,
    pub(crate) derivation: Derivation<'i>,
    /// Where the last terminal ends, if that is known without the derivation.
    pub(crate) end: Option<usize>,
}

#[derive(Clone)]
pub(crate) enum Derivation<'i> {
    Known(Vec<RuleId>),
    /// The backtracking engine keeps no derivation, but can follow this route to it.
    Searched(Engines<'i>, Route),
    /// Of an input that was repaired. This makes its tree.
    Repaired(Arc<dyn Fn() -> Tree + Send + Sync + 'i>),
}

impl<'i> Parse<'i> {
    pub(crate) fn replayed(
        problem: &Arc<Problem<'i>>,
        derivation: Vec<RuleId>,
    ) -> Result<Self, Error> {
        let (solver, replayed) = replay::answer(problem, &derivation)?;
        Ok(Self {
            store: Box::new(solver.store),
            answer: replayed.head,
            end: Some(replayed.end),
            problem: Arc::clone(problem),
            derivation: Derivation::Known(derivation),
        })
    }

    /// The entry with its arguments.
    #[inline]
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
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let numbers: Vec<u8> = g::list("[1,2]").unique()?.get(0)?;
    /// assert_eq!(numbers, [1, 2]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the term does not fit the type, passes a limit, or the entry has no such argument.
    #[inline]
    pub fn get<T: FromTerm<'i>>(&self, index: usize) -> Result<T, Error> {
        self.argument(index)?.get()
    }

    #[inline]
    fn argument(&self, index: usize) -> Result<Term<'_, 'i>, Error> {
        let argument = self.term().arg(index);
        argument.ok_or_else(|| {
            crate::problem::no_such_argument(self.problem.grammar, self.problem.entry(), index)
        })
    }

    /// The derivation in the rules as written, with ranges of input.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/0;
    ///     s --> np, [sleep].
    ///     np --> [dogs].
    ///     np --> [the, dogs].
    /// }
    ///
    /// let tree = g::s("the dogs sleep").unique()?.tree();
    /// assert_eq!(tree.to_string(), "(s (np the dogs) sleep)");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[must_use]
    pub fn tree(&self) -> Tree {
        if let Derivation::Repaired(tree) = &self.derivation {
            return tree();
        }
        replay::tree(&self.problem, &self.rules())
    }

    /// The offset after the last terminal. The next record of a [`prefix`](crate::Query::prefix)
    /// starts there.
    #[must_use]
    pub fn end(&self) -> usize {
        if let Derivation::Repaired(tree) = &self.derivation {
            return tree().root().range().end;
        }
        let input = &self.problem.input;
        input.end_offset(
            self.end
                .unwrap_or_else(|| match self.problem.grammar.skips() {
                    true => replay::end(&self.problem, &self.rules()),
                    false => input.end,
                }),
        )
    }

    /// Whether the backtracking engine found it, so that a test can prove which ran.
    #[doc(hidden)]
    #[must_use]
    pub fn is_backtracked(&self) -> bool {
        matches!(self.derivation, Derivation::Searched(..))
    }

    pub(crate) fn rules(&self) -> Cow<'_, [RuleId]> {
        match self.derivation {
            Derivation::Known(ref rules) => rules.into(),
            Derivation::Repaired(_) => Cow::default(),
            Derivation::Searched(engines, ref route) => {
                route.derivation(&self.problem, engines).into()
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
