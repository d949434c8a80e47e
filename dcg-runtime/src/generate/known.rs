//! A rule and what is known of a call's arguments in; out, whether the rule may answer the call,
//! and what is then known of its variables. No rule that can answer is ruled out.

use super::spelling;
use crate::solver::Solver;
use crate::term::{Store, Word};
use dcg_grammar::{Comparison, GoalKind, Item, Rule, RuleTerm};

/// What is known of a term before the search. There are finitely many of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Known {
    Nothing,
    /// It is this part of a bound value, which is no variable.
    Part(Word),
    /// It is the reach of an operand, which precedence wants above this rank.
    Above(i64),
}

impl Known {
    #[inline]
    pub fn of(store: &Store<'_>, word: Word) -> Self {
        match store.resolve(word) {
            word if word.is_variable() => Self::Nothing,
            word => Self::Part(word),
        }
    }

    #[inline]
    pub fn of_term(term: &RuleTerm, frame: &[Self]) -> Self {
        (term.as_variable()).map_or(Self::Nothing, |variable| frame[variable.index()])
    }
}

/// Leaves in `frame` what is known of each variable of the rule.
#[inline]
pub(super) fn may_answer(
    solver: &mut Solver<'_>,
    rule: &Rule,
    arguments: &[Known],
    frame: &mut Vec<Known>,
) -> bool {
    solver.steps += 1;
    frame.clear();
    frame.resize(rule.variables.len(), Known::Nothing);
    let mut pairs = rule.head.arguments.iter().zip(arguments);
    pairs.all(|(term, &known)| may_match(solver, term, known, frame))
        && rule.body.iter().all(|item| may_hold(solver, item, frame))
}

#[inline]
fn may_hold(solver: &Solver<'_>, item: &Item, frame: &mut [Known]) -> bool {
    match item {
        Item::Terminal(terminal, Some(term)) => match Known::of_term(term, frame) {
            Known::Part(value) => spelling::admits(solver, *terminal, value),
            Known::Nothing | Known::Above(_) => true,
        },
        Item::Goal(id, terms) if solver.grammar.goals[id.index()].internal => {
            match (solver.grammar.goals[id.index()].kind, terms.as_slice()) {
                (GoalKind::Compare(Comparison::Greater), [reach, RuleTerm::Int(rank)]) => {
                    may_match(solver, reach, Known::Above(*rank), frame)
                }
                // The only expression that precedence adds is a `min`, so each operand is above too.
                (GoalKind::Is, [RuleTerm::Compound(_, operands), least]) => {
                    let least = Known::of_term(least, frame);
                    (operands.iter()).all(|operand| may_match(solver, operand, least, frame))
                }
                _ => true,
            }
        }
        _ => true,
    }
}

#[inline]
fn may_match(solver: &Solver<'_>, term: &RuleTerm, known: Known, frame: &mut [Known]) -> bool {
    let store = &solver.store;
    match (term, known) {
        (_, Known::Nothing) => true,
        (RuleTerm::Variable(variable), _) => {
            frame[variable.index()] = known;
            true
        }
        (RuleTerm::Int(value), Known::Above(rank)) => *value > rank,
        (_, Known::Above(_)) => true,
        (RuleTerm::Atom(name), Known::Part(word)) => solver.same_constant(Word::atom(*name), word),
        (RuleTerm::Int(value), Known::Part(word)) => store.as_int(word) == Some(*value),
        (RuleTerm::Float(bits), Known::Part(word)) => {
            store.as_float(word).map(f64::to_bits) == Some(*bits)
        }
        (RuleTerm::Compound(name, terms), Known::Part(word)) => {
            let mut pairs = terms.iter().zip(store.arguments(word));
            word.key() == Word::functor(*name, terms.len()).key()
                && pairs.all(|(term, &word)| may_match(solver, term, Known::of(store, word), frame))
        }
    }
}
