//! The match of a `once` in; out, the paths that were tried before it, as items of the chart.
//!
//! In `once(many(item))`, an item that breaks off leaves a shorter match, and the parse then fails at
//! that item's start. The real error is inside it. So a chart that explains an error also reads the
//! body as an ordinary call, in which each call of the match's derivation has only its rules up to the
//! one that was taken. Paths that the `once` has cut off stay out, and no new match can arise.

use super::Chart;
use super::column::Active;
use super::slots::Waiter;
use crate::limits::Exceeded;
use crate::memo::automaton::states::{CallId, StateId};
use crate::memo::forest::SlotId;
use crate::memo::host::Host;
use dcg_grammar::RuleId;
use foldhash::HashMap;

#[derive(Default)]
pub(crate) struct OnceMatches {
    /// The derivations, end to end and each in preorder.
    nodes: Vec<Node>,
    /// The root of each, by its place in `Sppf::first_matches`.
    roots: HashMap<usize, usize>,
    /// The slot of a node's call in the current column.
    slots: HashMap<(usize, CallId), SlotId>,
    /// The node that each of those slots stands for, in whichever column.
    node_of: HashMap<SlotId, usize>,
    /// The state of a call's rules up to one of them.
    starts: HashMap<(CallId, RuleId), Option<StateId>>,
}

#[derive(Clone, Copy)]
struct Node {
    rule: RuleId,
    /// The index past its last descendant.
    end: usize,
}

impl OnceMatches {
    pub fn start_column(&mut self) {
        if !self.slots.is_empty() {
            self.slots = HashMap::default();
        }
    }

    /// An inner `once` is a leaf: it stands in the derivation as a reference, which is no rule.
    fn add(&mut self, host: &Host<'_, '_>, derivation: &[RuleId]) -> usize {
        let root = self.nodes.len();
        (self.nodes).extend(derivation.iter().map(|&rule| Node { rule, end: 0 }));
        for index in (root..self.nodes.len()).rev() {
            let rule = (host.program.grammar.rules).get(self.nodes[index].rule.index());
            let calls = rule.into_iter().flat_map(|rule| rule.calls());
            self.nodes[index].end = calls.fold(index + 1, |child, _| self.nodes[child].end);
        }
        root
    }
}

impl Chart<'_> {
    /// Makes a waiter of a `once` wait for the paths up to its match, too.
    pub(super) fn wait_for_earlier_paths(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        call: CallId,
        derivation: usize,
    ) -> Result<(), Exceeded> {
        let matches = &mut self.notes.get_or_insert_default().once;
        let root = match matches.roots.get(&derivation) {
            Some(&root) => root,
            None => matches.add(host, &self.sppf.first_matches[derivation]),
        };
        matches.roots.insert(derivation, root);
        self.wait_for_node(host, waiter, call, root)
    }

    /// The node of a match that a waiter's call stands for, if the waiter is on the way of that match.
    pub(super) fn awaited_node(&mut self, host: &Host<'_, '_>, waiter: Waiter) -> Option<usize> {
        let matches = &self.notes.as_ref()?.once;
        let parent = *matches.node_of.get(&waiter.origin)?;
        let states = &self.automaton.states;
        let items = states.groups[waiter.group.index()].items.of(&states.items);
        let item = *(items.iter()).find(|item| item.rule == matches.nodes[parent].rule)?;
        let (read, _) = self.automaton.stepper.split_body(host.program, item);
        let calls = read.iter().filter_map(dcg_grammar::Item::as_call);
        Some(calls.fold(parent + 1, |child, _| matches.nodes[child].end))
    }

    pub(super) fn wait_for_node(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        call: CallId,
        node: usize,
    ) -> Result<(), Exceeded> {
        if let Some(&slot) = self.notes().once.slots.get(&(node, call)) {
            return self.wait_in(host, waiter, slot);
        }
        let last = self.notes().once.nodes[node].rule;
        let state = match self.notes().once.starts.get(&(call, last)) {
            Some(&state) => state,
            None => self.automaton.start_up_to(host, call, last)?,
        };
        self.notes().once.starts.insert((call, last), state);
        let Some(state) = state else { return Ok(()) };
        let (origin, edge) = (self.slots.add_unshared(), None);
        self.open_slot();
        self.column.actives.push(Active {
            state,
            origin,
            edge,
        });
        let matches = &mut self.notes().once;
        matches.slots.insert((node, call), origin);
        matches.node_of.insert(origin, node);
        self.wait_in(host, waiter, origin)
    }
}
