//! What is passed over between terminals.
//!
//! A grammar has one set of skips for its `skip` declarations, and one for each different
//! `#[skip(…)]`. Each terminal names the set that is skipped after it, so a terminal that is used
//! under several has a copy for each.

use crate::codec::{Code, structs};
use crate::dfa::Dfa;
use crate::{Grammar, NonterminalId, SkipId, TerminalId};

/// Patterns and nonterminals whose longest match is passed over, again and again until none matches.
#[derive(Clone, Debug, Default)]
pub struct SkipSet {
    /// All the patterns as one.
    pub pattern: Option<Dfa>,
    /// Each pattern that has a `#[label]`, by itself, with that label.
    pub labelled: Vec<LabelledSkip>,
    /// Each has no arguments, and the name and label of the skip as written.
    pub rules: Vec<NonterminalId>,
    /// The bytes that a match of one of the `rules` can start with, in order.
    pub rule_starts: Vec<u8>,
    /// For each byte, which of [`STARTS`], [`BLANK`] and [`GOES_ON`] hold.
    byte_facts: Vec<u8>,
}

const STARTS: u8 = 1;
const BLANK: u8 = 2;
const GOES_ON: u8 = 4;

#[derive(Clone, Debug)]
pub struct LabelledSkip {
    pub label: String,
    pub pattern: Dfa,
}

structs! {
    SkipSet { pattern, labelled, rules, rule_starts, byte_facts }
    LabelledSkip { label, pattern }
}

impl SkipSet {
    pub fn is_empty(&self) -> bool {
        self.pattern.is_none() && self.rules.is_empty()
    }

    /// Works out what the next three methods say, from `pattern` and `rule_starts`.
    pub fn update_byte_facts(&mut self) {
        let step =
            |state, byte| (self.pattern.as_ref()).map_or(Dfa::DEAD, |own| own.step(state, byte));
        let starts = |byte| step(Dfa::START, byte) != Dfa::DEAD || self.rule_starts.contains(&byte);
        let in_run = step(Dfa::START, b' ');
        let is_like_a_space = |byte| {
            byte <= b' '
                && !self.rule_starts.contains(&byte)
                && [step(Dfa::START, byte), step(in_run, byte)] == [in_run; 2]
        };
        let has_runs =
            self.pattern.as_ref().is_some_and(|own| own.accepts(in_run)) && is_like_a_space(b' ');
        let facts = |byte| {
            (u8::from(starts(byte)) * STARTS)
                | (u8::from(has_runs && is_like_a_space(byte)) * BLANK)
                | (u8::from(starts(byte) || step(in_run, byte) != Dfa::DEAD) * GOES_ON)
        };
        self.byte_facts = (0..=u8::MAX).map(facts).collect();
    }

    /// Whether skipped text can start with this byte.
    #[inline]
    pub fn may_start(&self, byte: u8) -> bool {
        self.byte_facts[usize::from(byte)] & STARTS != 0
    }

    /// Whether this is one of the ASCII blanks of which any run is one match. If any is, the space is.
    #[inline]
    pub fn is_blank(&self, byte: u8) -> bool {
        self.byte_facts[usize::from(byte)] & BLANK != 0
    }

    /// Whether skipping may go on with this byte after such a run, which may be empty.
    #[inline]
    pub fn may_go_on(&self, byte: u8) -> bool {
        self.byte_facts[usize::from(byte)] & GOES_ON != 0
    }

    /// The label of one match of [`pattern`](Self::pattern), if it has one.
    pub fn label_of(&self, text: &[u8]) -> Option<&str> {
        let mut labelled = self.labelled.iter();
        let skip = labelled.find(|skip| skip.pattern.matches_whole(text))?;
        Some(&skip.label)
    }
}

impl Grammar {
    #[inline]
    pub fn skip_set(&self, id: SkipId) -> &SkipSet {
        &self.skip_sets[id.index()]
    }

    /// Whether anything is ever skipped.
    pub fn skips(&self) -> bool {
        !self.skip_sets.is_empty()
    }

    /// The set that is skipped after this terminal, if any.
    #[inline]
    pub fn skips_after(&self, terminal: TerminalId) -> Option<SkipId> {
        self.terminal_skips.get(terminal.index()).copied().flatten()
    }

    /// The nonterminals of all the sets.
    pub fn skip_rules(&self) -> impl Iterator<Item = NonterminalId> {
        (self.skip_sets.iter()).flat_map(|set| set.rules.iter().copied())
    }
}
