//! A grammar in; out, the arguments that can reach a terminal, and the constants that are passed in them.

use super::terminals::Terminals;
use dcg_grammar::{
    Grammar, Item, Nonterminal, NonterminalId, NonterminalKind, RuleTerm, Terminal, graph,
};
use std::collections::HashSet;
use std::ops::Range;

/// For each nonterminal, in order, the positions of the arguments of which some part becomes the
/// value of a terminal `[X]`, directly or through calls. `None` where there is no such terminal.
pub(super) fn terminal_arguments(grammar: &Grammar) -> Option<Vec<Vec<usize>>> {
    let mut items = grammar.rules.iter().flat_map(|rule| &rule.body);
    items.find_map(|item| value_of_any(grammar, item))?;

    // The graph has a node for each argument of each nonterminal, then for each variable of each
    // rule. Its edges lead from a terminal back to whatever can supply its value.
    let mut sources: Vec<Vec<usize>> = Vec::new();
    let mut first_argument = Vec::new();
    for nonterminal in &grammar.nonterminals {
        first_argument.push(sources.len());
        sources.resize(sources.len() + nonterminal.arity, Vec::new());
    }
    let mut values = Vec::new();
    for rule in &grammar.rules {
        let first_variable = sources.len();
        sources.resize(first_variable + rule.variables.len(), Vec::new());
        let head = rule.head.nonterminal;
        for position in early_arguments(grammar, head) {
            let node = first_argument[head.index()] + position;
            rule.head.arguments[position].each_variable(&mut |variable| {
                sources[first_variable + variable.index()].push(node);
            });
        }
        for item in &rule.body {
            if let Some(RuleTerm::Variable(variable)) = value_of_any(grammar, item) {
                values.push(first_variable + variable.index());
            } else if let Some((callee, arguments)) = callee(grammar, item) {
                for (node, term) in (first_argument[callee.index()]..).zip(arguments) {
                    term.each_variable(&mut |variable| {
                        sources[node].push(first_variable + variable.index());
                    });
                }
            }
        }
    }
    let reaches = graph::reachable(&sources, values);
    let nonterminals = grammar.nonterminals.iter().zip(first_argument);
    let positions = nonterminals.map(|(nonterminal, first)| {
        (0..nonterminal.arity)
            .filter(|position| reaches[first + position])
            .collect()
    });
    Some(positions.collect())
}

/// The ground terms, and parts of terms, that calls have at these positions and that hold a terminal.
pub(super) fn constants<'g>(
    grammar: &'g Grammar,
    positions: &[Vec<usize>],
    terminals: &Terminals,
) -> HashSet<&'g RuleTerm> {
    let mut found = HashSet::new();
    let items = grammar.rules.iter().flat_map(|rule| &rule.body);
    for (callee, arguments) in items.filter_map(|item| callee(grammar, item)) {
        for &position in &positions[callee.index()] {
            let is_terminal = |term: &RuleTerm| terminals.matching(grammar, term).is_some();
            add_constants(&arguments[position], &is_terminal, &mut found);
        }
    }
    found
}

/// Returns whether the term holds a terminal, or `None` where it is not ground.
fn add_constants<'g>(
    term: &'g RuleTerm,
    is_terminal: &dyn Fn(&RuleTerm) -> bool,
    found: &mut HashSet<&'g RuleTerm>,
) -> Option<bool> {
    let mut holds_terminal = term.as_variable().is_none().then(|| is_terminal(term));
    if let RuleTerm::Compound(_, arguments) = term {
        for argument in arguments {
            let inner = add_constants(argument, is_terminal, found);
            holds_terminal = holds_terminal.zip(inner).map(|(this, that)| this || that);
        }
    }
    if holds_terminal? {
        found.insert(term);
    }
    holds_terminal
}

/// The arguments that a call may fix before a rule is chosen. Those of a `once`, but for its input,
/// are unified after its choice. A guard has none, since the engines need both of its rules.
fn early_arguments(grammar: &Grammar, id: NonterminalId) -> Range<usize> {
    let Nonterminal { arity, kind, .. } = *grammar.nonterminal(id);
    match kind {
        NonterminalKind::Guard(_) => 0..0,
        NonterminalKind::Once => arity.saturating_sub(1)..arity,
        _ => 0..arity,
    }
}

fn value_of_any<'g>(grammar: &Grammar, item: &'g Item) -> Option<&'g RuleTerm> {
    match item {
        Item::Terminal(id, value) if grammar.terminals[id.index()] == Terminal::Any => {
            value.as_ref()
        }
        _ => None,
    }
}

/// What a call, a `not` or a `peek` runs, and with which arguments.
fn callee<'g>(grammar: &Grammar, item: &'g Item) -> Option<(NonterminalId, &'g [RuleTerm])> {
    match item {
        Item::Call(call) => Some((call.nonterminal, &call.arguments)),
        _ => Some((grammar.predicate(item)?.0, &item.terms()[1..])),
    }
}
