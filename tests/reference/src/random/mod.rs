//! Dice go in; a grammar comes out, with inputs and the parses that each must have.
//!
//! A grammar is made in two steps: a skeleton of symbols, then arguments and goals on it.

mod arguments;
mod dice;
mod inputs;
mod merged;
mod shrink;
mod skeleton;

pub use dice::{Dice, seeds, seeds_named};

use crate::meaning::flat::Flat;
use crate::{Answer, Binding, Grammar, Lexis, OwnedTerm};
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
    /// Arguments that a rule leaves open, and that its caller tests.
    pub open_arguments: bool,
    /// Inputs of `not` and `peek` that a later item or a caller binds, or that nothing does.
    pub late_inputs: bool,
    /// `bytes`, in place of `str`.
    pub bytes: bool,
    /// `tokens(T)`, in place of `words`.
    pub tokens: bool,
    /// A `skip` rule, on text.
    pub comments: bool,
    /// Examples about a prefix of their input.
    pub prefixes: bool,
    /// Examples that bind an argument to its value in one of their parses.
    pub bound_terms: bool,
    /// `#[skip(…)]`, beside the other marks.
    pub own_skips: bool,
    pub soft_keywords: bool,
    /// `indented` and `aligned`, on text.
    pub indentation: bool,
    /// `take`, `within`, `be` and `le`, where nothing is skipped.
    pub lengths: bool,
    /// The most sentences among the examples. About half as many near misses come with them.
    pub sentences: usize,
}

impl Features {
    pub const ALL: Self = Self {
        lookahead: true,
        marks: true,
        spelling: true,
        counts: true,
        open_arguments: true,
        late_inputs: true,
        bytes: true,
        tokens: true,
        comments: true,
        prefixes: true,
        bound_terms: true,
        own_skips: true,
        soft_keywords: true,
        indentation: true,
        lengths: true,
        ..Self::PLAIN
    };

    /// Up to `bindings`: a sentence of such a grammar is just its terminals.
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
        open_arguments: false,
        late_inputs: false,
        bytes: false,
        tokens: false,
        comments: false,
        prefixes: false,
        bound_terms: false,
        own_skips: false,
        soft_keywords: false,
        indentation: false,
        lengths: false,
        sentences: 14,
    };

    /// Small grammars that use few features at once accept more inputs.
    fn subset(self, dice: &mut Dice) -> Self {
        let mut some = Self {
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
            open_arguments: self.open_arguments && dice.one_in(3),
            late_inputs: self.late_inputs && dice.one_in(3),
            bytes: self.bytes && dice.one_in(8),
            tokens: self.tokens && dice.one_in(4),
            comments: self.comments && dice.one_in(4),
            prefixes: self.prefixes && dice.one_in(3),
            bound_terms: self.bound_terms,
            sentences: self.sentences,
            own_skips: self.own_skips && dice.one_in(2),
            soft_keywords: self.soft_keywords && dice.one_in(2),
            indentation: self.indentation && dice.one_in(12),
            lengths: self.lengths && dice.one_in(6),
        };
        some.text |= some.bytes || some.indentation;
        some.tokens &= !some.text && !some.lengths;
        some.spelling &= !some.tokens;
        some.lengths &= !some.indentation;
        let has_plain_gaps = some.indentation || some.lengths;
        some.marks &= !has_plain_gaps;
        some.comments &= !has_plain_gaps;
        some.repetition |= some.indentation;
        some
    }
}

/// An offline-parsable grammar that accepts several of its examples.
#[derive(Clone, Debug)]
pub struct Case {
    pub grammar: Grammar,
    pub examples: Vec<Example>,
    /// Inputs that the reference cannot answer.
    pub unanswered: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub input: String,
    pub binding: Option<Binding>,
    pub is_prefix: bool,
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
        let mut grammar = arguments::decorate(&skeleton, dice, features);
        if features.soft_keywords {
            soften(&mut grammar, dice);
        }
        let flat = Flat::new(&grammar);
        if flat.has_cycle() || flat.has_lookahead_cycle() {
            return None;
        }
        let inputs = inputs::random(&flat, &skeleton.literals, features.sentences, dice)?;
        let (mut examples, mut unanswered) = (Vec::new(), Vec::new());
        // Where many inputs have too many trees, backtracking takes very long on the rest.
        let most_unanswered = inputs.len() / 3;
        for input in inputs {
            let binding = (features.bindings).then(|| binding(&skeleton.roles[0], dice));
            let is_prefix = features.prefixes && !dice.one_in(3);
            let binds_answer = features.bound_terms && dice.one_in(3);
            let mut binding = binding.flatten();
            let mut answers = flat.parses(&input, binding.as_ref(), is_prefix);
            if let (true, None, Some(open)) = (binds_answer, &binding, &answers) {
                binding = part_of_answer(open, dice);
                if binding.is_some() {
                    answers = flat.parses(&input, binding.as_ref(), is_prefix);
                }
            }
            match answers {
                Some(answers) => examples.push(Example {
                    input,
                    binding,
                    is_prefix,
                    answers,
                }),
                None if unanswered.len() < most_unanswered => unanswered.push(input),
                None => return None,
            }
        }
        let is_accepted = |example: &&Example| example.answers.iter().any(|a| !a.is_faulty);
        let accepted = examples.iter().filter(is_accepted).count();
        (accepted >= (features.sentences / 2).min(4)).then_some(Self {
            grammar,
            examples,
            unanswered,
        })
    }
}

/// Declares one keyword soft, or all of them.
fn soften(grammar: &mut Grammar, dice: &mut Dice) {
    let mut keywords = Flat::new(grammar).literals();
    keywords.retain(|literal| literal.starts_with('a'));
    if let Lexis::Text(text) = &mut grammar.lexis
        && text.tokens[0].except_keywords
        && !keywords.is_empty()
    {
        text.is_all_soft = dice.one_in(3);
        text.soft = (!text.is_all_soft).then(|| dice.pick(&keywords));
    }
}

/// An argument of one of the answers, perhaps with a variable in place of one of its own arguments.
fn part_of_answer(answers: &[Answer], dice: &mut Dice) -> Option<Binding> {
    let arguments = &answers.get(dice.below(answers.len().max(1)))?.arguments;
    let index = dice.below(arguments.len().max(1));
    let (mut value, hole) = (arguments.get(index)?.clone(), arguments[index].variables());
    if let OwnedTerm::Compound(_, parts) = &mut value
        && dice.one_in(3)
    {
        let place = dice.below(parts.len());
        parts[place] = OwnedTerm::Variable(hole);
    }
    let value = value.renumbered();
    Some(Binding { index, value })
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
