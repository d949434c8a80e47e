//! Which functions count their calls and their depth.
//!
//! In: functions. Out: the same, where every cycle and every long chain of calls has one that is
//! metered. So the limits are tested, and the native stack is bounded, at little cost to the rest.

use crate::program::Function;
use dcg_grammar::graph;

/// The longest chain of calls in which no function is metered.
const MOST_UNMETERED_DEPTH: usize = 7;
/// The most calls that a function and its unmetered callees may hold, and not be metered.
const MOST_UNMETERED_CALLS: usize = 32;

pub(crate) fn mark(functions: &mut [Function]) {
    let callees: Vec<Vec<usize>> = (functions.iter())
        .map(|function| {
            function
                .body
                .calls()
                .iter()
                .map(|call| call.function.index())
                .collect()
        })
        .collect();
    // In postorder, a callee that has no height yet closes a cycle.
    let mut heights: Vec<Option<usize>> = vec![None; functions.len()];
    let mut calls = vec![0; functions.len()];
    for index in graph::postorder(&callees) {
        let mut height = 1;
        for &callee in &callees[index] {
            functions[callee].is_metered |= heights[callee].is_none();
            height = height.max(1 + heights[callee].unwrap_or(0));
            calls[index] += 1 + if functions[callee].is_metered {
                0
            } else {
                calls[callee]
            };
        }
        let function = &mut functions[index];
        function.is_metered |= height > MOST_UNMETERED_DEPTH || calls[index] > MOST_UNMETERED_CALLS;
        heights[index] = Some(if function.is_metered { 0 } else { height });
    }
}
