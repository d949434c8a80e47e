//! Answers from the memoising engine.

use crate::error::Error;
use crate::grammar::Grammar;
use crate::parse::Parse;
use crate::parser::Problem;
use std::sync::Arc;

pub(crate) struct Tables;

impl Tables {
    pub fn new(_: &Grammar) -> Self {
        Self
    }
}

pub(super) struct Memoised<'i> {
    problem: Arc<Problem<'i>>,
}

impl<'i> Memoised<'i> {
    pub fn new(problem: Arc<Problem<'i>>) -> Result<Self, Error> {
        Ok(Self { problem })
    }

    /// The next parse in order, or its fault.
    pub fn next_parse(&mut self) -> Result<Option<Result<Parse<'i>, Error>>, Error> {
        Err(self.no_parse())
    }

    pub fn unique(self) -> Result<Parse<'i>, Error> {
        Err(self.no_parse())
    }

    pub fn count(self) -> Result<u128, Error> {
        Err(self.no_parse())
    }

    pub fn matches(self) -> Result<bool, Error> {
        Err(self.no_parse())
    }

    pub fn no_parse(&self) -> Error {
        self.problem.parser.tables();
        Error::usage("the memoising engine is not built yet".to_owned())
    }
}
