//! Which branches try their arms in the specified order of parses.
//!
//! In: the functions of a plan. Out: the same, with `is_in_order` set on each branch where every
//! parse through one arm precedes every parse through a later one. `first` need not go back to
//! such a branch, so a dangling `else` is settled in generated code.
//!
//! Parses are sorted by their leftmost derivations, in which a rule comes before its children.
//! Prefix merging and the left-corner transformation both match children first, and under such a
//! child the order is in doubt.

use crate::program::{Block, Branch, Completion, End, Function, FunctionId, Invoke};
use crate::traced::Traced;
use dcg_grammar::RuleId;
use std::collections::{BTreeMap, BTreeSet};

/// `sources` is the number of nonterminals before any transformation.
pub(crate) fn mark(
    functions: &mut BTreeMap<FunctionId, Function>,
    traced: &Traced,
    sources: usize,
) {
    let in_doubt = in_doubt(functions, sources);
    let rules = traced.rules_by_head();
    for (id, function) in functions {
        let nonterminal = function.nonterminal.index();
        let is_as_written =
            nonterminal < sources && rules[nonterminal].iter().all(|rule| rule.1.is_some());
        if is_as_written && !in_doubt.contains(id) {
            mark_block(&mut function.body);
        }
    }
}

/// The functions that can run before the rule of some ancestor is known.
fn in_doubt(functions: &BTreeMap<FunctionId, Function>, sources: usize) -> BTreeSet<FunctionId> {
    let is_derived = |call: &&Invoke| functions[&call.function].nonterminal.index() >= sources;
    let is_delayed = |completed: &[Completion]| completed.iter().any(|rule| rule.delayed > 0);
    let mut pending = Vec::new();
    for function in functions.values() {
        function.body.each(&mut |block| {
            let calls: Vec<&Invoke> = block.calls().collect();
            let is_open = match &block.end {
                End::Branch(_) => true,
                End::Return(completed, _) => is_delayed(completed),
                End::Jump(_) | End::Fail => false,
            };
            let doubted = if is_open || calls.iter().any(|call| is_delayed(&call.completed)) {
                calls.len()
            } else {
                calls.iter().rposition(is_derived).map_or(0, |at| at + 1)
            };
            pending.extend(calls[..doubted].iter().map(|call| call.function));
        });
    }
    let mut in_doubt = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if in_doubt.insert(id) {
            pending.extend(functions[&id].body.callees());
        }
    }
    in_doubt
}

/// Gives the least and the greatest rule of the function's own that the block can complete.
fn mark_block(block: &mut Block) -> Option<[RuleId; 2]> {
    match &mut block.end {
        End::Return(completed, _) => completed.last().map(|own| [own.rule; 2]),
        End::Jump(_) | End::Fail => None,
        End::Branch(branch) => {
            let arms = branch.arms.iter_mut();
            let bounds: Vec<_> = arms.map(|arm| mark_block(&mut arm.block)).collect();
            branch.is_in_order = rivals_ascend(branch, &bounds);
            (bounds.into_iter().flatten()).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        }
    }
}

fn rivals_ascend(branch: &Branch, bounds: &[Option<[RuleId; 2]>]) -> bool {
    let cases = branch.cases.iter().map(|(_, candidates)| candidates);
    cases.chain([&branch.otherwise]).all(|candidates| {
        let arms: BTreeSet<usize> = candidates.iter().map(|candidate| candidate.arm).collect();
        let rivals: Vec<_> = arms.into_iter().filter_map(|arm| bounds[arm]).collect();
        rivals.windows(2).all(|pair| pair[0][1] < pair[1][0])
    })
}
