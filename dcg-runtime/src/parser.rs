//! A grammar that is ready to run.

use crate::machine::Code;
use crate::memo::Tables;
use crate::problem::{Problem, Skipper};
use crate::solver::{Closures, no_closures};
use dcg_grammar::Grammar;
use std::sync::OnceLock;

/// A grammar with its generated code. Tables are unpacked on first use, once for all threads.
pub struct Parser {
    encoded: &'static [u8],
    pub(crate) closures: Closures,
    pub(crate) code: Option<&'static Code>,
    grammar: OnceLock<Grammar>,
    tables: OnceLock<Tables>,
}

impl Parser {
    /// Takes the bytes of [`Grammar::encode`].
    pub const fn new(
        encoded: &'static [u8],
        closures: Closures,
        code: Option<&'static Code>,
    ) -> Self {
        Self {
            encoded,
            closures,
            code,
            grammar: OnceLock::new(),
            tables: OnceLock::new(),
        }
    }

    /// A parser on the memoising engine alone, for a grammar without closures.
    pub fn from_grammar(grammar: Grammar) -> Self {
        Self {
            grammar: grammar.into(),
            ..Self::new(&[], no_closures, None)
        }
    }

    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::decode(self.encoded))
    }

    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(self.grammar()))
    }
}

impl Skipper for Parser {
    fn skip(&self, problem: &Problem<'_>, position: usize) -> usize {
        crate::memo::skip(problem, self.tables(), position)
    }
}
