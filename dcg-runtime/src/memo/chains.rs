//! Keeps right recursion linear, after Leo (1991).
//!
//! Where just one waiter of a slot takes a category, and can then only end, a node of that category
//! always makes the same node of the waiter's slot. A *chain* is a run of such steps. It is worked
//! out once, and from then on a node at its foot goes straight to its top by a *shortcut*. The nodes
//! between are made only for the shortcuts that turn out to be part of a parse.

use super::Program;
use super::budget::{Budget, Growth, Held};
use super::chart::Chart;
use super::column::Found;
use super::forest::{ChainId, EdgeId, NodeId, Packed, ShortcutId, SlotId};
use super::host::Host;
use super::slots::Waiter;
use super::states::{StateId, Target};
use super::terms::Pattern;
use crate::grammar::RuleId;
use crate::limits::Exceeded;
use rustc_hash::FxHashMap;

/// One step up: the waiter's edge and rule, and the category that they make in its slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    before: Option<EdgeId>,
    rule: RuleId,
    slot: SlotId,
    category: Pattern,
    next: Option<ChainId>,
    /// The last step, where this is not it.
    top: Option<ChainId>,
    /// The node that this step starts from, in the column that was last spelled out.
    foot: Option<NodeId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    foot: NodeId,
    chain: ChainId,
    next: Option<ShortcutId>,
}

/// The chain that starts from each category of each slot. Most slots have no more than one.
#[derive(Default)]
pub(super) struct ChainIndex {
    first: Vec<Option<(Pattern, ChainId)>>,
    others: FxHashMap<(SlotId, Pattern), ChainId>,
}

impl ChainIndex {
    fn get(&self, slot: SlotId, category: Pattern) -> Option<ChainId> {
        match (*self.first.get(slot.index())?)? {
            (first, chain) if first == category => Some(chain),
            _ => self.others.get(&(slot, category)).copied(),
        }
    }

    fn insert(&mut self, slot: SlotId, category: Pattern, chain: ChainId) {
        self.first
            .resize(self.first.len().max(slot.index() + 1), None);
        match &mut self.first[slot.index()] {
            Some(_) => drop(self.others.insert((slot, category), chain)),
            first => *first = Some((category, chain)),
        }
    }
}

impl Held for ChainIndex {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.first)?;
        growth.map(&mut self.others)
    }
}

impl Chart<'_> {
    /// The step up from a node of a right-recursive nonterminal, given all who take that node.
    #[inline]
    fn step_up(
        &self,
        program: Program<'_>,
        slot: SlotId,
        takers: &[(Waiter, StateId)],
    ) -> Option<Chain> {
        let (&[(waiter, state)], states) = (takers, &self.automaton.states) else {
            return None;
        };
        let Target::Call(callee, _) = states.groups[waiter.group.index()].target else {
            return None;
        };
        if !program.is_right_recursive(callee) || Some(slot) == self.entry_slot {
            return None;
        }
        states.sole_ending(state).map(|item| Chain {
            before: waiter.edge,
            rule: item.rule,
            slot: waiter.origin,
            category: item.pattern,
            next: None,
            top: None,
            foot: None,
        })
    }

    /// Takes a node of an earlier column's slot to the top of its chain, if it has one.
    #[inline]
    pub fn take_shortcut(
        &mut self,
        host: &mut Host<'_, '_>,
        found: Found,
    ) -> Result<bool, Exceeded> {
        if self
            .step_up(host.program, found.slot, &self.takers)
            .is_none()
        {
            return Ok(false);
        }
        let Some(chain) = self.chain(host, found.slot, found.category)? else {
            return Ok(false);
        };
        let chains = &self.packed.chains;
        let top = chains[chains[chain.index()].top.unwrap_or(chain).index()];
        let node = self.column.node(&mut self.packed, top.slot, top.category);
        let newest = &mut self.packed.nodes[node.index()].shortcuts;
        let (foot, next) = (found.node, *newest);
        let shortcut = Shortcut { foot, chain, next };
        *newest = Some(ShortcutId::push(&mut self.packed.shortcuts, shortcut));
        Ok(true)
    }

    fn chain(
        &mut self,
        host: &mut Host<'_, '_>,
        mut slot: SlotId,
        mut category: Pattern,
    ) -> Result<Option<ChainId>, Exceeded> {
        let first_new = self.packed.chains.len();
        let (mut first, mut last) = (None, None::<ChainId>);
        loop {
            host.budget.tick(self)?;
            let known = self.chain_index.get(slot, category);
            let id = if let Some(known) = known {
                known
            } else {
                self.find_takers(host, slot, category)?;
                let Some(step) = self.step_up(host.program, slot, &self.takers) else {
                    break;
                };
                let id = ChainId::push(&mut self.packed.chains, step);
                self.chain_index.insert(slot, category, id);
                (slot, category) = (step.slot, step.category);
                id
            };
            first = first.or(Some(id));
            if let Some(last) = last.replace(id) {
                self.packed.chains[last.index()].next = Some(id);
            }
            if known.is_some() {
                break;
            }
        }
        let chains = &mut self.packed.chains;
        let top = last.map(|last| chains[last.index()].top.unwrap_or(last));
        (chains[first_new..].iter_mut()).for_each(|step| step.top = top);
        Ok(first)
    }
}

impl Packed {
    /// Turns a node's shortcuts into ordinary endings, making the nodes that they passed over.
    #[inline]
    pub fn spell_out(&mut self, top: NodeId, budget: &mut Budget) -> Result<(), Exceeded> {
        let Some(first) = self.nodes[top.index()].shortcuts.take() else {
            return Ok(());
        };
        // A chain may pass through the foot of another shortcut, so all feet are marked first.
        let mut next = Some(first);
        while let Some(shortcut) = next.map(|id| self.shortcuts[id.index()]) {
            self.chains[shortcut.chain.index()].foot = Some(shortcut.foot);
            next = shortcut.next;
        }
        next = Some(first);
        while let Some(shortcut) = next.map(|id| self.shortcuts[id.index()]) {
            self.climb(shortcut, top, budget)?;
            next = shortcut.next;
        }
        Ok(())
    }

    /// Makes the nodes above a foot, up to the first that there already is.
    fn climb(&mut self, from: Shortcut, top: NodeId, budget: &mut Budget) -> Result<(), Exceeded> {
        let end = self.nodes[top.index()].end;
        let (mut child, mut step) = (from.foot, self.chains[from.chain.index()]);
        loop {
            budget.tick(self)?;
            let edge = self.add_edge();
            self.add_link(edge, step.before, Some(child));
            let Some(next) = step.next else {
                self.add_ending(top, step.rule, Some(edge));
                return Ok(());
            };
            let made = self.chains[next.index()].foot;
            let made = made.filter(|node| self.nodes[node.index()].end == end);
            child = made.unwrap_or_else(|| self.add_node(step.slot, end));
            self.add_ending(child, step.rule, Some(edge));
            if made.is_some() {
                return Ok(());
            }
            self.chains[next.index()].foot = Some(child);
            step = self.chains[next.index()];
        }
    }
}
