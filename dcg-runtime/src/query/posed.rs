//! A query with its input read, and which engine answers each question about it.
//!
//! The backtracking engine goes first. Where that meets a second parse or too much work, it starts
//! again and hands over just the calls in doubt. Failing that, the chart reads all the input.

use super::Engine;
use super::backtrack::{Backtracking, Verdict};
use crate::error::Error;
use crate::machine::search::Effort;
use crate::machine::{Doubt, Engines, Halt, Machine};
use crate::memo::{self, Forest, Keep, Memo};
use crate::parse::Parse;
use crate::problem::Problem;
use crate::replay;
use dcg_grammar::vectors::Consume;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Posed<'i> {
    pub problem: Arc<Problem<'i>>,
    pub memo: &'i Memo,
    /// `None` where the memoising engine alone is to answer.
    pub engines: Option<Engines<'i>>,
    pub engine: Engine,
}

impl<'i> Posed<'i> {
    /// Tells the backtracking engine where the longest prefix ends.
    pub fn find_end(&mut self) -> Result<(), Error> {
        let Some(engines) = self.engines else {
            return Ok(());
        };
        let effort = if self.engine == Engine::Backtrack {
            Effort::Full
        } else {
            Effort::Linear
        };
        let longest = Machine::new(&self.problem, engines, effort).longest_end();
        match (longest, Arc::get_mut(&mut self.problem)) {
            (Ok(end), Some(problem)) => problem.end = end.unwrap_or(usize::MAX),
            (Err(Halt::Exceeded(exceeded)), _) if effort == Effort::Full => {
                return Err(exceeded.into());
            }
            _ => self.engines = None,
        }
        Ok(())
    }

    #[inline]
    pub(super) fn sole(
        &self,
        first_only: bool,
    ) -> Result<Verdict<Result<Parse<'i>, Error>>, Error> {
        match self.engines {
            Some(engines) => Backtracking::on(self, engines).sole(first_only),
            None => Ok(Verdict::Undecided),
        }
    }

    /// The first parse, or where there is none, the furthest position that the backtracker got to.
    #[inline]
    pub fn first(&self) -> Result<Result<Parse<'i>, usize>, Error> {
        match self.sole(true)? {
            Verdict::Answer(parse) => parse.map(Ok),
            Verdict::NoParse(furthest) => Ok(Err(furthest)),
            Verdict::Undecided => self.first_of_several(),
        }
    }

    fn first_of_several(&self) -> Result<Result<Parse<'i>, usize>, Error> {
        match Backtracking::resolve(self, false) {
            Verdict::Answer((parse, _)) => Ok(Ok(parse)),
            Verdict::NoParse(furthest) => Ok(Err(furthest)),
            Verdict::Undecided => self.first_in(self.forest(Keep::First)?),
        }
    }

    fn first_in(&self, mut forest: Forest) -> Result<Result<Parse<'i>, usize>, Error> {
        let derivation = forest.next_derivation()?;
        drop(forest);
        derivation.map_or(Ok(Err(0)), |rules| {
            Parse::replayed(&self.problem, rules).map(Ok)
        })
    }

    /// As [`first`](Self::first), but a second parse is an error.
    #[inline]
    pub fn unique(&self) -> Result<Result<Parse<'i>, usize>, Error> {
        match self.sole(false)? {
            Verdict::Answer(parse) => parse.map(Ok),
            Verdict::NoParse(furthest) => Ok(Err(furthest)),
            Verdict::Undecided => self.unique_in_doubt(),
        }
    }

    pub(super) fn unique_in_doubt(&self) -> Result<Result<Parse<'i>, usize>, Error> {
        let mut forest = match Backtracking::resolve(self, true) {
            Verdict::NoParse(furthest) => return Ok(Err(furthest)),
            Verdict::Undecided => self.forest(Keep::All)?,
            Verdict::Answer((parse, doubts)) => {
                let ambiguous = doubts.iter().filter(|doubt| doubt.count > 1);
                match ambiguous.least_by_key(|doubt| doubt.end.0.saturating_sub(doubt.start)) {
                    Some(doubt) => self.forest_of(doubt)?,
                    None => return Ok(Ok(parse)),
                }
            }
        };
        forest
            .ambiguity(&self.problem)?
            .map_or_else(|| self.first_in(forest), Err)
    }

    pub fn count(&self) -> Result<u128, Error> {
        if let Some(mut search) = Backtracking::new(self)
            && let Verdict::Answer(count) = search.count()?
        {
            return Ok(count);
        }
        let count = match Backtracking::resolve(self, true) {
            Verdict::NoParse(_) => Some(0),
            Verdict::Answer((_, doubts)) => {
                let product = doubts
                    .iter()
                    .fold(1_u128, |product, doubt| product.saturating_mul(doubt.count));
                Some(product).filter(|&product| product < u128::MAX)
            }
            Verdict::Undecided => {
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
        if let Some(mut search) = Backtracking::new(self)
            && let Verdict::Answer(matches) = search.matches()?
        {
            return Ok(matches);
        }
        match Backtracking::resolve(self, false) {
            Verdict::Undecided => match self.memo.recognise(&self.problem)? {
                memo::Verdict::AllFaulted => self.first_fault().map(|()| false),
                verdict => Ok(verdict == memo::Verdict::SomeClean),
            },
            verdict => Ok(matches!(verdict, Verdict::Answer(_))),
        }
    }

    pub fn forest(&self, keep: Keep) -> Result<Forest, Error> {
        Ok(Forest::build(&self.problem, self.memo, keep)?)
    }

    fn forest_of(&self, doubt: &Doubt) -> Result<Forest, Error> {
        match self.memo.matches(
            &self.problem,
            doubt.nonterminal,
            doubt.start..usize::MAX,
            true,
        )? {
            Some(matches) => Ok(matches.into_forest(doubt.end)),
            None => self.forest(Keep::All),
        }
    }

    /// Fails with the fault of the first parse that has one.
    fn first_fault(&self) -> Result<(), Error> {
        let derivation = self.forest(Keep::First)?.faulted_derivation()?;
        derivation.map_or(Ok(()), |rules| {
            replay::answer(&self.problem, &rules).map(drop)
        })
    }

    /// Where there is no parse, the furthest position that an engine gets to. A fault is no matter.
    #[inline]
    pub fn failure(&self) -> Result<Option<usize>, Error> {
        let verdict = Backtracking::new(self).map_or(Verdict::Undecided, |mut search| search.any());
        match verdict {
            Verdict::Answer(()) => Ok(None),
            Verdict::NoParse(furthest) => Ok(Some(furthest)),
            Verdict::Undecided => match Backtracking::resolve(self, false) {
                Verdict::Answer(_) => Ok(None),
                Verdict::NoParse(furthest) => Ok(Some(furthest)),
                Verdict::Undecided => Ok(self.memo.failure(&self.problem)?),
            },
        }
    }
}
