//! The rules to plan under `#![transform(paper)]`.
//!
//! In: a grammar and its DCG″. Out: DCG″ unchanged, beside the rules that lookahead and `skip` use.
//! Only the latter go through the planner's own transformation. DCG″ must not: without its
//! arguments `d_tc` looks left-recursive, since a `d` that came from a unit rule reads nothing.

use crate::{Completion, Sizes, Traced};
use dcg_grammar::modes::Deciding;
use dcg_grammar::paper::{self, PaperProgram};
use dcg_grammar::{GoalId, Grammar, Item, RuleId, skeleton};

/// The nonterminals and entries of the program, with only the rules of subqueries so far.
pub(crate) fn subquery_rules(source: &Grammar, program: &PaperProgram, sizes: Sizes) -> Traced {
    let is_used = skeleton::used_by_subqueries(source);
    let grammar = &program.grammar;
    // The paper's nonterminals are terms, so every argument decides.
    let deciding = Deciding {
        arguments: (grammar.nonterminals.iter())
            .map(|own| vec![None; own.arity])
            .collect(),
        goals: vec![true; grammar.goals.len()],
    };
    let mut traced = Traced::new(grammar, deciding, sizes).without_rules();
    traced.grammar.operands.clear();
    for facts in &mut traced.facts[source.nonterminals.len()..] {
        facts.is_subtree = false;
    }
    for (index, rule) in source.rules.iter().enumerate() {
        if is_used[rule.head.nonterminal.index()] {
            traced.push(
                rule.clone(),
                Some(Completion::of(source, RuleId::new(index))),
            );
        }
    }
    traced
}

pub(crate) fn add_rules(traced: &mut Traced, source: &Grammar, program: &PaperProgram) {
    let rules = (0..source.rules.len()).map(RuleId::new);
    traced.marked = rules.map(|rule| Completion::of(source, rule)).collect();
    traced.marker = Some(program.marker);
    for rule in &program.grammar.rules {
        traced.push(rule.clone(), None);
    }
}

/// The rule of the source that an item says has been matched, if it is a mark.
pub(crate) fn completion(traced: &Traced, item: &Item) -> Option<Completion> {
    let (rule, delayed) = paper::marked(traced.marker?, item)?;
    Some(Completion {
        delayed,
        ..traced.marked[rule.index()]
    })
}

/// The rules as they are shown.
pub(crate) fn without_marks(mut grammar: Grammar, marker: Option<GoalId>) -> Grammar {
    for rule in &mut grammar.rules {
        rule.body
            .retain(|item| marker.is_none_or(|marker| paper::marked(marker, item).is_none()));
    }
    grammar
}
