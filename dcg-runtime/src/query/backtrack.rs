//! Answers from generated code. Under `Auto`, it may leave a question to the memoising engine.

use super::Engine;
use crate::error::Error;
use crate::limits::Exceeded;
use crate::machine::Code;
use crate::machine::search::{self, Effort, Search};
use crate::parse::{Derivation, Parse};
use crate::parser::Parser;
use crate::problem::Problem;
use crate::term::Word;
use std::sync::Arc;

pub(super) struct Backtracking<'i> {
    problem: Arc<Problem<'i>>,
    code: &'static Code,
    search: Search<'i>,
    is_forced: bool,
    found: usize,
    wants_first_only: bool,
}

/// Whether there is just one parse.
pub(super) enum Sole<'i> {
    None,
    One(Result<Parse<'i>, Error>),
    /// There are more, or finding out is not linear.
    Undecided,
}

impl<'i> Sole<'i> {
    /// The parse, or the error for there being none, unless that is undecided.
    #[inline]
    pub fn answer(
        self,
        problem: &Problem<'i>,
        parser: &Parser,
    ) -> Option<Result<Parse<'i>, Error>> {
        match self {
            Self::None => Some(Err(crate::memo::no_parse(problem, parser.tables()))),
            Self::One(parse) => Some(parse),
            Self::Undecided => None,
        }
    }
}

impl<'i> Backtracking<'i> {
    #[inline]
    pub fn new(problem: &Arc<Problem<'i>>, parser: &Parser, engine: Engine) -> Option<Self> {
        let code = parser.code.filter(|_| engine != Engine::Memo)?;
        let is_forced = engine == Engine::Backtrack;
        let effort = if is_forced {
            Effort::Full
        } else {
            Effort::Linear
        };
        Some(Self {
            problem: Arc::clone(problem),
            code,
            search: Search::new(problem, code, effort),
            is_forced,
            found: 0,
            wants_first_only: false,
        })
    }

    #[inline]
    fn next_answer(&mut self) -> Result<Option<Word>, Exceeded> {
        let answer = self.search.next()?;
        self.found += usize::from(answer.is_some());
        Ok(answer)
    }

    /// The next parse, or its fault.
    #[inline]
    pub fn next_parse(&mut self) -> Result<Option<Result<Parse<'i>, Error>>, Exceeded> {
        if self.found > 0 {
            self.search.renew_steps();
        }
        let Some(answer) = self.next_answer()? else {
            return Ok(None);
        };
        if self.wants_first_only {
            self.search.skip_later_parses();
        }
        if let Some(fault) = self.fault() {
            return Ok(Some(Err(fault)));
        }
        Ok(Some(Ok(Parse {
            store: self.search.take_store()?,
            answer,
            problem: Arc::clone(&self.problem),
            derivation: Derivation::Searched(self.code, self.found - 1),
        })))
    }

    /// The fault of the last parse. Only its derivation knows the place.
    #[inline]
    fn fault(&self) -> Option<Error> {
        self.search.solver().fault.as_ref()?;
        let derivation = search::retrace(&self.problem, self.code, self.found - 1);
        Parse::replayed(&self.problem, derivation).err()
    }

    /// Too much work is an error only where this engine was asked for.
    fn give_up<T>(&self, exceeded: Exceeded, undecided: T) -> Result<T, Error> {
        if self.is_forced {
            return Err(exceeded.into());
        }
        Ok(undecided)
    }

    #[inline]
    pub fn sole(mut self) -> Result<Sole<'i>, Error> {
        let parse = match self.next_parse() {
            Ok(Some(parse)) if self.search.is_done() => return Ok(Sole::One(parse)),
            Ok(Some(parse)) => parse,
            Ok(None) => return Ok(Sole::None),
            Err(exceeded) => return self.give_up(exceeded, Sole::Undecided),
        };
        match self.next_answer() {
            Ok(None) => Ok(Sole::One(parse)),
            Ok(Some(_)) => Ok(Sole::Undecided),
            Err(exceeded) => self.give_up(exceeded, Sole::Undecided),
        }
    }

    /// As [`sole`](Self::sole), among the parses that may be the first in the specified order.
    #[inline]
    pub fn first(mut self) -> Result<Sole<'i>, Error> {
        self.wants_first_only = true;
        if !self.is_forced {
            return self.sole();
        }
        Ok(self.next_parse()?.map_or(Sole::None, Sole::One))
    }

    pub fn count(mut self) -> Result<Option<u128>, Error> {
        while self.is_forced || self.found < 2 {
            match self.next_answer() {
                Ok(Some(_)) => self.fault().map_or(Ok(()), Err)?,
                Ok(None) => return Ok(Some(self.found as u128)),
                Err(exceeded) => return self.give_up(exceeded, None),
            }
        }
        Ok(None)
    }

    pub fn matches(mut self) -> Result<Option<bool>, Error> {
        let mut first_fault = None;
        loop {
            match self.next_answer() {
                Ok(Some(_)) if self.search.solver().fault.is_none() => return Ok(Some(true)),
                Ok(Some(_)) => first_fault = first_fault.or_else(|| self.fault()),
                Ok(None) => return first_fault.map_or(Ok(Some(false)), Err),
                Err(exceeded) => return self.give_up(exceeded, None),
            }
        }
    }
}
