//! A compiled grammar in; out, one with the same parses that needs no rustc.
//!
//! A closure that only computes a result cannot turn a parse away. So its goal is removed, with
//! every goal that might wait for that result, and their results stay unbound.

use crate::Compilation;
use dcg_grammar::modes::{self, Deciding};
use dcg_grammar::{GoalKind, Grammar, Item, NonterminalId, Rule, RuleTerm};
use std::collections::{BTreeSet, HashSet};

impl Compilation {
    /// Removes the closures that only compute results, and gives the text of their goals. Any other
    /// closure becomes an error.
    #[inline]
    pub fn leave_out_closures(&mut self) -> BTreeSet<String> {
        let mut texts = BTreeSet::new();
        if !self.reached_closures().is_empty()
            && let Some(grammars) = &mut self.grammars
        {
            texts = remove_computing_closures(&mut grammars.runnable);
            // It holds the goals too, and gives the same parses.
            self.paper = None;
        }
        let deciding = self.reached_closures();
        self.refuse_closures();
        for number in deciding {
            let span = self.interface.closures[number as usize].span;
            for error in self
                .diagnostics
                .iter_mut()
                .filter(|error| error.span == span)
            {
                let closure = self.sources.quote(span);
                (error.notes).push(format!(
                    "`{closure}` helps to decide what parses, so it cannot be left out"
                ));
            }
        }
        texts
    }
}

#[inline]
fn remove_computing_closures(grammar: &mut Grammar) -> BTreeSet<String> {
    let decides = Deciding::new(grammar, &modes::entry_inputs(grammar)).goals;
    let is_closure = |goal: usize| matches!(grammar.goals[goal].kind, GoalKind::Function(_));
    let mut unbound = Unbound {
        goals: (0..decides.len())
            .map(|goal| is_closure(goal) && !decides[goal])
            .collect(),
        arguments: HashSet::new(),
        decides,
    };
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for rule in &grammar.rules {
            has_grown |= unbound.spread(rule);
        }
    }
    let mut texts = BTreeSet::new();
    for rule in &mut grammar.rules {
        rule.body.retain(|item| match item {
            Item::Goal(id, _) if unbound.goals[id.index()] => {
                let goal = &grammar.goals[id.index()];
                texts.extend(matches!(goal.kind, GoalKind::Function(_)).then(|| goal.text.clone()));
                false
            }
            _ => true,
        });
    }
    texts
}

/// The goals that are removed, and the arguments that may hold their results.
struct Unbound {
    goals: Vec<bool>,
    arguments: HashSet<(NonterminalId, usize)>,
    decides: Vec<bool>,
}

impl Unbound {
    /// Follows those results through one rule, and says whether they reach anything new.
    #[inline]
    fn spread(&mut self, rule: &Rule) -> bool {
        let calls = rule.calls().chain([&rule.head]);
        let arguments: Vec<((NonterminalId, usize), &RuleTerm)> = calls
            .flat_map(|call| {
                (0..)
                    .map(|index| (call.nonterminal, index))
                    .zip(&call.arguments)
            })
            .collect();
        let goals: Vec<(usize, &[RuleTerm])> = (rule.body.iter())
            .filter_map(|item| match item {
                Item::Goal(goal, terms) if !self.decides[goal.index()] => {
                    Some((goal.index(), &terms[..]))
                }
                _ => None,
            })
            .collect();
        let mut variables = vec![false; rule.variables.len()];
        let passed = arguments
            .iter()
            .filter(|(place, _)| self.arguments.contains(place));
        let removed = goals.iter().filter(|&&(goal, _)| self.goals[goal]);
        for term in passed
            .map(|each| each.1)
            .chain(removed.filter_map(|each| each.1.last()))
        {
            term.each_variable(&mut |variable| variables[variable.index()] = true);
        }
        let is_unbound =
            |term: &RuleTerm| term.any_variable(&|variable| variables[variable.index()]);
        let mut has_grown = false;
        for (place, term) in arguments {
            has_grown |= is_unbound(term) && self.arguments.insert(place);
        }
        for (goal, terms) in goals {
            let waits = terms.iter().rev().skip(1).any(is_unbound);
            has_grown |= waits && !std::mem::replace(&mut self.goals[goal], true);
        }
        has_grown
    }
}
