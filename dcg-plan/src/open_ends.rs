//! Copies of the nonterminals that a subquery can end with.
//!
//! Anything may follow the body of a `not`, a `peek`, a `once` or a `skip`. In: a grammar. Out: one
//! in which such a body ends only with nonterminals of its own, so that the FOLLOW sets of the others
//! stay small.

use crate::{NoPlan, Traced};
use dcg_grammar::{Item, skeleton};

pub(crate) fn separate(source: Traced) -> Result<Traced, NoPlan> {
    let grammar = &source.grammar;
    let bodies = skeleton::subqueries(grammar);
    if bodies.is_empty() {
        return Ok(source);
    }
    let nullable = skeleton::nullable(grammar);
    let cycles = skeleton::left_recursion(grammar, &nullable);
    let (rules, mut result) = (source.rules_by_head(), source.without_rules());
    let mut copies = vec![None; rules.len()];
    let mut pending = Vec::new();
    for &body in &bodies {
        copies[body.index()] = Some(body);
        pending.push(body);
    }
    for (head, rules) in rules.iter().enumerate() {
        if copies[head].is_some() {
            continue;
        }
        for &(rule, completion) in rules {
            result.push(rule.clone(), completion);
        }
    }
    while let Some(id) = pending.pop() {
        // The second rule of a `once` is for a fault, which is left to the memoising engine.
        let wanted = if grammar.is_once(id) { 1 } else { usize::MAX };
        for &(rule, completion) in rules[id.index()].iter().take(wanted) {
            let leading = skeleton::leading(&rule.body, &nullable).len();
            let first_trailing = rule.body.len() - skeleton::trailing(&rule.body, &nullable).len();
            let mut rule = rule.clone();
            rule.head.nonterminal = copies[id.index()].unwrap_or(id);
            for (index, item) in rule.body.iter_mut().enumerate() {
                let Item::Call(call) = item else { continue };
                let callee = call.nonterminal;
                let is_left_recursive =
                    index < leading && cycles.of[callee.index()] == cycles.of[id.index()];
                if index >= first_trailing || is_left_recursive {
                    call.nonterminal = *copies[callee.index()].get_or_insert_with(|| {
                        pending.push(callee);
                        result.add_copy(callee)
                    });
                }
            }
            result.push(rule, completion);
        }
        result.fits()?;
    }
    Ok(result)
}
