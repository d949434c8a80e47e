//! Dice go in; a grammar comes out, with inputs and the parses that each must have.
//!
//! A grammar is made in two steps: a skeleton of symbols, then arguments and goals on it.

mod arguments;
mod dice;
mod inputs;
mod merged;
mod skeleton;

pub use dice::{Dice, seeds};

use crate::meaning::flat::Flat;
use crate::{Answer, Binding, Grammar, OwnedTerm};
use skeleton::{Role, Skeleton};

/// What a random grammar may use. Left recursion, empty rules, ambiguity and arguments it always may.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// Nested alternatives, `[W]`, and calls to plain clauses.
    pub choices: bool,
    /// `=`, `dif`, `is` and comparisons. Some parses are then faulty.
    pub goals: bool,
    pub precedence: bool,
    pub repetition: bool,
    pub spans: bool,
    /// `str` input, with tokens, classes, keywords and `skip`.
    pub text: bool,
    /// Examples that fix an argument of the entry.
    pub bindings: bool,
    /// `not`, `peek` and `once`.
    pub lookahead: bool,
    /// `#[no_skip]` and `#[skip]`, on text.
    pub marks: bool,
    /// `matched` and `ignore_case`.
    pub spelling: bool,
    /// `repeat`, `separated1` and `terminated`, beside the other repetitions.
    pub counts: bool,
}

impl Features {
    pub const ALL: Self = Self {
        lookahead: true,
        marks: true,
        spelling: true,
        counts: true,
        ..Self::PLAIN
    };

    /// Without the last four: a sentence of such a grammar is just its terminals.
    pub const PLAIN: Self = Self {
        choices: true,
        goals: true,
        precedence: true,
        repetition: true,
        spans: true,
        text: true,
        bindings: true,
        ..Self::PROLOG
    };

    /// What standard Prolog reads, with the same meaning.
    pub const PROLOG: Self = Self {
        choices: true,
        goals: false,
        precedence: false,
        repetition: false,
        spans: false,
        text: false,
        bindings: false,
        lookahead: false,
        marks: false,
        spelling: false,
        counts: false,
    };

    /// Small grammars that use few features at once accept more inputs.
    fn subset(self, dice: &mut Dice) -> Self {
        Self {
            choices: self.choices && dice.one_in(2),
            goals: self.goals && dice.one_in(2),
            precedence: self.precedence && dice.one_in(4),
            repetition: self.repetition && dice.one_in(3),
            spans: self.spans && dice.one_in(4),
            text: self.text && dice.one_in(3),
            bindings: self.bindings,
            lookahead: self.lookahead && dice.one_in(3),
            marks: self.marks && dice.one_in(2),
            spelling: self.spelling && dice.one_in(4),
            counts: self.counts && dice.one_in(2),
        }
    }
}

/// An offline-parsable grammar that accepts several of its examples.
#[derive(Clone, Debug)]
pub struct Case {
    pub grammar: Grammar,
    pub examples: Vec<Example>,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub input: String,
    pub binding: Option<Binding>,
    pub answers: Vec<Answer>,
}

impl Case {
    pub fn random(dice: &mut Dice, allowed: Features) -> Self {
        let features = allowed.subset(dice);
        loop {
            if let Some(case) = Self::attempt(dice, features) {
                return case;
            }
        }
    }

    fn attempt(dice: &mut Dice, features: Features) -> Option<Self> {
        let skeleton = Skeleton::random(dice, features);
        let grammar = arguments::decorate(&skeleton, dice, features);
        let flat = Flat::new(&grammar);
        if flat.has_cycle() || flat.has_lookahead_cycle() {
            return None;
        }
        let (mut examples, inputs) = (Vec::new(), inputs::random(&flat, &skeleton.literals, dice)?);
        let mut may_fail = inputs.len() / 3;
        for input in inputs {
            let binding = (features.bindings).then(|| binding(&skeleton.roles[0], dice));
            let binding = binding.flatten();
            if let Some(answers) = flat.parses(&input, binding.as_ref()) {
                examples.push(Example {
                    input,
                    binding,
                    answers,
                });
            } else {
                // Where many inputs have too many trees, backtracking takes very long on the rest.
                may_fail = may_fail.checked_sub(1)?;
            }
        }
        let is_accepted = |example: &&Example| example.answers.iter().any(|a| !a.is_faulty);
        (examples.iter().filter(is_accepted).count() >= 4).then_some(Self { grammar, examples })
    }
}

impl Grammar {
    /// A grammar that need not be offline-parsable, nor accept anything.
    pub fn random(dice: &mut Dice, allowed: Features) -> Self {
        let features = allowed.subset(dice);
        arguments::decorate(&Skeleton::random(dice, features), dice, features)
    }
}

fn binding(roles: &[Role], dice: &mut Dice) -> Option<Binding> {
    let budget = roles.iter().position(|&role| role == Role::Budget);
    let index = match budget {
        Some(index) if !dice.one_in(8) => index,
        _ if !roles.is_empty() && dice.one_in(4) => dice.below(roles.len()),
        _ => return None,
    };
    let value = match roles[index] {
        Role::Budget | Role::Count => OwnedTerm::Int(dice.pick(&[0, 1, 2, 3, 5])),
        Role::Agreement => OwnedTerm::atom(dice.pick(&["sg", "pl"])),
        _ => OwnedTerm::atom(dice.pick(&["a", "b", "x"])),
    };
    Some(Binding { index, value })
}
