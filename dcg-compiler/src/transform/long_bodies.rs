//! Splits bodies, since k calls that can match nothing make 2^k rules.
//!
//! In: a grammar. Out: one with the same parses, in which no body has more than [`MOST_NULLABLE`]
//! such calls. The parts of a body form a balanced tree, so few of them carry any one variable.

use super::add_nonterminal;
use crate::{shape, skeleton};
use dcg_grammar::{Call, Grammar, Item, NonterminalKind, Rule, RuleTerm, Variable};
use std::collections::HashMap;

const MOST_NULLABLE: usize = 4;

pub(super) fn split(grammar: &mut Grammar) {
    let mut nullable = skeleton::nullable(grammar);
    let (mut parts, mut deepest) = (Vec::new(), 1);
    for mut rule in std::mem::take(&mut grammar.rules) {
        let mut depth = 1;
        while !super::is_clause(grammar, rule.head.nonterminal) {
            let is_optional = |item: &Item| {
                item.as_call().is_some_and(|call| {
                    nullable[call.nonterminal.index()]
                        && !super::is_clause(grammar, call.nonterminal)
                })
            };
            let optional = (0..rule.body.len()).filter(|&index| is_optional(&rule.body[index]));
            let optional: Vec<usize> = optional.collect();
            if optional.len() <= MOST_NULLABLE {
                break;
            }
            let occurrences = shape::occurrences(&rule);
            let mut body = Vec::new();
            let mut done = 0;
            for group in optional.chunks_exact(MOST_NULLABLE) {
                let items = group[0]..group[MOST_NULLABLE - 1] + 1;
                body.extend_from_slice(&rule.body[done..items.start]);
                done = items.end;
                let (call, part) = extract(grammar, &rule, &rule.body[items], &occurrences);
                nullable.push(part.body.iter().all(|item| item.is_nullable(&nullable)));
                body.push(Item::Call(call));
                parts.push(part);
            }
            body.extend_from_slice(&rule.body[done..]);
            rule.body = body;
            depth += 1;
        }
        grammar.rules.push(rule);
        grammar.rules.append(&mut parts);
        deepest = deepest.max(depth);
    }
    // What was one rule on a cycle is now up to this many.
    grammar.cycle_bound = grammar
        .cycle_bound
        .map(|bound| bound.saturating_mul(deepest));
}

/// A new nonterminal for some items of a rule: the call to it, and its one rule. Its arguments are
/// the variables that the items share with the rest.
fn extract(grammar: &mut Grammar, rule: &Rule, items: &[Item], in_rule: &[usize]) -> (Call, Rule) {
    let mut numbers: HashMap<Variable, Variable> = HashMap::new();
    let mut seen: Vec<(Variable, usize)> = Vec::new();
    let mut body = items.to_vec();
    for term in body.iter_mut().flat_map(Item::terms_mut) {
        shape::replace_variables(term, &mut |variable| {
            let number = *numbers.entry(variable).or_insert_with(|| {
                seen.push((variable, 0));
                Variable::new(seen.len() - 1)
            });
            seen[number.index()].1 += 1;
            number
        });
    }
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for &(variable, count) in &seen {
        if count < in_rule[variable.index()] {
            outer.push(RuleTerm::Variable(variable));
            inner.push(RuleTerm::Variable(numbers[&variable]));
        }
    }
    let owner = grammar.nonterminal(rule.head.nonterminal).name;
    let name = format!("{}_part", grammar.names.text(owner));
    let nonterminal = add_nonterminal(grammar, &name, outer.len(), NonterminalKind::Derived);
    let call = |arguments| Call {
        nonterminal,
        arguments,
    };
    let names = seen
        .iter()
        .map(|(variable, _)| rule.variables[variable.index()]);
    let part = Rule {
        head: call(inner),
        body,
        variables: names.collect::<Vec<_>>(),
        precedence: None,
        origin: rule.origin,
    };
    (call(outer), part)
}
