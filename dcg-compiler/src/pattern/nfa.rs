//! Thompson's construction, over bytes.
//!
//! In: the alternatives of a pattern. Out: an NFA with a branch for each, whose splits are in the
//! order that a backtracking matcher would try them. It is built from the end, so each part is
//! made with the state that follows it in hand.

use crate::unify::{Effort, TooLarge};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};
use std::collections::HashMap;

/// What a state costs of the effort, for the memory that it takes.
const STATE_COST: usize = 64;

/// The first byte of a range, its last, and the state that they lead to.
pub(super) type Transition = (u8, u8, usize);

pub(super) enum State {
    Bytes(Vec<Transition>),
    /// Goes on to each of these without reading, the preferred one first.
    Split(Vec<usize>),
    Match,
}

pub(super) struct Nfa {
    pub states: Vec<State>,
    /// The start of each branch.
    pub starts: Vec<usize>,
    /// For each state of a branch with a lazy quantifier, the number of that branch.
    pub lazy_branch: Vec<Option<usize>>,
}

pub(super) fn build(alternatives: &[&Hir], effort: &mut Effort) -> Result<Nfa, TooLarge> {
    let mut builder = Builder {
        states: Vec::new(),
        known: HashMap::new(),
        effort,
    };
    let (mut starts, mut lazy_branch) = (Vec::new(), Vec::new());
    for (branch, alternative) in alternatives.iter().enumerate() {
        builder.known.clear();
        let end = builder.add(State::Match)?;
        starts.push(builder.expression(alternative, end)?);
        let lazy = has_lazy_quantifier(alternative).then_some(branch);
        lazy_branch.resize(builder.states.len(), lazy);
    }
    Ok(Nfa {
        states: builder.states,
        starts,
        lazy_branch,
    })
}

fn has_lazy_quantifier(syntax: &Hir) -> bool {
    let is_lazy = matches!(syntax.kind(), HirKind::Repetition(repetition) if !repetition.greedy);
    is_lazy || syntax.kind().subs().iter().any(has_lazy_quantifier)
}

struct Builder<'e> {
    states: Vec<State>,
    /// Equal states are made once, so the characters of a class share their last bytes.
    known: HashMap<Vec<Transition>, usize>,
    effort: &'e mut Effort,
}

impl Builder<'_> {
    fn add(&mut self, state: State) -> Result<usize, TooLarge> {
        self.effort.spend(STATE_COST)?;
        self.states.push(state);
        Ok(self.states.len() - 1)
    }

    fn bytes(&mut self, transitions: Vec<Transition>) -> Result<usize, TooLarge> {
        self.effort.spend(8 * (1 + transitions.len()))?;
        if let Some(&state) = self.known.get(&transitions) {
            return Ok(state);
        }
        self.known.insert(transitions.clone(), self.states.len());
        self.add(State::Bytes(transitions))
    }

    /// The state that matches `syntax` and goes on to `next`. The parser bounds the nesting.
    fn expression(&mut self, syntax: &Hir, mut next: usize) -> Result<usize, TooLarge> {
        self.effort.spend(1)?;
        match syntax.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => {
                for &byte in literal.0.iter().rev() {
                    next = self.bytes(vec![(byte, byte, next)])?;
                }
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut transitions = Vec::new();
                for range in class.ranges() {
                    transitions.push((range.start(), range.end(), next));
                }
                next = self.bytes(transitions)?;
            }
            HirKind::Class(Class::Unicode(class)) => {
                let mut sequences = Vec::new();
                for range in class.ranges() {
                    for sequence in Utf8Sequences::new(range.start(), range.end()) {
                        sequences.push(sequence);
                    }
                }
                next = self.trie(&sequences, 0, next)?;
            }
            HirKind::Capture(capture) => next = self.expression(&capture.sub, next)?,
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.expression(part, next)?;
                }
            }
            HirKind::Alternation(parts) => {
                let mut starts = Vec::new();
                for part in parts {
                    starts.push(self.expression(part, next)?);
                }
                next = self.add(State::Split(starts))?;
            }
            HirKind::Repetition(repetition) => next = self.repetition(repetition, next)?,
        }
        Ok(next)
    }

    /// Matches the rest of sorted UTF-8 sequences that agree in their first `depth` bytes.
    fn trie(
        &mut self,
        mut sequences: &[Utf8Sequence],
        depth: usize,
        next: usize,
    ) -> Result<usize, TooLarge> {
        let mut transitions = Vec::new();
        while let Some(first) = sequences.first() {
            let Some(&range) = first.as_slice().get(depth) else {
                return Ok(next);
            };
            let mut count = 1;
            while count < sequences.len() && sequences[count].as_slice()[depth] == range {
                count += 1;
            }
            let target = self.trie(&sequences[..count], depth + 1, next)?;
            transitions.push((range.start, range.end, target));
            sequences = &sequences[count..];
        }
        self.bytes(transitions)
    }

    /// `x{2,4}` is `xx(xx?)?`, `x{2,}` is `xx+`, and `x*` is `(x+)?`.
    fn repetition(&mut self, repetition: &Repetition, end: usize) -> Result<usize, TooLarge> {
        let choice = |more, done| match repetition.greedy {
            true => State::Split(vec![more, done]),
            false => State::Split(vec![done, more]),
        };
        let (mut start, mut required) = (end, repetition.min);
        if let Some(most) = repetition.max {
            for _ in required..most {
                let more = self.expression(&repetition.sub, start)?;
                start = self.add(choice(more, end))?;
            }
        } else {
            let again = self.add(State::Match)?;
            start = self.expression(&repetition.sub, again)?;
            self.states[again] = choice(start, end);
            match required {
                0 if repetition.sub.properties().minimum_len() != Some(0) => start = again,
                0 => start = self.add(choice(start, end))?,
                _ => required -= 1,
            }
        }
        for _ in 0..required {
            start = self.expression(&repetition.sub, start)?;
        }
        Ok(start)
    }
}
