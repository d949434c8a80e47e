//! The derivation that a search followed, in the rules as written.
//!
//! The transformed grammar completes the written rules in postorder, with two exceptions. Empty
//! items before a left corner come after it, and a loop completes each turn's rule around a hole,
//! which the next turn fills.

use super::search::Effort;
use super::{Machine, stack};
use crate::term::Word;
use dcg_grammar::vectors::PushAll;
use dcg_grammar::{Grammar, RuleId};
use dcg_plan::Completion;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Completed(Completion),
    /// The start of a call that may be handed over, by the header of its frame.
    Called(Word),
}

impl Machine<'_> {
    #[inline]
    pub(super) fn is_tracing(&self) -> bool {
        self.effort == Effort::Retrace
    }

    /// Notes that rules have been matched, each with its number of delayed calls.
    #[inline]
    pub fn complete(&mut self, rules: &[(u32, u32)]) {
        if self.is_tracing() {
            self.record(rules, None);
        }
    }

    /// As [`complete`](Self::complete), before a call that the memoising engine could answer.
    #[inline]
    pub fn complete_and_call(&mut self, rules: &[(u32, u32)], label: u32, at: usize) {
        if self.is_tracing() {
            self.record(rules, Some(stack::header(label, at)));
        }
    }

    #[cold]
    #[inline(never)]
    fn record(&mut self, rules: &[(u32, u32)], call: Option<Word>) {
        let trace = &mut self.trace;
        for &(rule, delayed) in rules {
            trace.push(Event::Completed(Completion {
                rule: RuleId(rule),
                delayed,
            }));
        }
        // The hole that a loop starts with is a part of its call.
        let is_loop = rules
            .last()
            .is_some_and(|last| last.0 == Completion::HOLE.rule.0);
        if let Some(header) = call {
            trace.insert(trace.len() - usize::from(is_loop), Event::Called(header));
        }
    }

    #[inline]
    pub(super) fn traced(&self) -> usize {
        self.trace.len()
    }

    #[inline]
    pub(super) fn untrace(&mut self, length: usize) {
        self.trace.truncate(length);
    }

    /// Forgets all since the start of the call that has this frame.
    pub(super) fn untrace_call(&mut self, header: Word) {
        let start = self
            .trace
            .iter()
            .rposition(|&event| event == Event::Called(header));
        self.untrace(start.unwrap_or(0));
    }

    /// Notes a leftmost derivation as if it had been searched for.
    pub(super) fn trace_derivation(&mut self, derivation: &[RuleId]) {
        if !self.is_tracing() {
            return;
        }
        let mut open: Vec<(RuleId, usize)> = Vec::new();
        for &rule in derivation {
            open.push((
                rule,
                self.problem.grammar.rules[rule.index()].calls().count(),
            ));
            while let Some((rule, _)) = open.pop_if(|(_, missing)| *missing == 0) {
                self.trace
                    .push(Event::Completed(Completion { rule, delayed: 0 }));
                if let Some((_, missing)) = open.last_mut() {
                    *missing -= 1;
                }
            }
        }
    }
}

/// The leftmost derivation, from the trace of a whole parse.
pub(super) fn derivation(grammar: &Grammar, trace: &[Event]) -> Vec<RuleId> {
    // Each node is a rule or a hole, with its children. Each root comes with its open hole.
    let (mut nodes, mut children) = (Vec::new(), Vec::new());
    let mut roots: Vec<(usize, Option<usize>)> = Vec::new();
    for event in trace {
        let &Event::Completed(completion) = event else {
            continue;
        };
        let (node, first_child) = (nodes.len(), children.len());
        if completion == Completion::HOLE {
            nodes.push((None, 0..0));
            roots.push((node, Some(node)));
        } else if completion == Completion::FILL {
            if let (Some((turn, next)), Some((_, open))) = (roots.pop(), roots.last_mut())
                && let Some(hole) = std::mem::replace(open, next)
            {
                children.push(turn);
                nodes[hole].1 = first_child..children.len();
            }
        } else {
            let first = roots.len() - grammar.rules[completion.rule.index()].calls().count();
            if completion.delayed > 0 {
                let corner = roots.remove(first);
                roots.insert(first + completion.delayed as usize, corner);
            }
            let open = roots[first..].last().and_then(|last| last.1);
            children.push_mapped(roots[first..].iter(), |root| root.0);
            roots.truncate(first);
            nodes.push((Some(completion.rule), first_child..children.len()));
            roots.push((node, open));
        }
    }
    let (mut derivation, mut pending) = (Vec::with_capacity(nodes.len()), vec![roots[0].0]);
    while let Some((rule, range)) = pending.pop().map(|node| &nodes[node]) {
        derivation.push_some(*rule);
        pending.push_mapped(range.clone().rev(), |child| children[child]);
    }
    derivation
}
