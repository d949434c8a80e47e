//! The column of an error in; out, whether the error is a second `#[nonassoc]` operator in a row.
//!
//! Precedence has become goals by now. An operator rule has just ended here, and another of the
//! same rank starts with what comes next. Had they been associative, the parse would have gone on.

use crate::memo::analysis::tables::Program;
use crate::memo::automaton::mismatch::is_symbol;
use crate::memo::chart::Chart;
use crate::problem::Problem;
use dcg_grammar::{Grammar, Item, Name, Rule, RuleTerm, skeleton};

pub(super) fn is_chained(problem: &Problem<'_>, program: Program<'_>, chart: &Chart<'_>) -> bool {
    let (grammar, states, mut ended) = (problem.grammar, &chart.automaton.states, Vec::new());
    for active in &chart.column.actives {
        for item in states.get(active.state).complete.of(&states.items) {
            let rule = &grammar.rules[item.rule.index()];
            // Only a non-associative or a right-associative rule reaches no further than its rank.
            if let Some(operator) = operator(grammar, rule)
                && rule.head.arguments.last() != Some(&RuleTerm::Int(operator.1 + 1))
                && !ended.contains(&operator)
            {
                ended.push(operator);
            }
        }
    }
    !ended.is_empty()
        && grammar.rules.iter().any(|rule| {
            operator(grammar, rule).is_some_and(|operator| ended.contains(&operator))
                && (rule.body.iter().position(is_symbol))
                    .is_some_and(|left| starts_at(problem, program, &rule.body[left + 1..], chart))
        })
}

/// The kind of expression and the rank of a rule that has a left operand.
fn operator(grammar: &Grammar, rule: &Rule) -> Option<(Name, i64)> {
    let head = grammar.nonterminal(rule.head.nonterminal);
    rule.body.iter().find_map(|item| match item {
        Item::Goal(goal, terms) if head.has_reach && grammar.goals[goal.index()].internal => {
            match terms[..] {
                [RuleTerm::Variable(_), RuleTerm::Int(rank)] => Some((head.name, rank)),
                _ => None,
            }
        }
        _ => None,
    })
}

/// Whether a terminal in the FIRST set of these items matches at the chart's column.
pub(super) fn starts_at(
    problem: &Problem<'_>,
    program: Program<'_>,
    items: &[Item],
    chart: &Chart<'_>,
) -> bool {
    let (grammar, at) = (problem.grammar, chart.column.at);
    let (mut pending, mut is_seen) = (vec![items], vec![false; grammar.nonterminals.len()]);
    while let Some(items) = pending.pop() {
        for item in skeleton::leading(items, program.lookahead().nullable()) {
            match item {
                Item::Terminal(terminal, _)
                    if (problem.input.scan(&problem.store, *terminal, at, &mut 0)).is_some() =>
                {
                    return true;
                }
                Item::Call(call) if !is_seen[call.nonterminal.index()] => {
                    is_seen[call.nonterminal.index()] = true;
                    for rule in program.rules_of(call.nonterminal) {
                        pending.push(&grammar.rules[rule.index()].body);
                    }
                }
                _ => {}
            }
        }
    }
    false
}
