//! The calls of a grammar in; out, for each rule, the calls that lead to it in a shortest sentence.
//!
//! Chance alone seldom gets to a rule that lies behind many choices.

use super::super::lengths::{CallId, Lengths, NEVER};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A call, and which of its ways answers it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice {
    pub call: CallId,
    pub way: usize,
}

pub(super) struct Routes {
    /// By call: the fewest terminals of a sentence outside it, and the choice that makes it there.
    contexts: Vec<(usize, Option<Choice>)>,
}

impl Routes {
    /// Dijkstra's algorithm, from the entry down.
    #[inline]
    pub fn new(lengths: &Lengths<'_>) -> Self {
        let mut contexts = vec![(NEVER, None); lengths.calls()];
        let mut pending = BinaryHeap::from([Reverse((0, CallId::ENTRY, None))]);
        while let Some(Reverse((outside, call, from))) = pending.pop() {
            if contexts[call.index()].0 != NEVER {
                continue;
            }
            contexts[call.index()] = (outside, from);
            for (index, way) in lengths.ways(call).iter().enumerate() {
                let total = way.shortest.saturating_add(outside);
                for &callee in lengths.callees(way).iter().filter(|_| total != NEVER) {
                    let choice = Some(Choice { call, way: index });
                    pending.push(Reverse((total - lengths.shortest(callee), callee, choice)));
                }
            }
        }
        Self { contexts }
    }

    /// The fewest terminals of a sentence that makes this choice.
    #[inline]
    pub fn shortest(&self, lengths: &Lengths<'_>, Choice { call, way }: Choice) -> usize {
        (self.contexts[call.index()].0).saturating_add(lengths.ways(call)[way].shortest)
    }

    /// The choices from the entry down to this one.
    #[inline]
    pub fn to(&self, last: Choice) -> Vec<Choice> {
        let up = std::iter::successors(Some(last), |choice| self.contexts[choice.call.index()].1);
        let mut route: Vec<Choice> = up.collect();
        route.reverse();
        route
    }
}
