//! The lazy iterator over all parses.

use super::posed::Posed;
use super::{Engine, Query, search};
use crate::error::Error;
use crate::machine::{Effort, Halt, Machine, ProblemRef, Route, Want};
use crate::memo::{Forest, Keep};
use crate::parse::Parse;
use dcg_grammar::RuleId;
use std::collections::HashSet;
use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

/// The parses of a query, from [`Query::all`].
#[must_use = "parses are found only as they are asked for"]
pub struct Parses<'i>(State<'i>);

enum State<'i> {
    Unasked(Query<'i>),
    /// With the routes to the parses that it has given, in case the chart has to take over.
    Backtracking(Posed<'i>, Box<Machine<'i>>, Vec<Route>),
    /// With the derivations that are not to be given again.
    Memoised(Posed<'i>, Box<Forest>, HashSet<Vec<RuleId>>),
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
                    if let (Engine::Backtrack, Some(engines)) = (posed.engine, posed.engines) {
                        let problem = ProblemRef::Shared(Arc::clone(&posed.problem));
                        let machine = Machine::new(problem, engines, Want::Every, Effort::Full);
                        State::Backtracking(posed, Box::new(machine), Vec::new())
                    } else {
                        match posed.sole()? {
                            Some(Err(_)) => return Ok(None),
                            Some(Ok(found)) if found.is_unambiguous() => {
                                return Ok(Some(found.parse));
                            }
                            _ => State::memoised(posed, &[])?,
                        }
                    }
                }
                State::Backtracking(posed, mut machine, mut given) => {
                    let answer = if given.is_empty() {
                        machine.first_answer()
                    } else {
                        machine.renew_steps();
                        machine.next_answer()
                    };
                    let found = |answer| search::found(&posed.problem, &mut machine, answer);
                    match answer.and_then(|answer| answer.map(found).transpose()) {
                        Ok(None) => return Ok(None),
                        Ok(Some(found)) => {
                            given.push(machine.route().0);
                            self.0 = State::Backtracking(posed, machine, given);
                            return Ok(Some(found.parse));
                        }
                        Err(Halt::Exceeded(exceeded)) => return Err(exceeded.into()),
                        Err(Halt::NeedsChart) => State::memoised(posed, &given)?,
                    }
                }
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
    /// Goes on after the backtracking engine has given the parses at the end of these routes.
    fn memoised(posed: Posed<'i>, given: &[Route]) -> Result<Self, Error> {
        let derivation = |route: &Route| Some(route.derivation(&posed.problem, posed.engines?));
        let derivations = given.iter().filter_map(derivation).collect();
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
