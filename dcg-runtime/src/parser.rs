//! A grammar that is ready to run, and one question put to it.

use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId};
use crate::input::{Input, Source};
use crate::machine::Code;
use crate::memo::Tables;
use crate::query::Query;
use crate::solver::{Closures, Solver, no_closures};
use crate::term::{Store, Word};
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

    /// A query of the entry with this index in [`Grammar::entries`].
    #[inline]
    pub fn query<'i>(&'i self, entry: usize, source: Source<'i>) -> Query<'i> {
        Query::new(self, entry, source)
    }
}

/// All that an engine needs to answer a query.
pub(crate) struct Problem<'i> {
    pub parser: &'i Parser,
    pub grammar: &'i Grammar,
    /// The index of the entry in [`Grammar::entries`].
    pub entry_index: usize,
    pub input: Input<'i>,
    /// Holds the input's elements, the bound values and the limits.
    pub store: Store<'i>,
    /// Arguments of the entry, by index, with values to unify them with. An index can recur.
    pub bound: Vec<(usize, Word)>,
}

impl<'i> Problem<'i> {
    #[inline]
    pub fn entry(&self) -> NonterminalId {
        self.grammar.entries[self.entry_index]
    }

    /// A solver that starts from a copy of the store.
    #[inline]
    pub fn solver(&self) -> Solver<'i> {
        Solver::new(self.grammar, self.parser.closures, self.store.clone())
    }

    /// The error for the solver's fault, if it has one.
    pub fn fault(&self, solver: &Solver<'_>) -> Option<Error> {
        let fault = solver.fault.as_deref()?;
        let place = self.input.place(fault.positions.clone());
        Some(Error::fault(Some(place), fault.message.clone()))
    }
}

#[cold]
pub(crate) fn no_such_argument(grammar: &Grammar, entry: NonterminalId, index: usize) -> Error {
    let entry = grammar.nonterminal(entry);
    let (name, arity) = (grammar.names.text(entry.name), entry.arity);
    Error::usage(format!(
        "`{name}/{arity}` has no argument {index}: arguments are counted from 0"
    ))
}
