//! Words the error for a second parse: the smallest stretch with two readings, and the first two.

use crate::error::Error;
use crate::limits::Exceeded;
use crate::memo::budget::Budget;
use crate::memo::forest::order::Order;
use crate::memo::forest::{NodeId, Sppf};
use crate::problem::Problem;
use crate::replay;
use crate::term::Word;
use crate::tree::Tree;
use crate::value::Term;
use dcg_grammar::{Grammar, NonterminalKind, RuleId};
use std::cmp::Reverse;
use std::ops::Range;

pub(crate) fn explain(
    problem: &Problem<'_>,
    sppf: &mut Sppf,
    budget: &mut Budget,
) -> Result<Option<Error>, Exceeded> {
    // Repetitions and alternatives are no nodes of a tree, so a difference in one may not show.
    for is_written_only in [false, true] {
        let nodes = smallest_ambiguous(problem.grammar, sppf, is_written_only, budget)?;
        let Some(node) = nodes.first().map(|node| sppf.nodes[node.index()]) else {
            break;
        };
        let start = sppf.next_starts[sppf.starts[node.slot.index()] as usize];
        let end = sppf.positions[node.end as usize];
        let mut order = Order::new(nodes);
        let (Some(first), Some(second)) = (order.next(sppf, budget)?, order.next(sppf, budget)?)
        else {
            break;
        };
        let trees = [
            replay::subtree(problem, &first, start),
            replay::subtree(problem, &second, start),
        ];
        let is_whole = is_written_only || is_written(problem.grammar, first[0]);
        let (place, readings) = match difference(&trees, is_whole) {
            Some((offsets, readings)) => (problem.input.place_of_offsets(offsets), readings),
            None if is_whole => (
                problem.input.place(start..end),
                readings(problem, [&first, &second], start)?,
            ),
            None => continue,
        };
        return Ok(Some(Error::ambiguous(place, readings)));
    }
    Ok(None)
}

fn is_written(grammar: &Grammar, rule: RuleId) -> bool {
    grammar
        .nonterminal(grammar.rules[rule.index()].head.nonterminal)
        .kind
        == NonterminalKind::Written
}

/// The offsets of the children in which two uses of one rule differ, and those children. `None`
/// where they look alike, or where that is all of a node that can be shown `whole`.
fn difference(trees: &[Tree; 2], is_whole: bool) -> Option<(Range<usize>, [String; 2])> {
    let roots = [trees[0].root(), trees[1].root()];
    let (first, second): (Vec<_>, Vec<_>) =
        (roots[0].children().collect(), roots[1].children().collect());
    let (mut first, mut second) = (&first[..], &second[..]);
    while !first.is_empty() && first.first() == second.first() {
        (first, second) = (&first[1..], &second[1..]);
    }
    while !first.is_empty() && first.last() == second.last() {
        (first, second) = (&first[..first.len() - 1], &second[..second.len() - 1]);
    }
    let (mut offsets, mut readings) = (None::<Range<usize>>, [String::new(), String::new()]);
    for (nodes, reading) in [(first, 0), (second, 1)] {
        let reading = &mut readings[reading];
        for node in nodes {
            let Range { start, end } = node.range();
            offsets = Some(offsets.map_or(start..end, |known| {
                known.start.min(start)..known.end.max(end)
            }));
            *reading += &format!("{}{node}", if reading.is_empty() { "" } else { " " });
        }
    }
    let offsets = offsets?;
    let is_all = is_whole && (offsets == roots[0].range() || roots[0].rule() != roots[1].rule());
    (!is_all && readings[0] != readings[1] && !first.is_empty() && !second.is_empty())
        .then_some((offsets, readings))
}

/// The nodes of the call that has two derivations over the shortest stretch; of several such, the
/// leftmost and then the innermost. Failing that, the roots, which differ in skipped text alone.
fn smallest_ambiguous(
    grammar: &Grammar,
    sppf: &mut Sppf,
    is_written_only: bool,
    budget: &mut Budget,
) -> Result<Vec<NodeId>, Exceeded> {
    let roots: Vec<NodeId> = sppf.roots.iter().map(|root| root.node).collect();
    if sppf.count(&roots, budget)? < 2 {
        return Ok(Vec::new());
    }
    // A part cannot be replayed without the lengths of the regions around it.
    if grammar.has_regions {
        return Ok(roots);
    }
    let counts = &sppf.counts;
    let stretch = |id: &NodeId| {
        let node = sppf.nodes[id.index()];
        // The end of a rule with its own skips is in a later column at the same position.
        (node.slot.index(), sppf.positions[node.end as usize])
    };
    let is_wanted = |node: NodeId| {
        !is_written_only
            || sppf
                .endings(node)
                .next()
                .is_some_and(|ending| is_written(grammar, ending.rule))
    };
    let mut used: Vec<NodeId> = (0..sppf.nodes.len())
        .map(NodeId::new)
        // The node of a `once` bears its caller's slot, but is no reading of that call.
        .filter(|&node| {
            counts.of(node) > 0 && is_wanted(node) && !sppf.once_nodes.contains_key(&node)
        })
        .collect();
    used.sort_by_cached_key(stretch);
    let mut best = None;
    for nodes in used.chunk_by(|a, b| stretch(a) == stretch(b)) {
        let (slot, end) = (stretch(&nodes[0]).0, sppf.nodes[nodes[0].index()].end);
        let start = sppf.starts[slot];
        let readings = nodes
            .iter()
            .fold(0_u128, |sum, &node| sum.saturating_add(counts.of(node)));
        let rank = (end - start, start, readings, Reverse(slot));
        if readings > 1 && best.is_none_or(|(least, _)| rank < least) {
            best = Some((rank, nodes));
        }
    }
    Ok(best.map_or(roots, |(_, nodes)| nodes.to_vec()))
}

/// Each reading as its answer and its tree, or by its rules too where those look the same.
fn readings(
    problem: &Problem<'_>,
    derivations: [&[RuleId]; 2],
    start: usize,
) -> Result<[String; 2], Exceeded> {
    let [first, second] = derivations;
    let mut readings = [
        reading(problem, first, start)?,
        reading(problem, second, start)?,
    ];
    let fork = (0..first.len().min(second.len())).find(|&at| first[at] != second[at]);
    if let Some(at) = fork
        && readings[0] == readings[1]
    {
        let number = |rule: RuleId| problem.grammar.rules[rule.index()].origin.number;
        let (a, b) = (first[at], second[at]);
        let numbers = [number(a), number(b)];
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
    let tree = replay::subtree(problem, derivation, start);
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
