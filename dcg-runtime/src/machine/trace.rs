//! The derivation that a search followed, in the rules as written.
//!
//! The transformed grammar completes the written rules in postorder, except that empty items
//! before a left corner come after it.

use super::Machine;
use dcg_grammar::{Grammar, RuleId};

/// A written rule has been matched.
#[derive(Clone, Copy)]
pub(super) struct Completion {
    rule: RuleId,
    /// How many of its first calls were matched after the next one, which is its left corner.
    delayed: u32,
}

impl Machine<'_> {
    /// Notes that rules have been matched, each with its number of delayed calls.
    #[inline]
    pub fn complete(&mut self, rules: &'static [(u32, u32)]) {
        if self.trace.is_some() {
            self.record(rules);
        }
    }

    #[cold]
    #[inline(never)]
    fn record(&mut self, rules: &[(u32, u32)]) {
        if let Some(trace) = &mut self.trace {
            trace.extend(rules.iter().map(|&(rule, delayed)| Completion {
                rule: RuleId(rule),
                delayed,
            }));
        }
    }
}

/// The leftmost derivation, from the trace of a whole parse.
pub(super) fn derivation(grammar: &Grammar, trace: &[Completion]) -> Vec<RuleId> {
    let (mut roots, mut children, mut bounds) = (Vec::new(), Vec::new(), vec![0]);
    for (node, completion) in trace.iter().enumerate() {
        let first = roots.len() - grammar.rules[completion.rule.index()].calls().count();
        if completion.delayed > 0 {
            roots[first..=first + completion.delayed as usize].rotate_left(1);
        }
        children.extend(roots.drain(first..));
        bounds.push(children.len());
        roots.push(node);
    }
    let mut derivation = Vec::with_capacity(trace.len());
    while let Some(node) = roots.pop() {
        derivation.push(trace[node].rule);
        roots.extend(children[bounds[node]..bounds[node + 1]].iter().rev());
    }
    derivation
}
