//! A grammar and an input go in; every parse comes out, in the specified order.
//!
//! The arguments play no part in the search. Every tree of the context-free skeleton is built
//! first; then the equations and goals of each tree are solved on their own.

pub(crate) mod flat;
mod scan;
mod solve;
mod trees;

use std::fmt;
use std::ops::Range;

use crate::{Grammar, OwnedTerm};
use flat::Flat;
use scan::Scanner;
use solve::Stop;
use trees::{Gaps, Search};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The entry with its arguments, as `writeq` prints it.
    pub text: String,
    /// Some goal overflowed, met the wrong type, or never had its inputs.
    pub is_faulty: bool,
    pub tree: Tree,
}

/// One use of a `-->` rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub name: String,
    /// The rule's place in the grammar, from 1.
    pub rule: usize,
    /// From its first terminal to its last, in bytes; `None` where it has none.
    pub range: Option<Range<usize>>,
    pub children: Vec<Tree>,
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}#{}", self.name, self.rule)?;
        if let Some(range) = &self.range {
            write!(out, " {range:?}")?;
        }
        self.children
            .iter()
            .try_for_each(|child| write!(out, " {child}"))?;
        out.write_str(")")
    }
}

/// An argument of the entry, fixed before the parse.
#[derive(Clone, Debug)]
pub struct Binding {
    pub index: usize,
    /// An atom or an integer.
    pub value: OwnedTerm,
}

impl Grammar {
    /// Every parse in order, or `None` where there are too many trees to try, or a lookahead meets a fault.
    ///
    /// # Panics
    ///
    /// If the grammar is not offline-parsable.
    pub fn parses(&self, input: &str, binding: Option<&Binding>) -> Option<Vec<Answer>> {
        assert!(
            self.is_offline_parsable(),
            "the grammar is not offline-parsable"
        );
        Flat::new(self).parses(input, binding)
    }

    /// It must not look ahead at itself either.
    pub fn is_offline_parsable(&self) -> bool {
        let flat = Flat::new(self);
        !flat.has_cycle() && !flat.has_lookahead_cycle()
    }
}

impl Flat<'_> {
    pub fn parses(&self, input: &str, binding: Option<&Binding>) -> Option<Vec<Answer>> {
        let scanner = Scanner::new(self, input);
        let mut search = Search::new(self, &scanner);
        let mut answers = Vec::new();
        for tree in
            search.starting_at(0, Gaps::SKIPPED, 0, |end| scanner.skip(end) == input.len())?
        {
            match solve::answer(&mut search, &tree, binding) {
                Ok(answer) => answers.push(answer),
                Err(Stop::NoParse) => {}
                Err(Stop::Unsure) => return None,
            }
        }
        Some(answers)
    }
}
