//! Words the error for a second parse: the smallest stretch with two readings, and the first two.

use crate::error::Error;
use crate::limits::Exceeded;
use crate::memo::budget::Budget;
use crate::memo::forest::order::Order;
use crate::memo::forest::{NodeId, Sppf};
use crate::problem::Problem;
use crate::replay;
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{Grammar, NonterminalKind, RuleId};
use std::cmp::Reverse;

pub(crate) fn explain(
    problem: &Problem<'_>,
    sppf: &mut Sppf,
    budget: &mut Budget,
) -> Result<Option<Error>, Exceeded> {
    let nodes = smallest_ambiguous(problem.grammar, sppf, budget)?;
    let Some(node) = nodes.first().map(|node| sppf.nodes[node.index()]) else {
        return Ok(None);
    };
    let start = sppf.next_starts[sppf.starts[node.slot.index()] as usize];
    let end = sppf.positions[node.end as usize];
    let mut order = Order::new(nodes);
    let (Some(first), Some(second)) = (order.next(sppf, budget)?, order.next(sppf, budget)?) else {
        return Ok(None);
    };
    let place = (problem.input).place(start..end);
    Ok(Some(Error::ambiguous(
        place,
        readings(problem, [&first, &second], start)?,
    )))
}

/// The nodes of the call that has two derivations over the shortest stretch; of several such, the
/// leftmost and then the innermost. Failing that, the roots, which differ in skipped text alone.
fn smallest_ambiguous(
    grammar: &Grammar,
    sppf: &mut Sppf,
    budget: &mut Budget,
) -> Result<Vec<NodeId>, Exceeded> {
    let roots: Vec<NodeId> = sppf.roots.iter().map(|root| root.node).collect();
    if sppf.count(&roots, budget)? < 2 {
        return Ok(Vec::new());
    }
    let counts = &sppf.counts;
    let stretch = |id: &NodeId| {
        let node = sppf.nodes[id.index()];
        (node.slot, node.end)
    };
    // Other nonterminals are no nodes of a tree, and the user never named them.
    let is_written = |node: NodeId| {
        sppf.endings(node).next().is_some_and(|ending| {
            let head = grammar.rules[ending.rule.index()].head.nonterminal;
            grammar.nonterminal(head).kind == NonterminalKind::Written
        })
    };
    let mut used: Vec<NodeId> = (0..sppf.nodes.len())
        .map(NodeId::new)
        .filter(|&node| counts.of(node) > 0 && is_written(node))
        .collect();
    used.sort_by_key(stretch);
    let ranked = used
        .chunk_by(|a, b| stretch(a) == stretch(b))
        .filter_map(|nodes| {
            let (slot, end) = stretch(&nodes[0]);
            let start = sppf.starts[slot.index()];
            let readings = nodes.iter().map(|&node| counts.of(node));
            let readings = readings.fold(0, u128::saturating_add);
            (readings > 1).then_some(((end - start, start, readings, Reverse(slot)), nodes))
        });

    Ok(ranked.min().map_or(roots, |(_, nodes)| nodes.to_vec()))
}

/// Each reading as its answer and its tree, or by its rules too where those look the same.
fn readings(
    problem: &Problem<'_>,
    derivations: [&[RuleId]; 2],
    start: usize,
) -> Result<[String; 2], Exceeded> {
    let [first, second] = derivations.map(|derivation| reading(problem, derivation, start));
    let mut readings = [first?, second?];
    let fork = (derivations[0].iter().zip(derivations[1])).find(|(a, b)| a != b);
    if let Some((&a, &b)) = fork.filter(|_| readings[0] == readings[1]) {
        let numbers = [a, b].map(|rule| problem.grammar.rules[rule.index()].origin.number);
        for (index, reading) in readings.iter_mut().enumerate() {
            *reading += &match numbers {
                [a, b] if a != b => format!(", by rule {}", numbers[index]),
                [rule, _] => format!(", by {} choice in rule {rule}", ["one", "another"][index]),
            };
        }
    }
    Ok(readings)
}

fn reading(problem: &Problem<'_>, derivation: &[RuleId], start: usize) -> Result<String, Exceeded> {
    let tree = replay::tree(problem, derivation, start);
    let (solver, answer) = replay::solve(problem, derivation, start, &[])?;
    let head = &problem.grammar.rules[derivation[0].index()].head;
    let arity = problem
        .grammar
        .nonterminal(head.nonterminal)
        .written_arity();
    if arity == 0 {
        return Ok(tree.to_string());
    }
    let answer = Word::functor(answer.name(), arity).at(answer.index());
    Ok(format!("{}, as {tree}", Term::new(&solver.store, answer)))
}
