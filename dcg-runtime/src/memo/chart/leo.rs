//! Keeps right recursion linear, after Leo (1991).
//!
//! Leo's shortcut: exactly one item waits for this match of a nonterminal, and the nonterminal is that
//! item's last. So the match always completes the item, whose own match may complete another, and so
//! on. Such a *chain* is worked out once. From then on a match at its foot makes the node at its top
//! directly, and the nodes between are made only if that turns out to be part of a parse.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::states::{StateId, Target};
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::chart::Chart;
use crate::memo::chart::column::Found;
use crate::memo::chart::slots::Waiter;
use crate::memo::chart::watch::Event;
use crate::memo::forest::{EdgeId, LeoId, NodeId, ShortcutId, SlotId, Sppf};
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use dcg_grammar::RuleId;
use foldhash::HashMap;

/// One link of a chain: the waiting item's edge and rule, and the slot and category that it completes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoItem {
    before: Option<EdgeId>,
    rule: RuleId,
    slot: SlotId,
    category: Pattern,
    next: Option<LeoId>,
    /// The top of the chain; `None` if this item is the top.
    top: Option<LeoId>,
    /// The node that completes this item, in the column whose shortcuts were last expanded.
    foot: Option<NodeId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    foot: NodeId,
    chain: LeoId,
    next: Option<ShortcutId>,
}

/// The chain that starts from each category of each slot. Most slots have no more than one.
#[derive(Default)]
pub(crate) struct LeoIndex {
    first: Vec<Option<(Pattern, LeoId)>>,
    others: HashMap<(SlotId, Pattern), LeoId>,
}

impl LeoIndex {
    fn get(&self, slot: SlotId, category: Pattern) -> Option<LeoId> {
        match (*self.first.get(slot.index())?)? {
            (first, chain) if first == category => Some(chain),
            _ => self.others.get(&(slot, category)).copied(),
        }
    }

    fn insert(&mut self, slot: SlotId, category: Pattern, chain: LeoId) {
        self.first
            .resize(self.first.len().max(slot.index() + 1), None);
        match &mut self.first[slot.index()] {
            Some(_) => drop(self.others.insert((slot, category), chain)),
            first => *first = Some((category, chain)),
        }
    }
}

impl Held for LeoIndex {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.first)?;
        growth.map(&mut self.others)
    }
}

impl Chart<'_> {
    /// The link of a chain that a match of a right-recursive nonterminal starts, if just one of the
    /// slot's waiters takes it and is then complete.
    #[inline]
    fn step_up(
        &self,
        program: Program<'_>,
        slot: SlotId,
        takers: &[(Waiter, StateId)],
    ) -> Option<LeoItem> {
        let (&[(waiter, state)], states) = (takers, &self.automaton.states) else {
            return None;
        };
        let Target::Call(callee, _) = states.groups[waiter.group.index()].target else {
            return None;
        };
        if !program.is_right_recursive(callee) || Some(slot) == self.entry_slot {
            return None;
        }
        states.sole_ending(state).map(|item| LeoItem {
            before: waiter.edge,
            rule: item.rule,
            slot: waiter.origin,
            category: item.pattern,
            next: None,
            top: None,
            foot: None,
        })
    }

    /// Completes the top of a match's chain. False if it has none. The match must not be empty.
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
        let chains = &self.sppf.leo_items;
        let top = chains[chains[chain.index()].top.unwrap_or(chain).index()];
        let node = self.column.node(&mut self.sppf, top.slot, top.category);
        let newest = &mut self.sppf.nodes[node.index()].shortcuts;
        let (foot, next) = (found.node, *newest);
        let shortcut = Shortcut { foot, chain, next };
        *newest = Some(ShortcutId::push(&mut self.sppf.shortcuts, shortcut));
        Ok(true)
    }

    fn chain(
        &mut self,
        host: &mut Host<'_, '_>,
        mut slot: SlotId,
        mut category: Pattern,
    ) -> Result<Option<LeoId>, Exceeded> {
        let first_new = self.sppf.leo_items.len();
        let (mut first, mut last) = (None, None::<LeoId>);
        loop {
            host.budget.tick(self)?;
            let known = self.leo_index.get(slot, category);
            let id = if let Some(known) = known {
                known
            } else {
                self.find_takers(host, slot, category)?;
                let Some(step) = self.step_up(host.program, slot, &self.takers) else {
                    break;
                };
                let id = LeoId::push(&mut self.sppf.leo_items, step);
                self.leo_index.insert(slot, category, id);
                let link = [(slot, category), (step.slot, step.category)];
                self.report(host, Event::Links(link))?;
                (slot, category) = (step.slot, step.category);
                id
            };
            first = first.or(Some(id));
            if let Some(last) = last.replace(id) {
                self.sppf.leo_items[last.index()].next = Some(id);
            }
            if known.is_some() {
                break;
            }
        }
        let chains = &mut self.sppf.leo_items;
        let top = last.map(|last| chains[last.index()].top.unwrap_or(last));
        for step in &mut chains[first_new..] {
            step.top = top;
        }
        Ok(first)
    }
}

impl Sppf {
    /// Turns a node's shortcuts into ordinary endings, making the nodes that they passed over.
    #[inline]
    pub fn expand_shortcuts(&mut self, top: NodeId, budget: &mut Budget) -> Result<(), Exceeded> {
        let Some(first) = self.nodes[top.index()].shortcuts.take() else {
            return Ok(());
        };
        // A chain may pass through the foot of another shortcut, so all feet are marked first.
        let mut next = Some(first);
        while let Some(shortcut) = next.map(|id| self.shortcuts[id.index()]) {
            self.leo_items[shortcut.chain.index()].foot = Some(shortcut.foot);
            next = shortcut.next;
        }
        next = Some(first);
        while let Some(shortcut) = next.map(|id| self.shortcuts[id.index()]) {
            self.climb(shortcut, top, budget)?;
            next = shortcut.next;
        }
        Ok(())
    }

    /// Makes the nodes of a chain from its foot upwards, until it meets one that exists.
    fn climb(&mut self, from: Shortcut, top: NodeId, budget: &mut Budget) -> Result<(), Exceeded> {
        let end = self.nodes[top.index()].end;
        let (mut child, mut step) = (from.foot, self.leo_items[from.chain.index()]);
        loop {
            budget.tick(self)?;
            let edge = self.add_edge();
            self.add_link(edge, step.before, Some(child));
            let Some(next) = step.next else {
                self.add_ending(top, step.rule, Some(edge));
                return Ok(());
            };
            let made = self.leo_items[next.index()].foot;
            let made = made.filter(|node| self.nodes[node.index()].end == end);
            child = made.unwrap_or_else(|| self.add_node(step.slot, end));
            self.add_ending(child, step.rule, Some(edge));
            if made.is_some() {
                return Ok(());
            }
            self.leo_items[next.index()].foot = Some(child);
            step = self.leo_items[next.index()];
        }
    }
}
