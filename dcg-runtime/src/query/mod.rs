//! Queries: what to ask of an input, and which engine answers.

mod failure;
mod parses;
mod pose;
mod posed;
mod profile;
mod recovery;
mod search;
mod trace;
mod typed;

pub use parses::Parses;
pub use profile::Profile;
pub use recovery::{Recovery, Repair};
pub use trace::Trace;

use crate::error::Error;
use crate::input::Source;
use crate::limits::Limits;
use crate::memo::Continuation;
use crate::parse::Parse;
use crate::parser::Parser;
use crate::problem::{Problem, no_such_argument};
use crate::solver::Closures;
use crate::term::{Store, Word};
use crate::value::{self, IntoTerm};
pub(crate) use posed::Posed;
use std::fmt;

/// What finds the parses. Every engine finds the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// `Backtrack` while the work stays linear, and `Memo` for the stretches that are in doubt.
    #[default]
    Auto,
    /// Backtracking alone, in its own order of parses. It can take exponential time.
    ///
    /// It is generated code, or else interpreted. `docs/queries.md` lists the few cases that it
    /// leaves to `Memo`.
    Backtrack,
    /// The memoising engine, which shares work between parses.
    Memo,
}

/// An entry of a grammar with an input. No work is done until an answer is asked for.
#[derive(Clone)]
#[must_use = "a query does nothing until `unique`, `first`, `all`, `count` or `matches` is called"]
pub struct Query<'i> {
    parser: &'i Parser,
    entry: usize,
    source: Source<'i>,
    closures: Closures<'i>,
    limits: Limits,
    engine: Engine,
    bound: Option<Box<Result<Bound<'i>, Error>>>,
}

/// The values given to `bind`.
#[derive(Clone)]
struct Bound<'i> {
    store: Store<'i>,
    arguments: Vec<(usize, Word)>,
}

impl Parser {
    /// A query of the entry with this index in the grammar's entries.
    #[inline]
    pub fn query<'i>(
        &'i self,
        entry: usize,
        source: Source<'i>,
        closures: Closures<'i>,
    ) -> Query<'i> {
        Query {
            parser: self,
            entry,
            source,
            closures,
            limits: Limits::new(),
            engine: Engine::Auto,
            bound: None,
        }
    }
}

