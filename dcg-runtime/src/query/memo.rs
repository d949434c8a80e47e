//! Answers from the memoising engine.

use crate::error::Error;
use crate::memo::{self, Forest, Tables, Verdict};
use crate::parse::Parse;
use crate::problem::Problem;
use crate::replay;
use dcg_grammar::RuleId;
use std::sync::Arc;

pub(super) struct Memoised<'i> {
    problem: Arc<Problem<'i>>,
    tables: &'i Tables,
    forest: Forest,
}

impl<'i> Memoised<'i> {
    pub fn new(problem: Arc<Problem<'i>>, tables: &'i Tables) -> Result<Self, Error> {
        let forest = Forest::build(&problem, tables)?;
        Ok(Self {
            problem,
            tables,
            forest,
        })
    }

    /// The next parse in order, or its fault.
    pub fn next_parse(&mut self) -> Result<Option<Result<Parse<'i>, Error>>, Error> {
        let derivation = self.forest.next_derivation()?;
        Ok(derivation.map(|derivation| Parse::replayed(&self.problem, derivation)))
    }

    pub fn first(mut self) -> Result<Parse<'i>, Error> {
        let derivation = self.forest.next_derivation()?;
        self.finish(derivation)
    }

    pub fn unique(mut self) -> Result<Parse<'i>, Error> {
        let derivation = self.forest.next_derivation()?;
        if self.forest.has_next()
            && let Some(error) = self.forest.ambiguity(&self.problem)?
        {
            return Err(error);
        }
        self.finish(derivation)
    }

    fn finish(self, derivation: Option<Vec<RuleId>>) -> Result<Parse<'i>, Error> {
        drop(self.forest);
        let derivation = derivation.ok_or_else(|| memo::no_parse(&self.problem, self.tables))?;
        Parse::replayed(&self.problem, derivation)
    }

    pub fn count(mut self) -> Result<u128, Error> {
        self.check_faults()?;
        self.forest.count()?.ok_or_else(Error::too_many_parses)
    }

    pub fn matches(problem: Arc<Problem<'i>>, tables: &'i Tables) -> Result<bool, Error> {
        match memo::recognise(&problem, tables)? {
            Verdict::AllFaulted => Self::new(problem, tables)?.check_faults().map(|()| false),
            verdict => Ok(verdict == Verdict::SomeClean),
        }
    }

    /// Fails with the fault of the first parse that has one.
    fn check_faults(&mut self) -> Result<(), Error> {
        let derivation = self.forest.faulted_derivation()?;
        derivation.map_or(Ok(()), |rules| {
            replay::answer(&self.problem, &rules).map(drop)
        })
    }
}
