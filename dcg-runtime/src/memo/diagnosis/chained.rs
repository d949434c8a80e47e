//! The column of an error in; out, whether the error is a second `#[nonassoc]` operator in a row.
//!
//! The rule of such an operator has just ended here, and another of its level goes on with what comes
//! next. Had they been associative, the parse would have gone on too.

use crate::memo::analysis::tables::Program;
use crate::memo::automaton::mismatch::is_symbol;
use crate::memo::chart::Chart;
use crate::memo::diagnosis::starts::Starts;
use crate::problem::Problem;
use dcg_grammar::Rule;

pub(super) fn is_chained(problem: &Problem<'_>, program: Program<'_>, chart: &Chart<'_>) -> bool {
    let (grammar, states) = (problem.grammar, &chart.automaton.states);
    // Operators meet only within one kind of expression.
    let operator = |rule: &Rule| {
        let name = grammar.nonterminal(rule.head.nonterminal).name;
        grammar
            .operator(rule)
            .map(|operator| (operator, (name, operator.level)))
    };
    let complete = (chart.column.actives.iter())
        .flat_map(|active| states.get(active.state).complete.of(&states.items));
    let operators = complete.filter_map(|item| operator(&grammar.rules[item.rule.index()]));
    let ended: Vec<_> = operators
        .filter_map(|(operator, level)| operator.forbids_chains.then_some(level))
        .collect();
    if ended.is_empty() {
        return false;
    }
    let starts = Starts::new(problem, program, chart.column.at);
    grammar.rules.iter().any(|rule| {
        operator(rule).is_some_and(|(_, level)| ended.contains(&level))
            && (rule.body.iter().position(is_symbol))
                .is_some_and(|left| starts.allows(&rule.body[left + 1..]))
    })
}
