//! The lazy iterator over all parses.

use super::backtrack::{Backtracking, Verdict};
use super::posed::Posed;
use super::{Engine, Query};
use crate::error::Error;
use crate::machine::{Halt, search};
use crate::memo::{Forest, Keep};
use crate::parse::Parse;
use dcg_grammar::RuleId;
use dcg_grammar::vectors::PushAll;
use std::fmt;
use std::iter::FusedIterator;

/// The parses of a query, from [`Query::all`].
#[must_use = "parses are found only as they are asked for"]
pub struct Parses<'i>(State<'i>);

enum State<'i> {
    Unasked(Query<'i>),
    /// With how many parses it has given, in case the memoising engine has to take over.
    Backtracking(Posed<'i>, Box<Backtracking<'i>>, usize),
    /// With the derivations that are not to be given again.
    Memoised(Posed<'i>, Box<Forest>, Vec<Vec<RuleId>>),
    Done,
}

impl<'i> Parses<'i> {
    pub(super) fn new(query: Query<'i>) -> Self {
        Self(State::Unasked(query))
    }

    /// The outer error ends the iteration; the inner one is a fault of one parse.
    fn advance(&mut self) -> Result<Option<Result<Parse<'i>, Error>>, Error> {
        loop {
            self.0 = match std::mem::replace(&mut self.0, State::Done) {
                State::Done => return Ok(None),
                State::Unasked(query) => {
                    let posed = query.pose()?;
                    match (posed.engine == Engine::Backtrack)
                        .then(|| Backtracking::new(&posed))
                        .flatten()
                    {
                        Some(search) => State::Backtracking(posed, Box::new(search), 0),
                        None => match posed.sole(false)? {
                            Verdict::NoParse(_) => return Ok(None),
                            Verdict::Answer(parse) => return Ok(Some(parse)),
                            Verdict::Undecided => State::memoised(posed, 0)?,
                        },
                    }
                }
                State::Backtracking(posed, mut search, given) => match search.next_parse() {
                    Ok(None) => return Ok(None),
                    Ok(parse) => {
                        self.0 = State::Backtracking(posed, search, given + 1);
                        return Ok(parse);
                    }
                    Err(Halt::Exceeded(exceeded)) => return Err(exceeded.into()),
                    Err(Halt::NeedsChart) => State::memoised(posed, given)?,
                },
                State::Memoised(posed, mut forest, given) => {
                    let Some(rules) = forest.next_derivation()? else {
                        return Ok(None);
                    };
                    let parse =
                        (!given.contains(&rules)).then(|| Parse::replayed(&posed.problem, rules));
                    if parse.is_some() {
                        self.0 = State::Memoised(posed, forest, given);
                        return Ok(parse);
                    }
                    State::Memoised(posed, forest, given)
                }
            };
        }
    }
}

impl<'i> State<'i> {
    /// Goes on after the backtracking engine has given this many parses.
    fn memoised(posed: Posed<'i>, given: usize) -> Result<Self, Error> {
        let mut derivations = Vec::new();
        for rank in 0..given {
            derivations.push_some(
                posed
                    .engines
                    .map(|engines| search::retrace(&posed.problem, engines, Some(rank))),
            );
        }
        let forest = Box::new(posed.forest(Keep::All)?);
        Ok(Self::Memoised(posed, forest, derivations))
    }
}

impl<'i> Iterator for Parses<'i> {
    type Item = Result<Parse<'i>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().unwrap_or_else(|error| Some(Err(error)))
    }
}

impl FusedIterator for Parses<'_> {}

impl fmt::Debug for Parses<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parses").finish_non_exhaustive()
    }
}
