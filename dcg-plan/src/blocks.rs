//! The loop of an `indented`, with no choice on each line.
//!
//! The next symbol cannot tell one more item from the end of the block, since the next line of an
//! outer block starts alike. But where all that can follow a block is `aligned` with an outer one,
//! a line with the block's own white space can only go on with the block.
//!
//! In: the functions of a plan. Out: in each such loop, both arms are guarded by that white space.

use crate::Lookahead;
use crate::program::{Arm, End, Function, Register, Step};
use dcg_grammar::{GoalKind, Grammar, Item, graph, skeleton};

pub(crate) fn guard(functions: &mut [Function], source: &Grammar) {
    if source.layout_rule().is_none() {
        return;
    }
    let is_exact = exact_loops(source);
    for function in functions {
        let is_at_start = (function.body.steps.iter())
            .all(|step| matches!(step, Step::Position(_) | Step::LastEnd(_)));
        if is_at_start
            && is_exact.get(function.written.index()) == Some(&true)
            && let End::Branch(branch) = &mut function.body.end
            && let [turn, exit] = &mut branch.arms[..]
            && let Some(blanks) = tested(turn)
        {
            for (arm, goes_on) in [(turn, true), (exit, false)] {
                arm.block.steps.insert(0, Step::InBlock(blanks, goes_on));
                arm.guards = 1;
            }
            (branch.contested, branch.probe) = (Lookahead::default(), Vec::new());
        }
    }
}

/// The register that an arm starts by comparing the line's white space with.
fn tested(arm: &Arm) -> Option<Register> {
    let [Step::Indent(found), Step::Unify(left, right), ..] = &arm.block.steps[..] else {
        return None;
    };
    [*left, right.as_variable()?]
        .into_iter()
        .find(|register| register != found)
}

/// Whether each nonterminal is the loop of an `indented` that no line of its own can follow.
fn exact_loops(grammar: &Grammar) -> Vec<bool> {
    let (count, nullable) = (grammar.nonterminals.len(), skeleton::nullable(grammar));
    let is_deeper = |item: &Item| matches!(item, Item::Goal(goal, _) if grammar.goals[goal.index()].kind == GoalKind::Deeper);
    // The calls that these items can start with, and what stops the search for more.
    let start = |items: &[Item]| {
        let mut calls = Vec::new();
        for (index, item) in items.iter().enumerate() {
            match item {
                Item::Indent(_) if !items.get(index + 1).is_some_and(is_deeper) => {
                    return (calls, Stop::Aligned);
                }
                Item::Call(call) => {
                    calls.push(call.nonterminal.index());
                    if !item.is_nullable(&nullable) {
                        return (calls, Stop::Call);
                    }
                }
                Item::Goal(..) | Item::SpanStart(_) | Item::SpanEnd(_) => {}
                _ => return (calls, Stop::Unaligned),
            }
        }
        (calls, Stop::End)
    };

    // One graph of "may start unaligned" and, after those nodes, "may be followed by something unaligned".
    let mut edges = vec![Vec::new(); 2 * count];
    let mut roots: Vec<usize> = (skeleton::subqueries(grammar).iter())
        .map(|body| count + body.index())
        .collect();
    let mut firsts = vec![false; count];
    for rule in &grammar.rules {
        let head = rule.head.nonterminal.index();
        let mut add = |target: usize, items: &[Item], at_end: Option<usize>| {
            let (calls, stop) = start(items);
            roots.extend((stop == Stop::Unaligned).then_some(target));
            for source in calls
                .into_iter()
                .chain(at_end.filter(|_| stop == Stop::End))
            {
                edges[source].push(target);
            }
        };
        add(head, &rule.body, None);
        for (index, item) in rule.body.iter().enumerate() {
            if let Item::Call(call) = item {
                let callee = call.nonterminal.index();
                add(count + callee, &rule.body[index + 1..], Some(count + head));
                firsts[callee] |= index > 0 && is_deeper(&rule.body[index - 1]);
            }
        }
    }
    let is_unaligned = graph::reachable(&edges, roots);

    // The rule for the first item of a block ends with the loop over the others.
    let mut is_exact = vec![false; count];
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| firsts[rule.head.nonterminal.index()])
    {
        if let Some(rest) = rule
            .calls()
            .next_back()
            .map(|call| call.nonterminal.index())
        {
            is_exact[rest] = !is_unaligned[count + rest];
        }
    }
    is_exact
}

#[derive(PartialEq, Eq)]
enum Stop {
    Aligned,
    /// A terminal, a new block, or a mark after which the next terminal is elsewhere.
    Unaligned,
    /// A call that cannot be empty.
    Call,
    End,
}
