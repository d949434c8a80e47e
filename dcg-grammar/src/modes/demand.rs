//! Finds the argument positions whose value should go down from the caller.
//!
//! Passing a value never changes the parses. It lets a goal run before the input that it governs is
//! read, at the price of one call for each value. So it is done only where waiting would cost more.

use super::Positions;
use crate::graph::Worklist;
use crate::rows::Rows;
use crate::{Grammar, Item, NonterminalId, NonterminalKind, Rule, RuleTerm, Variable};

/// Whether each position is passed, unless it is free.
pub(super) fn passed_positions(grammar: &Grammar, positions: &Positions) -> Vec<bool> {
    let mut passed = demanded(grammar, positions);
    for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
        if matches!(
            nonterminal.kind,
            NonterminalKind::Clause | NonterminalKind::Guard(_)
        ) {
            passed[positions.of(NonterminalId::new(index))].fill(true);
        }
    }
    for position in accumulators(grammar, positions) {
        passed[position] = true;
    }
    // The other arguments of a `once` are unified after its choice.
    for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
        if nonterminal.kind == NonterminalKind::Once {
            let arguments = positions.of(NonterminalId::new(index));
            passed[arguments.start..arguments.end - 1].fill(false);
        }
    }
    passed
}

/// The positions that a `not`, a `peek`, a `once` or a guard is given a value for.
pub(super) fn subquery_inputs(grammar: &Grammar, positions: &Positions) -> Vec<usize> {
    let mut inputs = Vec::new();
    for body in crate::skeleton::subquery_bodies(grammar) {
        let arguments = positions.of(body);
        let first = if grammar.is_once(body) {
            arguments.end - 1
        } else {
            arguments.start
        };
        inputs.extend(first..arguments.end);
    }
    for id in (0..grammar.nonterminals.len()).map(NonterminalId::new) {
        if grammar.is_guard(id) {
            inputs.push(positions.of(id).end - 1);
        }
    }
    inputs
}

/// The positions at which a value enters a recursive nonterminal that ends by handing it back, as in
/// `items(Seen, Seen) --> []`. Without the value, each category of a long list would hold a long
/// term with a hole at its far end, and be copied at each step.
fn accumulators(grammar: &Grammar, positions: &Positions) -> Vec<usize> {
    let mut is_recursive = vec![false; grammar.nonterminals.len()];
    let (mut has_term, mut is_returned) = (vec![false; positions.count()], Vec::new());
    for rule in &grammar.rules {
        let head = rule.head.nonterminal;
        is_recursive[head.index()] |= rule.head.arguments.len() > 1 && rule.has_call(head);
    }
    for rule in &grammar.rules {
        let head = &rule.head;
        if !is_recursive[head.nonterminal.index()] {
            continue;
        }
        let mut uses = vec![0_u32; rule.variables.len()];
        for term in &head.arguments {
            term.each_variable(&mut |at| uses[at.index()] += 1);
        }
        let is_last = !rule.has_call(head.nonterminal);
        for (position, term) in positions.of(head.nonterminal).zip(&head.arguments) {
            match term.as_variable() {
                Some(variable) if is_last && uses[variable.index()] > 1 => {
                    is_returned.push(position)
                }
                Some(_) => {}
                None => has_term[position] = true,
            }
        }
    }
    is_returned
        .into_iter()
        .filter(|&position| !has_term[position])
        .collect::<Vec<_>>()
}

/// The positions whose value may reach an input of a goal, in the rule or below it.
fn demanded(grammar: &Grammar, positions: &Positions) -> Vec<bool> {
    let mut demanded = vec![false; positions.count()];
    if grammar.goals.is_empty() && !grammar.has_regions {
        return demanded;
    }
    for position in subquery_inputs(grammar, positions) {
        demanded[position] = true;
    }
    let mut calls = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        for call in rule.calls() {
            calls.push((call.nonterminal.index(), index));
        }
    }
    let callers = Rows::new(grammar.nonterminals.len(), &calls);
    let mut pending = Worklist::full(grammar.rules.len());
    while let Some(index) = pending.pop() {
        let rule = &grammar.rules[index];
        let needed = needed_variables(grammar, positions, &demanded, rule);
        let is_needed = |variable: Variable| needed[variable.index()];
        let head = &rule.head;
        for (position, term) in positions.of(head.nonterminal).zip(&head.arguments) {
            if !demanded[position] && term.any_variable(&is_needed) {
                demanded[position] = true;
                pending.add(callers.row(head.nonterminal.index()));
            }
        }
    }
    demanded
}

fn needed_variables(
    grammar: &Grammar,
    positions: &Positions,
    demanded: &[bool],
    rule: &Rule,
) -> Vec<bool> {
    let mut needed = vec![false; rule.variables.len()];
    let mut need = |variable: Variable| needed[variable.index()] = true;
    for item in &rule.body {
        match item {
            Item::Goal(goal, arguments) => {
                let (inputs, _) = grammar.goals[goal.index()].kind.split(arguments);
                for term in inputs {
                    term.each_variable(&mut need);
                }
            }
            Item::Call(call) => {
                for (position, term) in positions.of(call.nonterminal).zip(&call.arguments) {
                    if demanded[position] {
                        term.each_variable(&mut need);
                    }
                }
            }
            Item::Indent(term) | Item::RegionStart([term, _]) => term.each_variable(&mut need),
            _ => {}
        }
    }
    needed
}

/// The arguments that a goal reads before anything in the grammar could have bound them. An entry
/// takes these from `bind`, so that its goals prune the search instead of waiting to the end.
pub fn entry_inputs(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut demanded: Vec<_> = (grammar.nonterminals.iter())
        .map(|nonterminal| vec![false; nonterminal.arity])
        .collect::<Vec<_>>();
    let mut has_changed = !grammar.goals.is_empty() || grammar.has_regions;
    while std::mem::take(&mut has_changed) {
        for rule in &grammar.rules {
            let (head, arguments) = (rule.head.nonterminal.index(), &rule.head.arguments);
            for (index, argument) in arguments.iter().enumerate() {
                // In `if(Label, …)`, a counter that has an argument of its own is only copied into a tree.
                let is_source = |variable| {
                    argument.as_variable().is_some()
                        || !arguments.contains(&RuleTerm::Variable(variable))
                };
                if !demanded[head][index]
                    && argument.any_variable(&|variable| {
                        is_source(variable) && is_read(grammar, rule, variable, &demanded)
                    })
                {
                    (demanded[head][index], has_changed) = (true, true);
                }
            }
        }
    }
    let inputs = |flags: &[bool]| {
        (0..flags.len())
            .filter(|&index| flags[index])
            .collect::<Vec<_>>()
    };
    (grammar.entries.iter())
        .map(|entry| inputs(&demanded[entry.index()]))
        .collect::<Vec<_>>()
}

fn is_read(grammar: &Grammar, rule: &Rule, variable: Variable, demanded: &[Vec<bool>]) -> bool {
    let mut is_input = false;
    for item in &rule.body {
        let has_it = |term: &RuleTerm| term.any_variable(&|other| other == variable);
        match (item, item.terms().iter().position(has_it)) {
            (_, None) => {}
            (Item::Call(call), Some(index)) => {
                return is_input || demanded[call.nonterminal.index()][index];
            }
            (Item::Goal(goal, terms), Some(index))
                if index < grammar.goals[goal.index()].kind.split(terms).0.len() =>
            {
                is_input = true;
            }
            (Item::RegionStart(_), Some(0)) => return true,
            _ => return false,
        }
    }
    is_input
}