impl<'i> Query<'i> {
    /// Fixes an argument of the entry, counted from 0: only parses that unify with it remain.
    ///
    /// The value is copied now, under the limits set so far. Any error comes with the answer.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/1;
    ///     s(N) --> noun(N), verb(N).
    ///     noun(sg) --> [dog] | [sheep].
    ///     noun(pl) --> [dogs] | [sheep].
    ///     verb(sg) --> [barks].
    ///     verb(pl) --> [bark].
    /// }
    ///
    /// assert!(g::s("sheep bark").bind(0, "pl").matches()?);
    /// assert!(!g::s("sheep bark").bind(0, "sg").matches()?);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    pub fn bind(mut self, index: usize, value: impl IntoTerm) -> Self {
        let grammar = self.parser.grammar();
        let entry = grammar.entries[self.entry];
        let bounds = self.limits.for_input(self.source.units());
        let bound = self.bound.map_or_else(
            || Ok(Bound::new(Store::new(&grammar.names, bounds))),
            |bound| *bound,
        );
        let bound = bound.and_then(|mut bound| {
            if index >= grammar.nonterminal(entry).arity {
                return Err(no_such_argument(grammar, entry, index));
            }
            bound.store.bounds = bounds;
            let word = value::write_temporary(&mut bound.store, &value)?;
            bound.arguments.push((index, word));
            Ok(bound)
        });
        self.bound = Some(Box::new(bound));
        self
    }

    /// Says that the input, a slice of tokens or words, was made from these ranges of `text`.
    ///
    /// Spans, trees and errors then count its bytes, and errors have a line and a column. There must
    /// be one range for each element, in order; otherwise the answer is an error.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/0;
    ///     s --> [x, "=", y].
    /// }
    ///
    /// let (text, words) = ("x =\n  z", ["x", "=", "z"]);
    /// let error = g::s(&words).lexed_from(text, &[0..1, 2..3, 6..7]).unique().unwrap_err();
    /// assert_eq!((error.line(), error.column()), (Some(2), Some(3)));
    /// ```
    #[inline]
    pub fn lexed_from(mut self, text: &'i str, ranges: &'i [std::ops::Range<usize>]) -> Self {
        match self.source.lexed_from(text, ranges) {
            Ok(source) => self.source = source,
            Err(error) => self.bound = Some(Box::new(Err(error))),
        }
        self
    }

    /// Replaces the default [`Limits`].
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Chooses the [`Engine`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Asks about the longest start of the input that has a parse, and not about all of it.
    ///
    /// It reads no further than the grammar can. [`Parse::end`] says where the rest starts.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let text = "[1,2][3]";
    /// let first = g::list(text).prefix().unique()?;
    /// let second = g::list(&text[first.end()..]).prefix().unique()?;
    /// assert_eq!(second.to_string(), "list([3])");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    #[inline]
    pub fn prefix(mut self) -> Self {
        self.parser = self.parser.open_ended();
        self
    }

    /// The only parse.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// assert_eq!(g::e("x-x").unique()?.to_string(), "e(x-x)");
    /// assert_eq!(g::e("x-x-x").unique().unwrap_err().kind(), dcg::ErrorKind::Ambiguous);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where there is no parse or a second one, the parse has a fault, or a limit is passed.
    pub fn unique(self) -> Result<Parse<'i>, Error> {
        let posed = self.pose()?;
        posed.unique()?.map_err(|_| self.no_parse(&posed))
    }

    /// The first parse, by the rule numbers of its leftmost derivation.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub s/2;
    ///     s(Left, Right) --> many("a", Left), many("a", Right).
    /// }
    ///
    /// assert_eq!(g::s("aa").first()?.to_string(), "s([a,a],[])");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where there is no parse, the first has a fault, or a limit is passed.
    pub fn first(self) -> Result<Parse<'i>, Error> {
        let posed = self.pose()?;
        posed.first()?.map_err(|_| self.no_parse(&posed))
    }

    /// Every parse, lazily and in order. It is empty where there is none.
    ///
    /// A parse with a fault is an error in its place. Any other error is the last item.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// let mut readings = Vec::new();
    /// for parse in g::e("x-x-x").all() {
    ///     readings.push(parse?.arg(0).to_string());
    /// }
    /// assert_eq!(readings, ["x-x-x", "x-(x-x)"]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    pub fn all(self) -> Parses<'i> {
        Parses::new(self)
    }

    /// The number of parses, without building them.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// assert_eq!(g::e("x-x-x-x").count()?, 5);
    /// assert_eq!(g::e("x-").count()?, 0);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where a parse has a fault, the number does not fit, or a limit is passed.
    pub fn count(self) -> Result<u128, Error> {
        self.pose()?.count()
    }

    /// Whether there is a parse.
    ///
    /// # Errors
    ///
    /// Where there are parses but each has a fault, or a limit is passed.
    pub fn matches(self) -> Result<bool, Error> {
        self.pose()?.matches()
    }

    /// Every error in the input, and its first parse as repaired. A repair inserts, deletes and
    /// replaces as few terminals as it can, near each error.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let recovery = g::list("[1,2").recover()?;
    /// assert_eq!(recovery.errors()[0].offset(), Some(4));
    /// assert_eq!(recovery.parse().unwrap().to_string(), "list([1,2])");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where a limit is passed before the first error has been found.
    #[inline]
    pub fn recover(self) -> Result<Recovery<'i>, Error> {
        Recovery::new(&self.pose_all()?)
    }

    /// The terminals that can come after the input, as far as the arguments so far can tell, sorted.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for words;
    ///     pub s/1;
    ///     s(N) --> noun(N), verb(N).
    ///     noun(sg) --> [dog] | [sheep].
    ///     noun(pl) --> [dogs] | [sheep].
    ///     verb(sg) --> [barks].
    ///     verb(pl) --> [bark].
    /// }
    ///
    /// let next = g::s("dogs").continuations()?;
    /// assert_eq!(Vec::from_iter(next.iter().filter_map(|word| word.text())), ["bark"]);
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where no sentence starts with the input, or a limit is passed.
    #[inline]
    pub fn continuations(self) -> Result<Vec<Continuation>, Error> {
        self.pose_all()?.continuations()
    }
}

impl<'i> Bound<'i> {
    #[inline]
    fn new(store: Store<'i>) -> Self {
        let arguments = Vec::new();
        Self { store, arguments }
    }

    #[inline(never)]
    fn copy_to(&self, problem: &mut Problem<'i>) {
        problem.store = Store {
            bounds: problem.store.bounds,
            ..self.store.clone()
        };
        problem.bound.clone_from(&self.arguments);
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("engine", &self.engine)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
