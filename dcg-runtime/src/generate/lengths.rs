//! The entry's bound arguments in; out, for each call that can follow from it, the rules that may
//! answer it and the fewest terminals that each can yield.
//!
//! A call is a nonterminal with what is [`Known`] of its arguments. All else is ignored,
//! so the lengths are never too high. Where a meaning is built from the meanings of
//! the parts they are exact, and the search goes straight to a shortest sentence.

use super::known::{Known, may_answer};
use crate::limits::Exceeded;
use crate::solver::{Solver, grow_ahead};
use crate::term::Word;
use dcg_grammar::analysis::shortest;
use dcg_grammar::{NonterminalId, Rule};
use std::collections::HashMap;
use std::ops::Range;

/// The length of what can yield nothing at all.
pub(super) const NEVER: usize = shortest::ENDLESS;
/// How many calls there may be for each cell of the bound values and for each nonterminal. Later
/// calls ignore their arguments.
const CALLS_PER_CELL: usize = 64;

dcg_grammar::id!(
    /// A nonterminal with what is known of its arguments.
    pub(super) CallId
);

impl CallId {
    pub const ENTRY: Self = Self(0);
}

/// A rule whose head may fit a call.
pub(super) struct Way<'g> {
    pub rule: &'g Rule,
    pub shortest: usize,
    head: CallId,
    callees: Range<usize>,
}

#[derive(Default)]
pub(super) struct Lengths<'g> {
    shortest: Vec<usize>,
    ways_of: Vec<Range<usize>>,
    ways: Vec<Way<'g>>,
    callees: Vec<CallId>,
}

type Key = (NonterminalId, Box<[Known]>);

impl<'g> Lengths<'g> {
    #[inline]
    pub fn new(
        solver: &mut Solver<'g>,
        entry: NonterminalId,
        goal: Word,
    ) -> Result<Self, Exceeded> {
        let store = &solver.store;
        let arguments = store
            .arguments(goal)
            .iter()
            .map(|&word| Known::of(store, word));
        let entry: Key = (entry, arguments.collect());
        let most_calls =
            CALLS_PER_CELL * (store.heap.cells.len() + solver.grammar.nonterminals.len());
        let rules = solver.grammar.rules_by_head();
        let mut ids = HashMap::from([(entry.clone(), CallId::ENTRY)]);
        let mut calls = vec![entry];
        let (mut lengths, mut frame) = (Self::default(), Vec::new());

        while let Some((nonterminal, arguments)) = calls.get(lengths.ways_of.len()).cloned() {
            let (head, first_way) = (CallId::new(lengths.ways_of.len()), lengths.ways.len());
            for &rule in &rules[nonterminal.index()] {
                if !may_answer(solver, rule, &arguments, &mut frame) {
                    continue;
                }
                if calls.len() > most_calls {
                    frame.fill(Known::Nothing);
                }
                let first_callee = lengths.callees.len();
                for call in rule.calls() {
                    let arguments = call
                        .arguments
                        .iter()
                        .map(|term| Known::of_term(term, &frame));
                    let key = (call.nonterminal, arguments.collect());
                    lengths
                        .callees
                        .push(*ids.entry(key).or_insert_with_key(|key| {
                            calls.push(key.clone());
                            CallId::new(calls.len() - 1)
                        }));
                }
                lengths.ways.push(Way {
                    rule,
                    shortest: shortest::terminals(&rule.body),
                    head,
                    callees: first_callee..lengths.callees.len(),
                });
            }
            lengths.ways_of.push(first_way..lengths.ways.len());
            solver.check(lengths.bytes_held() + 4 * size_of_val(calls.as_slice()))?;
            grow_ahead(&mut lengths.ways)?;
        }
        lengths.add_callees();
        Ok(lengths)
    }

    #[inline]
    fn add_callees(&mut self) {
        let ways = self.ways.iter().map(|way| {
            let callees = self.callees(way).iter().map(|callee| callee.index());
            (way.head.index(), way.shortest, callees)
        });
        let weights = shortest::lightest_derivations(self.ways_of.len(), ways);
        self.shortest = weights.of_heads;
        for (way, weight) in self.ways.iter_mut().zip(weights.of_rules) {
            way.shortest = weight;
        }
    }

    /// How many calls there are.
    #[inline]
    pub fn calls(&self) -> usize {
        self.ways_of.len()
    }

    #[inline]
    pub fn shortest(&self, call: CallId) -> usize {
        self.shortest[call.index()]
    }

    /// In the order of the rules.
    #[inline]
    pub fn ways(&self, call: CallId) -> &[Way<'g>] {
        &self.ways[self.ways_of[call.index()].clone()]
    }

    /// One for each call in the rule's body.
    #[inline]
    pub fn callees(&self, way: &Way<'_>) -> &[CallId] {
        &self.callees[way.callees.clone()]
    }

    #[inline]
    pub fn bytes_held(&self) -> usize {
        size_of_val(self.ways.as_slice())
            + size_of_val(self.ways_of.as_slice())
            + size_of_val(self.callees.as_slice())
    }
}
