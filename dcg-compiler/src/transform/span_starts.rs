//! Prepares `spanned` for the encoding, in which a rule begins only after its left corner.
//!
//! In: a grammar without empty productions. Out: one with the same parses, in which no mark stands
//! before a left corner. Such a corner has one more argument instead: the offset where it starts.

use super::{add_goal, first_solid, is_clause};
use crate::{graph, skeleton};
use dcg_grammar::{GoalId, GoalKind, Grammar, Item, NonterminalId, Rule};

pub(super) fn pass_down(grammar: &mut Grammar) {
    let takes_start = nonterminals_that_take_a_start(grammar);
    if !takes_start.contains(&true) {
        return;
    }
    let equals = add_goal(grammar, GoalKind::Is, "spanned");
    let mut rules = std::mem::take(&mut grammar.rules);
    for rule in &mut rules {
        rewrite(grammar, rule, &takes_start, equals);
    }
    grammar.rules = rules;
    for (nonterminal, takes_start) in grammar.nonterminals.iter_mut().zip(takes_start) {
        nonterminal.arity += usize::from(takes_start);
    }
}

/// The clauses that lead to a mark, the corners behind a mark or such a clause, and their corners.
fn nonterminals_that_take_a_start(grammar: &Grammar) -> Vec<bool> {
    let mut callers = graph::reversed(&skeleton::call_graph(grammar, |body| body));
    let is_predicate = |index: &usize| is_clause(grammar, NonterminalId::new(*index));
    for callers in &mut callers {
        callers.retain(is_predicate);
    }
    let marked = grammar
        .rules
        .iter()
        .filter(|rule| rule.body.iter().any(Item::is_mark));
    let marked = marked.map(|rule| rule.head.nonterminal.index());
    let has_mark = graph::reachable(&callers, marked.filter(is_predicate).collect::<Vec<_>>());

    let mut roots: Vec<usize> = (0..has_mark.len())
        .filter(|&index| has_mark[index])
        .collect();
    let mut corners = vec![Vec::new(); has_mark.len()];
    let needs_offset = |item: &Item| {
        item.is_mark()
            || item
                .as_call()
                .is_some_and(|call| has_mark[call.nonterminal.index()])
    };
    for rule in &grammar.rules {
        if let Some(corner) = first_solid(grammar, rule)
            && let Item::Call(call) = &rule.body[corner]
        {
            corners[rule.head.nonterminal.index()].push(call.nonterminal.index());
            if rule.body[..corner].iter().any(needs_offset) {
                roots.push(call.nonterminal.index());
            }
        }
    }
    graph::reachable(&corners, roots)
}

fn rewrite(grammar: &Grammar, rule: &mut Rule, takes_start: &[bool], equals: GoalId) {
    let corner = first_solid(grammar, rule).unwrap_or(rule.body.len());
    let start = rule.fresh_variable();
    let head_takes_start = takes_start[rule.head.nonterminal.index()];
    if head_takes_start {
        rule.head.arguments.push(start.clone());
    }
    let first = rule.body.get(corner).and_then(Item::as_call);
    let knows_start =
        head_takes_start || first.is_some_and(|call| takes_start[call.nonterminal.index()]);
    for (index, mut item) in std::mem::take(&mut rule.body).into_iter().enumerate() {
        let is_at_start = knows_start && index <= corner;
        match &mut item {
            Item::SpanStart(offset) | Item::SpanEnd([_, offset]) if is_at_start => {
                item = Item::Goal(equals, vec![start.clone(), offset.clone()]);
            }
            // Nothing has been read yet, so it would change nothing.
            Item::Gap(..) if is_at_start => continue,
            Item::Terminal(..) if is_at_start => rule.body.push(Item::SpanStart(start.clone())),
            Item::Call(call) if takes_start[call.nonterminal.index()] => {
                let offset = if is_at_start {
                    start.clone()
                } else {
                    rule.fresh_variable()
                };
                if !is_at_start && is_clause(grammar, call.nonterminal) {
                    rule.body.push(Item::SpanStart(offset.clone()));
                }
                call.arguments.push(offset);
            }
            _ => {}
        }
        rule.body.push(item);
    }
}
