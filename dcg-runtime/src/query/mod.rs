//! Queries: what to ask of an input, and which engine answers.

mod backtrack;
mod memo;
mod parses;

pub use parses::Parses;

use crate::error::Error;
use crate::input::Source;
use crate::limits::{Exceeded, Limits};
use crate::parse::Parse;
use crate::parser::Parser;
use crate::problem::{Problem, no_such_argument};
use crate::term::{Store, Word};
use crate::value::{self, IntoTerm};
use backtrack::Backtracking;
use memo::Memoised;
use std::fmt;
use std::sync::Arc;

/// What finds the parses. Every engine finds the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Generated code while the work stays linear and the order is not in doubt, else `Memo`.
    #[default]
    Auto,
    /// Generated code alone: the paper's program, in its own order. It can take exponential time.
    ///
    /// A grammar that is loaded at run time, or is too large to be code, runs on `Memo` instead.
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
    /// A query of the entry with this index in [`Grammar::entries`].
    #[inline]
    pub fn query<'i>(&'i self, entry: usize, source: Source<'i>) -> Query<'i> {
        Query::new(self, entry, source)
    }
}

impl<'i> Query<'i> {
    #[inline]
    pub(crate) fn new(parser: &'i Parser, entry: usize, source: Source<'i>) -> Self {
        Self {
            parser,
            entry,
            source,
            limits: Limits::new(),
            engine: Engine::Auto,
            bound: None,
        }
    }

    /// Fixes an argument of the entry, counted from 0: only parses that unify with it remain.
    ///
    /// The value is copied now, under the limits set so far. Any error comes with the answer.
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

    /// The only parse.
    ///
    /// # Errors
    ///
    /// Where there is no parse or a second one, the parse has a fault, or a limit is passed.
    pub fn unique(self) -> Result<Parse<'i>, Error> {
        let (problem, parser, engine) = self.pose()?;
        if let Some(search) = Backtracking::new(&problem, parser, engine)
            && let Some(answer) = search.sole()?.answer(&problem, parser)
        {
            return answer;
        }
        Memoised::new(problem, parser.tables())?.unique()
    }

    /// The first parse, by the rule numbers of its leftmost derivation.
    ///
    /// # Errors
    ///
    /// Where there is no parse, the first has a fault, or a limit is passed.
    pub fn first(self) -> Result<Parse<'i>, Error> {
        let (problem, parser, engine) = self.pose()?;
        if let Some(search) = Backtracking::new(&problem, parser, engine)
            && let Some(answer) = search.first()?.answer(&problem, parser)
        {
            return answer;
        }
        Memoised::new(problem, parser.tables())?.first()
    }

    /// Every parse, lazily and in order. It is empty where there is none.
    ///
    /// A parse with a fault is an error in its place. Any other error is the last item.
    pub fn all(self) -> Parses<'i> {
        Parses::new(self)
    }

    /// The number of parses, without building them.
    ///
    /// # Errors
    ///
    /// Where a parse has a fault, the number does not fit, or a limit is passed.
    pub fn count(self) -> Result<u128, Error> {
        let (problem, parser, engine) = self.pose()?;
        if let Some(search) = Backtracking::new(&problem, parser, engine)
            && let Some(count) = search.count()?
        {
            return Ok(count);
        }
        Memoised::new(problem, parser.tables())?.count()
    }

    /// Whether there is a parse.
    ///
    /// # Errors
    ///
    /// Where there are parses but each has a fault, or a limit is passed.
    pub fn matches(self) -> Result<bool, Error> {
        let (problem, parser, engine) = self.pose()?;
        if let Some(search) = Backtracking::new(&problem, parser, engine)
            && let Some(matches) = search.matches()?
        {
            return Ok(matches);
        }
        Memoised::matches(problem, parser.tables())
    }

    #[inline]
    fn pose(self) -> Result<(Arc<Problem<'i>>, &'i Parser, Engine), Error> {
        let (grammar, units) = (self.parser.grammar(), self.source.units());
        if units > self.limits.input_size {
            return Err(Exceeded::InputSize(self.limits.input_size).into());
        }
        let bounds = self.limits.for_input(units);
        let mut bound = match self.bound {
            Some(bound) => (*bound)?,
            None => Bound::new(Store::new(&grammar.names, bounds)),
        };
        bound.store.bounds = bounds;
        let problem = Problem {
            closures: self.parser.closures,
            skipper: self.parser,
            grammar,
            entry_index: self.entry,
            input: self.source.read(grammar, &mut bound.store)?,
            store: bound.store,
            bound: bound.arguments,
        };
        Ok((Arc::new(problem), self.parser, self.engine))
    }
}

impl<'i> Bound<'i> {
    #[inline]
    fn new(store: Store<'i>) -> Self {
        let arguments = Vec::new();
        Self { store, arguments }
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
