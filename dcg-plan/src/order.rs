//! Which branches try their arms in the specified order of parses.
//!
//! In: functions whose branches say whether their own rules ascend. Out: the same, with
//! `is_in_order` left only where every parse through one arm precedes every parse through a later
//! one. `first` need not go back to such a branch, so a dangling `else` is settled on the spot.
//!
//! Parses are sorted by their leftmost derivations, in which a rule comes before its children.
//! Prefix merging and the left-corner transformation both match children first, and under such a
//! child the order is in doubt.

use crate::program::{Completion, End, Function, Invoke};
use dcg_grammar::graph;
use dcg_grammar::vectors::PushAll;

/// `is_derived` says of each function whether a transformation made it, and `is_whole` whether
/// each of its rules completes a written one.
pub(crate) fn mark(functions: &mut [Function], is_derived: &[bool], is_whole: &[bool]) {
    let in_doubt = in_doubt(functions, is_derived);
    for (index, function) in functions.iter_mut().enumerate() {
        let is_in_order = is_whole[index] && !is_derived[index] && !in_doubt[index];
        function.body.each_mut(&mut |block| {
            if let End::Branch(branch) = &mut block.end {
                branch.is_in_order &= is_in_order;
            }
        });
    }
}

/// The functions that can run before the rule of some ancestor is known. A subquery has none.
fn in_doubt(functions: &[Function], is_derived: &[bool]) -> Vec<bool> {
    let is_delayed = |completed: &[Completion]| completed.iter().any(|rule| rule.delayed > 0);
    let (mut roots, mut callees) = (Vec::new(), vec![Vec::new(); functions.len()]);
    for (function, callees) in functions.iter().zip(&mut callees) {
        function.body.each(&mut |block| {
            let calls: Vec<&Invoke> = block.calls();
            let is_open = match &block.end {
                End::Branch(_) => true,
                End::Return(completed, _) => is_delayed(completed),
                End::Jump(_) | End::Fail => false,
            };
            let doubted = if is_open || calls.iter().any(|call| is_delayed(&call.completed)) {
                calls.len()
            } else {
                let last = calls
                    .iter()
                    .rposition(|call| is_derived[call.function.index()]);
                last.map_or(0, |at| at + 1)
            };
            for (index, call) in calls.iter().enumerate() {
                if call.subquery.is_none() {
                    callees.push(call.function.index());
                    roots.push_some((index < doubted).then_some(call.function.index()));
                }
            }
        });
    }
    graph::reachable(&callees, roots)
}
