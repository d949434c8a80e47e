//! The proof behind `#![allow(bounded_cycles)]`.
//!
//! In: a grammar whose skeleton may have cycles. Out: a bound on how many rules a derivation nests
//! over one stretch of input, or nothing where the proof fails.
//!
//! Rules that nest over one stretch form a *chain*: in each, one call covers the stretch and its
//! siblings cover nothing. The proof climbs chains from the most general call, unifying each head
//! with the call in the rule above, and each sibling with an answer that it can give on no input.
//! It succeeds where every climb ends.
//!
//! Terms are cut off at some depth, so that there are finitely many heads. A cut term is more
//! general, which can only add chains. Where a cut may be to blame for a cycle, the proof starts
//! again with deeper terms. Goals are ignored, which also can only add chains.

mod cut;
mod empty_answers;

use crate::graph::{self, Components};
use crate::unify::{self, Effort, TooLarge};
use crate::{shape, skeleton};
use cut::Cut;
use dcg_grammar::{Call, Grammar, MOST_DEPTH, NonterminalId, Rule};
use empty_answers::EmptyAnswers;
use std::collections::HashMap;

/// The effort grows with the grammar, since a proof that fails may use all of it. The most takes
/// some seconds in an unoptimised build.
const LEAST_EFFORT: usize = 100_000;
const EFFORT_PER_RULE: usize = 5_000;
const MOST_EFFORT: usize = 20_000_000;

/// The value for [`Grammar::cycle_bound`], if the proof succeeds within its bound on effort.
pub fn prove(grammar: &Grammar) -> Option<u32> {
    let mut grammar = grammar.clone();
    skeleton::remove_useless(&mut grammar);
    let chains = Chains::new(&grammar);
    let mut effort = Effort(MOST_EFFORT.min(LEAST_EFFORT + EFFORT_PER_RULE * grammar.rules.len()));
    for depth in (0..=MOST_DEPTH.ilog2()).map(|doublings| 1 << doublings) {
        let mut cut = Cut::new(depth);
        if let Some(lengths) = chains.longest(&mut cut, &mut effort).ok()? {
            return Some(chains.bound(&lengths));
        }
        if !cut.has_lost_detail() {
            break;
        }
    }
    None
}

/// The chains of the skeleton.
struct Chains<'g> {
    grammar: &'g Grammar,
    /// From each head to the calls that can cover all of its input.
    below: Vec<Vec<usize>>,
    components: Components,
    /// The links on cycles: a rule, and which of its calls covers the input.
    cyclic_links: Vec<(&'g Rule, usize)>,
}

impl<'g> Chains<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let nullable = skeleton::nullable(grammar);
        let below = skeleton::call_graph(grammar, |body| shape::covering(body, &nullable));
        let components = graph::components(&below);
        let component = |call: &Call| components.of[call.nonterminal.index()];
        let mut cyclic_links = Vec::new();
        for rule in &grammar.rules {
            let covering = shape::covering(&rule.body, &nullable);
            let is_whole_body = covering.len() == rule.body.len();
            for (index, call) in rule.calls().enumerate() {
                let covers =
                    is_whole_body || !covering.is_empty() && !nullable[call.nonterminal.index()];
                if covers && component(call) == component(&rule.head) {
                    cyclic_links.push((rule, index));
                }
            }
        }
        Self {
            grammar,
            below,
            components,
            cyclic_links,
        }
    }

    /// The most links in a chain within each component, or `None` where a chain can repeat.
    fn longest(&self, cut: &mut Cut, effort: &mut Effort) -> Result<Option<Vec<u32>>, TooLarge> {
        let called = self.cyclic_links.iter().flat_map(|&(rule, covering)| {
            let calls = rule.calls().enumerate();
            calls.filter_map(move |(index, call)| (index != covering).then_some(call.nonterminal))
        });
        let empty_answers = EmptyAnswers::find(self.grammar, called, cut, effort)?;
        let mut above = vec![Vec::new(); self.grammar.nonterminals.len()];
        for &(rule, covering) in &self.cyclic_links {
            for link in empty_answers.remove_calls(rule, Some(covering), cut, effort)? {
                let callee = link.calls().next().map(|call| call.nonterminal);
                above[callee.expect("the covering call stays").index()].push(link);
            }
        }
        let mut climb = Climb {
            above: &above,
            lengths: HashMap::new(),
        };
        let mut longest = vec![0; self.components.members.len()];
        for index in (0..above.len()).filter(|&index| !above[index].is_empty()) {
            let start = shape::most_general(self.grammar, NonterminalId::new(index));
            let Some(length) = climb.longest_from(start, cut, effort)? else {
                return Ok(None);
            };
            let best = &mut longest[self.components.of[index]];
            *best = length.max(*best);
        }
        Ok(Some(longest))
    }

    /// A chain passes through each component at most once, and leaves it by one more rule.
    fn bound(&self, lengths: &[u32]) -> u32 {
        let (mut bounds, mut greatest) = (vec![0; lengths.len()], 0);
        for (component, members) in self.components.members.iter().enumerate() {
            let mut deepest = 0;
            for &member in members {
                for &callee in &self.below[member] {
                    deepest = deepest.max(bounds[self.components.of[callee]]);
                }
            }
            bounds[component] = lengths[component] + 1 + deepest;
            greatest = greatest.max(bounds[component]);
        }
        greatest
    }
}

/// A depth-first search of the heads that chains lead to.
struct Climb<'l> {
    /// For each nonterminal, the rules whose whole body is a call to it.
    above: &'l [Vec<Rule>],
    /// The longest chain upwards from each head; `None` while the search is still above it.
    lengths: HashMap<Call, Option<u32>>,
}

impl Climb<'_> {
    fn longest_from(
        &mut self,
        start: Rule,
        cut: &mut Cut,
        effort: &mut Effort,
    ) -> Result<Option<u32>, TooLarge> {
        let links_above = |fact: &Rule| self.above[fact.head.nonterminal.index()].iter();
        self.lengths.insert(start.head.clone(), None);
        let mut path = vec![(links_above(&start), start, 0)];
        let mut last_finished = 0;
        while let Some((links, fact, longest)) = path.last_mut() {
            let Some(link) = links.next() else {
                last_finished = *longest;
                self.lengths.insert(fact.head.clone(), Some(last_finished));
                path.pop();
                if let Some((.., longest)) = path.last_mut() {
                    *longest = (last_finished + 1).max(*longest);
                }
                continue;
            };
            let Some(next) = unify::unfold(link, 0, fact, effort)? else {
                continue;
            };
            let next = cut.apply(&next);
            match self.lengths.get(&next.head) {
                Some(None) => return Ok(None),
                Some(Some(length)) => *longest = (length + 1).max(*longest),
                None => {
                    self.lengths.insert(next.head.clone(), None);
                    path.push((links_above(&next), next, 0));
                }
            }
        }
        Ok(Some(last_finished))
    }
}
