//! The lazy iterator over all parses.

use super::backtrack::{Backtracking, Sole};
use super::memo::Memoised;
use super::{Engine, Query};
use crate::error::Error;
use crate::parse::Parse;
use std::fmt;
use std::iter::FusedIterator;

/// The parses of a query, from [`Query::all`].
#[must_use = "parses are found only as they are asked for"]
pub struct Parses<'i>(State<'i>);

enum State<'i> {
    Unasked(Query<'i>),
    Backtracking(Box<Backtracking<'i>>),
    Memoised(Box<Memoised<'i>>),
    Done,
}

impl<'i> Parses<'i> {
    pub(super) fn new(query: Query<'i>) -> Self {
        Self(State::Unasked(query))
    }

    /// The outer error ends the iteration; the inner one is a fault of one parse.
    fn advance(&mut self) -> Result<Option<Result<Parse<'i>, Error>>, Error> {
        let mut state = match std::mem::replace(&mut self.0, State::Done) {
            State::Unasked(query) => {
                let (problem, parser, engine) = query.pose()?;
                match Backtracking::new(&problem, parser, engine) {
                    Some(search) if engine == Engine::Backtrack => {
                        State::Backtracking(Box::new(search))
                    }
                    search => match search.map_or(Ok(Sole::Undecided), Backtracking::sole)? {
                        Sole::None => return Ok(None),
                        Sole::One(parse) => return Ok(Some(parse)),
                        Sole::Undecided => {
                            State::Memoised(Box::new(Memoised::new(problem, parser.tables())?))
                        }
                    },
                }
            }
            state => state,
        };
        let parse = match &mut state {
            State::Backtracking(search) => search.next_parse()?,
            State::Memoised(memoised) => memoised.next_parse()?,
            State::Unasked(_) | State::Done => None,
        };
        if parse.is_some() {
            self.0 = state;
        }
        Ok(parse)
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
