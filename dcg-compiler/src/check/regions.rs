//! Mistakes in the use of `within` and `take`.
//!
//! In: a grammar. Out: an error for each length that nothing can have bound when it is reached, and
//! for each left recursion that passes the start of a region, where it would start regions for ever.

use crate::diagnostic::Diagnostic;
use crate::lower::Lowered;
use dcg_grammar::{Grammar, Item, Rule, RuleTerm, Variable, graph, skeleton};

pub(crate) fn check(grammar: &Grammar, lowered: &Lowered) -> Vec<Diagnostic> {
    if !grammar.has_regions {
        return Vec::new();
    }
    let unbound = (grammar.rules.iter()).filter_map(|rule| unbound_length(grammar, rule));
    unbound.chain(left_recursion(grammar, lowered)).collect()
}

fn unbound_length(grammar: &Grammar, rule: &Rule) -> Option<Diagnostic> {
    let length =
        rule.body
            .iter()
            .enumerate()
            .find_map(|(index, item)| match item {
                Item::RegionStart([RuleTerm::Variable(length), _]) => Some(*length)
                    .filter(|length| !may_be_bound(grammar, rule, index)[length.index()]),
                _ => None,
            })?;
    let name =
        rule.variables[length.index()].map(|name| format!(" `{}`", grammar.names.text(name)));
    let message = format!(
        "the length{} is not bound when it is reached",
        name.unwrap_or_default()
    );
    Some(Diagnostic::error(rule.origin.span, message).help(
        "the length of a `within` or a `take` is an input: read it in an earlier item, or take it as an argument",
    ))
}

/// Whether each variable may have a value before the item at `index`.
fn may_be_bound(grammar: &Grammar, rule: &Rule, index: usize) -> Vec<bool> {
    let mut bound = vec![false; rule.variables.len()];
    let binders = rule.body[..index]
        .iter()
        .filter(|item| !matches!(item, Item::Goal(..) | Item::RegionStart(_)));
    for term in rule
        .head
        .arguments
        .iter()
        .chain(binders.flat_map(Item::terms))
    {
        term.each_variable(&mut |variable| bound[variable.index()] = true);
    }
    // A goal runs as soon as its inputs are bound, wherever it stands.
    let mut goals: Vec<_> = (rule.body.iter())
        .filter_map(|item| match item {
            Item::Goal(goal, terms) => Some(grammar.goals[goal.index()].kind.split(terms)),
            _ => None,
        })
        .collect();
    let is_ready = |inputs: &[RuleTerm], bound: &[bool]| {
        !inputs
            .iter()
            .any(|term| term.any_variable(&|variable: Variable| !bound[variable.index()]))
    };
    while let Some(ready) = goals
        .iter()
        .position(|(inputs, _)| is_ready(inputs, &bound))
    {
        if let (_, Some(output)) = goals.swap_remove(ready) {
            output.each_variable(&mut |variable| bound[variable.index()] = true);
        }
    }
    bound
}

fn left_recursion(grammar: &Grammar, lowered: &Lowered) -> Vec<Diagnostic> {
    let nullable = skeleton::nullable(grammar);
    let is_empty = |body: &[Item]| body.iter().all(|item| item.is_nullable(&nullable));
    let is_start = |item: &Item| matches!(item, Item::RegionStart(_));
    let callers = graph::reversed(&skeleton::call_graph(grammar, |body| {
        if is_empty(body) { body } else { &[] }
    }));
    let heads = (grammar.rules.iter())
        .filter(|rule| is_empty(&rule.body) && rule.body.iter().any(is_start))
        .map(|rule| rule.head.nonterminal.index());
    let has_empty_region = graph::reachable(&callers, heads.collect());
    let starts_region = |item: &Item| {
        is_start(item)
            || item
                .as_call()
                .is_some_and(|call| has_empty_region[call.nonterminal.index()])
    };
    let component = skeleton::left_recursion(grammar, &nullable).of;
    let is_at_fault = |rule: &&Rule| {
        let leading = skeleton::leading(&rule.body, &nullable).iter();
        let mut later = leading
            .skip_while(|item| !starts_region(item))
            .skip(1)
            .filter_map(Item::as_call);
        later.any(|call| {
            component[call.nonterminal.index()] == component[rule.head.nonterminal.index()]
        })
    };
    let error = |rule: &Rule| {
        let name = lowered.symbol(rule.head.nonterminal);
        let message = format!(
            "{name} can reach itself past the start of a `within` or a `take` without reading input"
        );
        Diagnostic::error(rule.origin.span, message)
            .help("read a terminal first, such as the length itself")
    };
    grammar
        .rules
        .iter()
        .filter(is_at_fault)
        .map(error)
        .collect()
}
