//! The calls of a grammar in; out, how many terminals each is worth beyond its fewest.
//!
//! A call with a longest match is worth that. A recursive one could take any number, but a sentence
//! that is all white space or all digits tests little. So it is worth a part of the sentence that
//! grows with the number of rules below it: a JSON value all of it, and a run of digits very little.

use super::super::lengths::{CallId, Lengths, NEVER, Way};
use dcg_grammar::analysis::shortest;
use dcg_grammar::graph;

#[derive(Clone, Copy)]
enum Extent {
    /// The most terminals that it can match.
    Longest(usize),
    /// It reaches recursion, of which the richest has this many rules on a path down from it.
    Recursive(usize),
}

pub(super) struct Growth {
    /// By call.
    extents: Vec<Extent>,
    richest: usize,
}

impl Growth {
    #[inline]
    pub fn new(lengths: &Lengths<'_>) -> Self {
        let ways = |call: usize| {
            (lengths.ways(CallId::new(call)).iter()).filter(|way| way.shortest != NEVER)
        };
        let callees: Vec<Vec<usize>> = (0..lengths.calls())
            .map(|call| {
                ways(call)
                    .flat_map(|way| lengths.callees(way))
                    .map(|callee| callee.index())
                    .collect()
            })
            .collect();
        let components = graph::components(&callees);
        let mut extents = vec![Extent::Longest(0); callees.len()];
        let (mut rules_below, mut richest) = (vec![0; components.members.len()], 1);
        for (component, members) in components.members.iter().enumerate() {
            let called = || members.iter().flat_map(|&member| &callees[member]);
            let below = called()
                .map(|&callee| rules_below[components.of[callee]])
                .max();
            let own: usize = members.iter().map(|&member| ways(member).count()).sum();
            rules_below[component] = own + below.unwrap_or(0);
            let recursion = match components.cyclic[members[0]] {
                true => Some(rules_below[component]),
                false => (called().filter_map(|&callee| match extents[callee] {
                    Extent::Recursive(rules) => Some(rules),
                    Extent::Longest(_) => None,
                }))
                .max(),
            };
            let longest = |way: &Way<'_>| {
                let own = shortest::terminals(&way.rule.body);
                lengths
                    .callees(way)
                    .iter()
                    .fold(own, |sum, callee| match extents[callee.index()] {
                        Extent::Longest(length) => sum.saturating_add(length),
                        Extent::Recursive(_) => sum,
                    })
            };
            let extent = recursion.map_or_else(
                || Extent::Longest(ways(members[0]).map(longest).max().unwrap_or(0)),
                Extent::Recursive,
            );
            richest = richest.max(recursion.unwrap_or(0));
            for &member in members {
                extents[member] = extent;
            }
        }
        Self { extents, richest }
    }

    #[inline]
    pub fn longest(&self, call: CallId) -> Option<usize> {
        match self.extents[call.index()] {
            Extent::Longest(length) => Some(length),
            Extent::Recursive(_) => None,
        }
    }

    /// In a sentence that is to have `size` terminals.
    #[inline]
    pub fn of_call(&self, lengths: &Lengths<'_>, call: CallId, size: usize) -> usize {
        match self.extents[call.index()] {
            Extent::Longest(length) => length.saturating_sub(lengths.shortest(call)).min(size),
            Extent::Recursive(rules) => {
                let [size, rules, richest] = [size, rules, self.richest].map(|each| each as u128);
                1 + (size * rules * rules / (richest * richest)) as usize
            }
        }
    }

    #[inline]
    pub fn of_way(&self, lengths: &Lengths<'_>, way: &Way<'_>, size: usize) -> usize {
        let callees = lengths.callees(way).iter();
        callees
            .map(|&callee| self.of_call(lengths, callee, size))
            .sum()
    }
}
