//! Answers from the backtracking engine. It may leave a question to the memoising engine.

use super::{Engine, Posed};
use crate::error::Error;
use crate::machine::search::{self, Effort};
use crate::machine::{Doubt, Engines, Halt, Machine};
use crate::parse::{Derivation, Parse};
use crate::problem::Problem;
use crate::term::Word;
use crate::thresholds::Threshold;
use std::sync::Arc;

pub(super) struct Backtracking<'i> {
    problem: Arc<Problem<'i>>,
    machine: Machine<'i>,
    engines: Engines<'i>,
    is_forced: bool,
    found: usize,
}

/// What the backtracking engine made of a question.
pub(super) enum Verdict<T> {
    Answer(T),
    /// There is none, and no path got past this position.
    NoParse(usize),
    /// There are several parses, or finding out is not linear.
    Undecided,
}

/// A parse, or its fault.
pub(super) type Found<'i> = Result<Parse<'i>, Error>;

impl<'i> Backtracking<'i> {
    #[inline]
    pub fn new(posed: &Posed<'i>) -> Option<Self> {
        Some(Self::on(posed, posed.engines?))
    }

    #[inline(always)]
    pub fn on(posed: &Posed<'i>, engines: Engines<'i>) -> Self {
        let is_forced = posed.engine == Engine::Backtrack;
        let effort = if is_forced {
            Effort::Full
        } else {
            Effort::Linear
        };
        Self {
            problem: Arc::clone(&posed.problem),
            machine: Machine::new(&posed.problem, engines, effort),
            engines,
            is_forced,
            found: 0,
        }
    }

    #[inline]
    fn next_answer(&mut self) -> Result<Option<Word>, Halt> {
        let answer = match self.found {
            0 => self.machine.first_answer()?,
            _ => self.machine.next_answer()?,
        };
        self.found += usize::from(answer.is_some());
        Ok(answer)
    }

    pub fn next_parse(&mut self) -> Result<Option<Found<'i>>, Halt> {
        if self.found > 0 {
            self.machine.renew_steps();
        }
        let answer = self.next_answer()?;
        answer
            .map(|answer| self.parse(answer, Some(self.found - 1)))
            .transpose()
    }

    #[inline]
    fn parse(&mut self, answer: Word, rank: Option<usize>) -> Result<Found<'i>, Halt> {
        if let Some(fault) = self.fault(rank) {
            return Ok(Err(fault));
        }
        let problem = Arc::clone(&self.problem);
        Ok(Ok(Parse {
            store: self.machine.take_store()?,
            answer,
            end: problem
                .grammar
                .is_open_ended
                .then(|| self.machine.last_end()),
            problem,
            derivation: Derivation::Searched(self.engines, rank),
        }))
    }

    /// The fault of the last parse. Only its derivation knows the place.
    #[inline]
    fn fault(&self, rank: Option<usize>) -> Option<Error> {
        self.machine.solver.fault.as_ref()?;
        let derivation = search::retrace(&self.problem, self.engines, rank);
        Parse::replayed(&self.problem, derivation).err()
    }

    /// Too much work is an error only where this engine was asked for.
    #[inline]
    fn conclude<T>(&self, outcome: Result<Option<T>, Halt>) -> Result<Verdict<T>, Error> {
        match outcome {
            Ok(Some(answer)) => Ok(Verdict::Answer(answer)),
            Ok(None) => Ok(Verdict::NoParse(self.machine.furthest_failure)),
            Err(Halt::Exceeded(exceeded)) if self.is_forced => Err(exceeded.into()),
            Err(_) => Ok(Verdict::Undecided),
        }
    }

    /// The only parse; with `first_only`, the only one that may be the first in the specified order.
    #[inline]
    pub fn sole(&mut self, first_only: bool) -> Result<Verdict<Found<'i>>, Error> {
        let outcome = self.find_sole(first_only);
        self.conclude(outcome)
    }

    #[inline]
    fn find_sole(&mut self, first_only: bool) -> Result<Option<Found<'i>>, Halt> {
        let Some(answer) = self.next_answer()? else {
            return Ok(None);
        };
        if first_only && !self.machine.is_done() {
            self.machine.skip_later_parses(self.is_forced);
        }
        let parse = self.parse(answer, Some(0))?;
        if !self.machine.is_done() && self.next_answer()?.is_some() {
            return Err(Halt::NeedsChart);
        }
        Ok(Some(parse))
    }

    pub fn count(&mut self) -> Result<Verdict<u128>, Error> {
        while self.is_forced || self.found < 2 {
            match self.next_answer() {
                Ok(Some(_)) => self.fault(Some(self.found - 1)).map_or(Ok(()), Err)?,
                outcome => return self.conclude(outcome.map(|_| Some(self.found as u128))),
            }
        }
        Ok(Verdict::Undecided)
    }

    /// Whether there is a parse, with a fault or without.
    #[inline]
    pub fn any(&mut self) -> Verdict<()> {
        let outcome = self.next_answer().map(|answer| answer.map(drop));
        self.conclude(outcome).unwrap_or(Verdict::Undecided)
    }

    pub fn matches(&mut self) -> Result<Verdict<bool>, Error> {
        let mut first_fault = None;
        loop {
            match self.next_answer() {
                Ok(Some(_)) if self.machine.solver.fault.is_none() => {
                    return Ok(Verdict::Answer(true));
                }
                Ok(Some(_)) => {
                    first_fault = first_fault.or_else(|| self.fault(Some(self.found - 1)))
                }
                Ok(None) if let Some(fault) = first_fault => return Err(fault),
                outcome => return self.conclude(outcome.map(|_| Some(false))),
            }
        }
    }

    /// The first parse, found by handing only the calls in doubt to the memoising engine. It comes
    /// with those calls, whose derivations are counted if that is wanted.
    #[cold]
    pub fn resolve(posed: &Posed<'i>, counts: bool) -> Verdict<(Parse<'i>, Vec<Doubt>)> {
        let is_worth_it = posed.problem.input.end
            >= posed
                .problem
                .store
                .bounds
                .threshold(Threshold::LeastWorthResolving);
        let Some(mut own) = is_worth_it.then(|| Self::new(posed)).flatten() else {
            return Verdict::Undecided;
        };
        let mut doubts = Vec::new();
        match own.machine.resolve_doubts(&mut doubts, counts) {
            Ok(None) => Verdict::NoParse(own.machine.furthest_failure),
            Ok(Some(answer)) if let Ok(Ok(parse)) = own.parse(answer, None) => {
                Verdict::Answer((parse, doubts))
            }
            _ => Verdict::Undecided,
        }
    }
}
