//! A query with its input read in; out, the answer to each question about it.
//!
//! Each question is written twice, for the backtracking engine and for the chart, and
//! [`search`](search::search) says which one answers.

use super::Engine;
use super::search::{self, Found};
use crate::error::Error;
use crate::machine::{Engines, Halt, Machine, ProblemRef, Tie, Want};
use crate::memo::{self, Forest, Keep, Memo};
use crate::parse::Parse;
use crate::problem::Problem;
use crate::replay;
use std::sync::Arc;

/// A parse, or where there is none, the furthest position that the backtracking engine got to.
pub(super) type Parsed<'i> = Result<Parse<'i>, usize>;

#[derive(Clone)]
pub(crate) struct Posed<'i> {
    pub problem: Arc<Problem<'i>>,
    pub memo: &'i Memo,
    /// `None` where the memoising engine alone is to answer.
    pub engines: Option<Engines<'i>>,
    pub engine: Engine,
}

impl<'i> Posed<'i> {
    /// The backtracking engine's answer to a question, unless it is for the chart.
    #[inline(always)]
    pub(super) fn search<T>(
        &self,
        want: Want,
        question: impl FnOnce(&mut Machine<'i>) -> Result<T, Halt>,
    ) -> Result<Option<T>, Error> {
        let problem = || ProblemRef::Shared(Arc::clone(&self.problem));
        search::search(problem, self.engines, self.engine, want, question)
    }

    /// Tells the backtracking engine where the longest prefix ends.
    pub fn find_end(&mut self) -> Result<(), Error> {
        let longest = self.search(Want::Any, Machine::longest_end)?;
        match (longest, Arc::get_mut(&mut self.problem)) {
            (Some(end), Some(problem)) => problem.end = end.unwrap_or(usize::MAX),
            _ => self.engines = None,
        }
        Ok(())
    }

    #[inline]
    pub fn first(&self) -> Result<Parsed<'i>, Error> {
        match self.search(Want::First, |machine| {
            search::one(&self.problem, machine, true)
        })? {
            Some(Ok(found)) => found.parse.map(Ok),
            Some(Err(furthest)) => Ok(Err(furthest)),
            None => self.first_in(self.forest(Keep::First)?),
        }
    }

    fn first_in(&self, mut forest: Forest) -> Result<Parsed<'i>, Error> {
        let derivation = forest.next_derivation()?;
        drop(forest);
        derivation.map_or(Ok(Err(0)), |rules| {
            Parse::replayed(&self.problem, rules).map(Ok)
        })
    }

    /// The backtracking engine's only parse, which has more derivations if any of its ties has.
    #[inline]
    pub(super) fn sole(&self) -> Result<Option<Result<Found<'i>, usize>>, Error> {
        self.search(Want::Sole, |machine| {
            search::one(&self.problem, machine, false)
        })
    }

    /// As [`first`](Self::first), but a second parse is an error.
    #[inline]
    pub fn unique(&self) -> Result<Parsed<'i>, Error> {
        match self.sole()? {
            Some(Ok(found)) if found.is_unambiguous() => found.parse.map(Ok),
            Some(Ok(found)) => self.unique_by_chart(&found.ties),
            Some(Err(furthest)) => Ok(Err(furthest)),
            None => self.unique_by_chart(&[]),
        }
    }

    /// Where the parses are known to differ in just one of `ties`, the chart reads only that.
    pub(super) fn unique_by_chart(&self, ties: &[Tie]) -> Result<Parsed<'i>, Error> {
        let mut ambiguous = ties.iter().filter(|tie| tie.count > 1);
        if let (Some(tie), None) = (ambiguous.next(), ambiguous.next())
            && let Some(matches) =
                (self.memo).matches(&self.problem, tie.nonterminal, tie.start..usize::MAX, true)?
            && let Some(error) = matches.into_forest(tie.end).ambiguity(&self.problem)?
        {
            return Err(error);
        }
        let mut forest = self.forest(Keep::All)?;
        (forest.ambiguity(&self.problem)?).map_or_else(|| self.first_in(forest), Err)
    }

    pub fn count(&self) -> Result<u128, Error> {
        let count = match self.search(Want::Sole, search::count)? {
            Some(count) => count,
            None => {
                let mut forest = self.forest(Keep::Count)?;
                if forest.has_fault() {
                    self.first_fault()?;
                }
                forest.count()?
            }
        };
        count.ok_or_else(Error::too_many_parses)
    }

    pub fn matches(&self) -> Result<bool, Error> {
        match self.search(Want::Any, search::matches)? {
            Some(matches) => Ok(matches),
            None => match self.memo.recognise(&self.problem)? {
                memo::Recognition::AllFaulted => self.first_fault().map(|()| false),
                recognition => Ok(recognition == memo::Recognition::SomeClean),
            },
        }
    }

    /// Where there is no parse, the furthest position that an engine gets to. A fault is no matter.
    #[inline]
    pub fn failure(&self) -> Result<Option<usize>, Error> {
        let furthest = |machine: &mut Machine<'i>| {
            Ok(machine
                .first_answer()?
                .is_none()
                .then_some(machine.furthest_failure))
        };
        match self.search(Want::Any, furthest) {
            Ok(Some(failure)) => Ok(failure),
            _ => Ok(self.memo.failure(&self.problem)?),
        }
    }

    pub fn forest(&self, keep: Keep) -> Result<Forest, Error> {
        Ok(Forest::build(&self.problem, self.memo, keep)?)
    }

    /// Fails with the fault of the first parse that has one.
    fn first_fault(&self) -> Result<(), Error> {
        let derivation = self.forest(Keep::First)?.faulted_derivation()?;
        derivation.map_or(Ok(()), |rules| {
            replay::answer(&self.problem, &rules).map(drop)
        })
    }
}
