//! What nonterminals can answer on no input.
//!
//! In: a grammar, and the nonterminals of interest. Out: a few facts for each, such that the answer
//! of every derivation of the empty string is an instance of one of them.

use super::cut::Cut;
use crate::unify::{self, Effort, TooLarge};
use crate::{graph, shape};
use dcg_grammar::graph::Worklist;
use dcg_grammar::{Call, Grammar, Item, NonterminalId, Rule};
use std::collections::HashSet;

/// Past this many cases, one that is more general stands for them all.
const MOST_CASES: usize = 512;

pub(super) struct EmptyAnswers {
    /// `None` where there are too many to list.
    facts: Vec<Option<Vec<Rule>>>,
}

impl EmptyAnswers {
    /// The least fixpoint of the rules without terminals.
    pub fn find(
        grammar: &Grammar,
        wanted: impl Iterator<Item = NonterminalId>,
        cut: &mut Cut,
        effort: &mut Effort,
    ) -> Result<Self, TooLarge> {
        let count = grammar.nonterminals.len();
        let mut rules: Vec<&Rule> = grammar
            .rules
            .iter()
            .filter(|rule| !shape::has_terminal(rule))
            .collect();
        let mut callees = vec![Vec::new(); count];
        for rule in &rules {
            let called = rule.calls().map(|call| call.nonterminal.index());
            callees[rule.head.nonterminal.index()].extend(called);
        }
        let needed = graph::reachable(
            &callees,
            wanted.map(NonterminalId::index).collect::<Vec<_>>(),
        );
        rules.retain(|rule| needed[rule.head.nonterminal.index()]);
        let mut callers = vec![Vec::new(); count];
        for (index, rule) in rules.iter().enumerate() {
            for call in rule.calls() {
                callers[call.nonterminal.index()].push(index);
            }
        }

        let mut answers = Self {
            facts: vec![Some(Vec::new()); count],
        };
        let mut known: HashSet<Call> = HashSet::new();
        let mut pending = Worklist::full(rules.len());
        while let Some(index) = pending.pop() {
            let head = rules[index].head.nonterminal.index();
            if answers.facts[head].is_none() {
                continue;
            }
            let mut found = answers.remove_calls(rules[index], None, cut, effort)?;
            found.retain(|fact| known.insert(fact.head.clone()));
            if found.is_empty() {
                continue;
            }
            answers.facts[head].take_if(|facts| {
                facts.append(&mut found);
                facts.len() > MOST_CASES
            });
            pending.add(&callers[head]);
        }
        Ok(answers)
    }

    /// The cases of a rule in which every call matches no input, but for the one numbered `kept`
    /// among its calls. That call is all that stays of the body.
    pub fn remove_calls(
        &self,
        rule: &Rule,
        kept: Option<usize>,
        cut: &mut Cut,
        effort: &mut Effort,
    ) -> Result<Vec<Rule>, TooLarge> {
        let mut calls_only = rule.clone();
        calls_only.body.retain(|item| matches!(item, Item::Call(_)));
        let mut cases = vec![calls_only];
        let callees: Vec<NonterminalId> = rule.calls().map(|call| call.nonterminal).collect();
        for (position, callee) in callees.into_iter().enumerate().rev() {
            if cases.is_empty() {
                break;
            }
            if Some(position) == kept {
                continue;
            }
            let unfolded = match &self.facts[callee.index()] {
                Some(facts) => unfold_each(&cases, position, facts, effort)?,
                None => None,
            };
            match unfolded {
                Some(unfolded) => cases = unfolded,
                None => {
                    effort.spend(cases.len())?;
                    for case in &mut cases {
                        case.body.remove(position);
                    }
                }
            }
        }
        Ok(cases.iter().map(|case| cut.apply(case)).collect::<Vec<_>>())
    }
}

/// The distinct results of unfolding each fact into each case, unless they are too many.
fn unfold_each(
    cases: &[Rule],
    position: usize,
    facts: &[Rule],
    effort: &mut Effort,
) -> Result<Option<Vec<Rule>>, TooLarge> {
    let (mut results, mut seen) = (Vec::new(), HashSet::new());
    for case in cases {
        for fact in facts {
            let result = unify::unfold(case, position, fact, effort)?;
            results
                .extend(result.filter(|rule| seen.insert((rule.head.clone(), rule.body.clone()))));
            if results.len() > MOST_CASES {
                return Ok(None);
            }
        }
    }
    Ok(Some(results))
}
