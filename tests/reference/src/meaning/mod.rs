//! A grammar and an input go in; every parse comes out, in the specified order.
//!
//! The arguments play no part in the search. Every tree of the context-free skeleton is built
//! first; then the equations and goals of each tree are solved on their own.

mod cycles;
pub(crate) mod flat;
mod scan;
mod solve;
mod stretches;
mod trees;

use std::fmt;
use std::ops::Range;

use crate::{Grammar, OwnedTerm, Skips};
use flat::Flat;
use scan::Scanner;
use solve::Stop;
use stretches::{Context, Start, Stretches};
use trees::Search;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The entry with its arguments, as `writeq` prints it.
    pub text: String,
    pub arguments: Vec<OwnedTerm>,
    /// The offset after its last terminal.
    pub end: usize,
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
    /// Its variables are its own, numbered from 0.
    pub value: OwnedTerm,
}

impl Grammar {
    /// Every parse in order, or `None` where there are too many trees to try, or a lookahead meets a fault.
    ///
    /// # Panics
    ///
    /// If the grammar is not offline-parsable.
    pub fn parses(&self, input: &str, binding: Option<&Binding>) -> Option<Vec<Answer>> {
        self.checked().parses(input, binding, false)
    }

    /// The same for the longest start of the input that has a parse.
    ///
    /// # Panics
    ///
    /// If the grammar is not offline-parsable.
    pub fn prefix_parses(&self, input: &str, binding: Option<&Binding>) -> Option<Vec<Answer>> {
        self.checked().parses(input, binding, true)
    }

    fn checked(&self) -> Flat<'_> {
        assert!(
            self.is_offline_parsable(),
            "the grammar is not offline-parsable"
        );
        Flat::new(self)
    }

    /// Whether some `once` can match without reading input.
    pub fn has_empty_once(&self) -> bool {
        Flat::new(self).has_empty_once()
    }

    /// Whether there is left recursion, in a grammar that has indentation or lengths.
    pub fn has_layout_and_left_recursion(&self) -> bool {
        Flat::new(self).has_layout_and_left_recursion()
    }

    /// It must not look ahead at itself either.
    pub fn is_offline_parsable(&self) -> bool {
        let flat = Flat::new(self);
        !flat.has_cycle() && !flat.has_lookahead_cycle()
    }
}

impl Flat<'_> {
    pub fn parses(
        &self,
        input: &str,
        binding: Option<&Binding>,
        is_prefix: bool,
    ) -> Option<Vec<Answer>> {
        let reserved = scan::reserved(self);
        let scanner = Scanner::new(&self.source.lexis, &reserved, input);
        let mut search = Search::new(Stretches::new(self, scanner));
        let entry = Start {
            head: 0,
            from: 0,
            context: Context::of_entry(input),
        };
        // A start of the input takes in what is skipped after its last terminal.
        let length = |end| scanner.skip(Skips::Usual, end);
        let mut lengths = vec![input.len()];
        if is_prefix {
            lengths = search
                .stretches
                .all_ends(entry)
                .into_iter()
                .map(length)
                .collect();
            lengths.sort_unstable();
            lengths.dedup();
        }
        let mut answers = Vec::new();
        while answers.is_empty()
            && let Some(longest) = lengths.pop()
        {
            for tree in search.starting_at(entry, |end| length(end) == longest)? {
                match solve::answer(&mut search, &tree, binding) {
                    Ok(answer) => answers.push(answer),
                    Err(Stop::NoParse) => {}
                    Err(Stop::Unsure) => return None,
                }
            }
        }
        (!search.stretches.is_unsure).then_some(answers)
    }
}
