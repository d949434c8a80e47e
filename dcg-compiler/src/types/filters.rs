//! Whether the arguments of a call can turn a rule away, as `value(int, V)` does `value(text, T)`.
//!
//! An argument is *given* where something else in the calling rule can bind it or test it.

use dcg_grammar::{Call, Grammar, Item, NonterminalId, Rule, RuleTerm, Variable};
use std::collections::HashMap;

/// How many calls deep a given argument is followed.
const MOST_CALLS: usize = 32;

/// One bit for each argument. The last stands for all that come later too.
pub(super) type Mask = u64;

pub(super) fn bit(index: usize) -> Mask {
    1 << index.min(63)
}

/// An argument of an item of a body, or with `None` of the head.
pub(super) type Slot = (Option<usize>, usize);

/// Each argument of the body's items and each given argument of the head, as often as the variable
/// occurs in it. All of them can bind or test it.
pub(super) fn uses(rule: &Rule, given: Mask, variable: Variable) -> Vec<Slot> {
    let mut slots = Vec::new();
    let mut add = |slot, term: &RuleTerm| {
        term.each_variable(&mut |other| {
            if other == variable {
                slots.push(slot);
            }
        });
    };
    for (at, item) in rule.body.iter().enumerate() {
        for (index, term) in item.terms().iter().enumerate() {
            add((Some(at), index), term);
        }
    }
    for (index, term) in rule.head.arguments.iter().enumerate() {
        if given & bit(index) != 0 {
            add((None, index), term);
        }
    }
    slots
}

/// Whether the term is a variable with one use.
pub(super) fn is_free(rule: &Rule, given: Mask, term: &RuleTerm) -> bool {
    (term.as_variable()).is_some_and(|variable| uses(rule, given, variable).len() == 1)
}

/// The given arguments of a call in the rule.
pub(super) fn given_to(call: &Call, rule: &Rule, given: Mask) -> Mask {
    let mut mask = 0;
    for (index, term) in call.arguments.iter().enumerate() {
        if !is_free(rule, given, term) {
            mask |= bit(index);
        }
    }
    mask
}

/// Whether two terms differ whatever their variables are.
fn clash(left: &RuleTerm, right: &RuleTerm) -> bool {
    match (left, right) {
        (RuleTerm::Variable(_), _) | (_, RuleTerm::Variable(_)) => false,
        (RuleTerm::Compound(name, these), RuleTerm::Compound(other, those)) => {
            name != other || these.len() != those.len() || any_clash(these, those)
        }
        _ => left != right,
    }
}

pub(super) fn any_clash(these: &[RuleTerm], those: &[RuleTerm]) -> bool {
    these
        .iter()
        .zip(those)
        .any(|(this, that)| clash(this, that))
}

/// The given arguments, less the constants that the rule's head repeats.
pub(super) fn undecided(call: &Call, rule: &Rule, mut given: Mask) -> Mask {
    for (index, term) in call.arguments.iter().enumerate().take(63) {
        if *term == rule.head.arguments[index] && !term.any_variable(&|_| true) {
            given &= !bit(index);
        }
    }
    given
}

pub(super) struct Filters<'g> {
    pub rules: Vec<Vec<&'g Rule>>,
    /// Whether some rule of the nonterminal takes any values of these arguments.
    takes_all: HashMap<(NonterminalId, Mask), bool>,
}

impl<'g> Filters<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut rules = grammar.rules_by_head();
        for (index, rules) in rules.iter_mut().enumerate() {
            // The second rule of a `once` only reports faults.
            if grammar.is_once(NonterminalId::new(index)) {
                rules.truncate(1);
            }
        }
        let takes_all = HashMap::new();
        Self { rules, takes_all }
    }

    /// True only if the rule has a match for any values of the given arguments.
    pub fn takes_all(&mut self, rule: &Rule, given: Mask, depth: usize) -> bool {
        for (index, term) in rule.head.arguments.iter().enumerate() {
            if given & bit(index) == 0 {
                continue;
            }
            let Some(variable) = term.as_variable() else {
                return false;
            };
            for (at, other) in uses(rule, given, variable) {
                let holds = match at.map(|at| &rule.body[at]) {
                    None => other == index,
                    Some(Item::Call(call)) => {
                        self.some_takes_all(call.nonterminal, given_to(call, rule, given), depth)
                    }
                    Some(_) => false,
                };
                if !holds {
                    return false;
                }
            }
        }
        true
    }

    /// A recursive call counts as failing, so a rule that ends the recursion has to hold.
    fn some_takes_all(&mut self, nonterminal: NonterminalId, given: Mask, depth: usize) -> bool {
        let key = (nonterminal, given);
        if let Some(&known) = self.takes_all.get(&key) {
            return known;
        }
        self.takes_all.insert(key, false);
        let rules = self.rules[nonterminal.index()].clone();
        let holds = depth < MOST_CALLS
            && rules
                .iter()
                .any(|rule| self.takes_all(rule, given, depth + 1));
        self.takes_all.insert(key, holds);
        holds
    }
}
