//! Fills the forest, left to right, one column for each position at which a terminal ends.
//!
//! Each call is made once at a position, and those who need it wait in its slot. Each category that
//! it finds over a stretch is handed to those waiters once, however many derivations it has. Nothing
//! is started or ended that the next piece of input rules out.

use super::Program;
use super::automaton::{Automaton, CallId, GroupId, StateId, Target};
use super::budget::{Growth, Held};
use super::forest::{ChainId, EdgeId, NodeId, Packed, Root, SlotId, WaiterId};
use super::host::Host;
use super::lookahead::{Look, Next};
use super::terms::Pattern;
use crate::grammar::TerminalId;
use crate::limits::Exceeded;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A state that started in the slot `origin` and has got as far as the current column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Active {
    pub state: StateId,
    pub origin: SlotId,
    /// `None` where it has read nothing yet.
    pub edge: Option<EdgeId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Waiter {
    pub group: GroupId,
    pub origin: SlotId,
    pub edge: Option<EdgeId>,
    next: Option<WaiterId>,
}

/// The call of the entry, and the arguments that the query binds.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub call: CallId,
    /// `None` where they contradict each other.
    pub bound: Option<Pattern>,
}

/// What is kept only until the next column starts.
#[derive(Default)]
pub(super) struct Column {
    number: u32,
    position: usize,
    /// The position past any skipped text.
    pub at: usize,
    look: Look,
    /// The states that terminals brought here, each with the edge before its terminal.
    arrivals: Vec<Active>,
    pub actives: Vec<Active>,
    found: Vec<(NodeId, Pattern)>,
    edges: FxHashMap<(StateId, SlotId), EdgeId>,
    nodes: FxHashMap<(SlotId, Pattern), NodeId>,
    pub first_slot: usize,
    /// For each slot of this column, the newest entry of `empties` plus one.
    newest_empty: Vec<usize>,
    /// The nodes over no input that have met their waiters, each with the entry before it.
    empties: Vec<(NodeId, Pattern, usize)>,
    pub entry_ends: Vec<(NodeId, Pattern)>,
}

pub(super) struct Chart<'a> {
    pub automaton: &'a mut Automaton,
    pub packed: Packed,
    pub column: Column,
    entry: Entry,
    pub entry_slot: Option<SlotId>,
    /// The newest waiter of each slot.
    waiting: Vec<Option<WaiterId>>,
    waiters: Vec<Waiter>,
    /// The newest slot of each call.
    slots: Vec<Option<SlotId>>,
    pub chain_index: FxHashMap<(SlotId, Pattern), ChainId>,
    /// Arrivals in later columns, by position.
    ahead: BinaryHeap<Reverse<(usize, Active)>>,
}

/// Clearing a table takes time in its capacity, so one wide column must not slow all the rest.
fn clear<K, V>(map: &mut FxHashMap<K, V>) {
    if map.capacity() > 1024 + 16 * map.len() {
        *map = FxHashMap::default();
    }
    map.clear();
}

impl<'a> Chart<'a> {
    pub fn new(automaton: &'a mut Automaton, entry: Entry) -> Self {
        Self {
            automaton,
            packed: Packed::default(),
            column: Column::default(),
            entry,
            entry_slot: None,
            waiting: Vec::new(),
            waiters: Vec::new(),
            slots: Vec::new(),
            chain_index: FxHashMap::default(),
            ahead: BinaryHeap::new(),
        }
    }

    /// Reads as far as any rule can. The last column is then the furthest one.
    pub fn fill(&mut self, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        let mut position = host.input.start;
        loop {
            let (at, next) = host.peek(position);
            let column = &mut self.column;
            (column.position, column.at) = (position, at);
            column.number = self.packed.positions.len() as u32;
            self.packed.positions.push(position);
            self.close(host, next)?;
            if next == Next::End {
                self.accept(host)?;
            }
            let Some(&Reverse((nearest, _))) = self.ahead.peek() else {
                return self.check(host);
            };
            position = nearest;
            self.column.arrivals.clear();
            while let Some(&Reverse((end, arrival))) = self.ahead.peek()
                && end == position
            {
                self.ahead.pop();
                self.column.arrivals.push(arrival);
            }
        }
    }

    /// Does all the work of the current column, given what comes after it.
    pub fn close(&mut self, host: &mut Host<'_, '_>, next: Next) -> Result<(), Exceeded> {
        let (program, column) = (host.program, &mut self.column);
        column.look = (self.automaton.looks).look(program.grammar, program.lookahead(), next);
        column.first_slot = self.waiting.len();
        column.actives.clear();
        column.newest_empty.clear();
        column.empties.clear();
        column.entry_ends.clear();
        clear(&mut column.edges);
        clear(&mut column.nodes);
        if column.number == 0 {
            self.entry_slot = self.predict(host, self.entry.call)?;
        }
        for index in 0..self.column.arrivals.len() {
            self.tick(host)?;
            let arrival = self.column.arrivals[index];
            self.reach(arrival.state, arrival.origin, arrival.edge, None);
        }
        let mut done = 0;
        loop {
            if let Some(&active) = self.column.actives.get(done) {
                done += 1;
                self.expand(host, active)?;
            } else if let Some((node, category)) = self.column.found.pop() {
                self.hand_over(host, node, category)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Ends, calls and scans all that a state's items ask for.
    #[inline]
    fn expand(&mut self, host: &mut Host<'_, '_>, active: Active) -> Result<(), Exceeded> {
        let (state, look) = (*self.automaton.state(active.state), self.column.look);
        host.budget
            .spend(state.complete.len() + state.groups.len() / 4);
        self.tick(host)?;
        if !state.complete.is_empty() && self.automaton.looks.may_end(look, state.head) {
            for index in state.complete.range() {
                let item = self.automaton.items[index];
                let node = self.node(active.origin, item.pattern);
                self.packed.add_ending(node, item.rule, active.edge);
            }
        }
        for index in state.groups.range() {
            let target = self.automaton.groups[index].target;
            if self.automaton.admits(look, target) {
                self.pursue(host, active, GroupId::new(index), target)?;
            }
        }
        for index in self.automaton.keyed(&state, look).range() {
            let target = self.automaton.groups[index].target;
            self.pursue(host, active, GroupId::new(index), target)?;
        }
        Ok(())
    }

    #[inline]
    fn pursue(
        &mut self,
        host: &mut Host<'_, '_>,
        active: Active,
        group: GroupId,
        target: Target,
    ) -> Result<(), Exceeded> {
        let waiter = Waiter {
            group,
            origin: active.origin,
            edge: active.edge,
            next: None,
        };
        let offset = match target {
            Target::Call(_, call) => return self.wait(host, waiter, call),
            Target::Scan(_, terminal) => return self.scan(host, waiter, terminal),
            Target::SpanStart => host.input.start_offset(self.column.at),
            Target::SpanEnd => host.input.end_offset(self.column.position),
            Target::Nothing => return Ok(()),
        };
        let terms = &mut self.automaton.stepper.terms;
        let offset = terms.int(offset as i64);
        let found = terms.pattern(&[offset], 0, false);
        self.resume(host, waiter, found, None)
    }

    #[inline]
    fn wait(
        &mut self,
        host: &mut Host<'_, '_>,
        mut waiter: Waiter,
        call: CallId,
    ) -> Result<(), Exceeded> {
        let slot = match self.slot_here(call) {
            Some(slot) => slot,
            None => match self.predict(host, call)? {
                Some(slot) => slot,
                None => return Ok(()),
            },
        };
        host.budget.spend(1);
        waiter.next = self.waiting[slot.index()];
        self.waiting[slot.index()] = Some(WaiterId::push(&mut self.waiters, waiter));
        let mut empty = self.column.newest_empty[slot.index() - self.column.first_slot];
        while let Some(index) = empty.checked_sub(1) {
            let (node, category, before) = self.column.empties[index];
            self.resume(host, waiter, category, Some(node))?;
            empty = before;
        }
        Ok(())
    }

    /// The slot of a call in this column.
    #[inline]
    pub fn slot_here(&self, call: CallId) -> Option<SlotId> {
        (*self.slots.get(call.index())?).filter(|slot| slot.index() >= self.column.first_slot)
    }

    /// Makes the slot of a call in this column, unless none of its rules can start.
    fn predict(
        &mut self,
        host: &mut Host<'_, '_>,
        call: CallId,
    ) -> Result<Option<SlotId>, Exceeded> {
        let Some(state) = self.automaton.start(host, call)? else {
            return Ok(None);
        };
        let origin = SlotId::push(&mut self.waiting, None);
        self.packed.starts.push(self.column.number);
        self.column.newest_empty.push(0);
        if self.slots.len() <= call.index() {
            self.slots.resize(call.index() + 1, None);
        }
        self.slots[call.index()] = Some(origin);
        let edge = None;
        self.column.actives.push(Active {
            state,
            origin,
            edge,
        });
        Ok(Some(origin))
    }

    fn scan(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        terminal: TerminalId,
    ) -> Result<(), Exceeded> {
        let at = self.column.at;
        if self.column.look.is_blind {
            return Ok(());
        }
        let Some(end) = host.scan(terminal, at) else {
            return Ok(());
        };
        let is_used = self.automaton.uses_value(host.program, waiter.group);
        let value = host.value(
            &mut self.automaton.stepper.terms,
            terminal,
            at..end,
            is_used,
        );
        if let Some(state) = self.automaton.advance(host, waiter.group, value)? {
            let Waiter { origin, edge, .. } = waiter;
            self.ahead.push(Reverse((
                end,
                Active {
                    state,
                    origin,
                    edge,
                },
            )));
        }
        Ok(())
    }

    /// The node of a slot's category that ends in this column.
    #[inline]
    pub fn node(&mut self, slot: SlotId, category: Pattern) -> NodeId {
        let column = &mut self.column;
        *column.nodes.entry((slot, category)).or_insert_with(|| {
            let node = self.packed.add_node(slot, column.number);
            column.found.push((node, category));
            node
        })
    }

    /// Gives a new node to the waiters of its slot.
    #[inline]
    fn hand_over(
        &mut self,
        host: &mut Host<'_, '_>,
        node: NodeId,
        category: Pattern,
    ) -> Result<(), Exceeded> {
        let slot = self.packed.nodes[node.index()].slot;
        let column = &mut self.column;
        if Some(slot) == self.entry_slot {
            column.entry_ends.push((node, category));
        }
        if let Some(index) = slot.index().checked_sub(column.first_slot) {
            (column.empties).push((node, category, column.newest_empty[index]));
            column.newest_empty[index] = column.empties.len();
        } else if self.sole_tail_waiter(host.program, slot).is_some()
            && self.take_shortcut(host, node, slot, category)?
        {
            return Ok(());
        }
        let mut next = self.waiting[slot.index()];
        while let Some(waiter) = next.map(|id| self.waiters[id.index()]) {
            self.resume(host, waiter, category, Some(node))?;
            next = waiter.next;
        }
        Ok(())
    }

    /// The waiter of a right-recursive nonterminal's slot, where nobody else needs its nodes.
    #[inline]
    pub fn sole_tail_waiter(&self, program: Program<'_>, slot: SlotId) -> Option<Waiter> {
        let waiter = self.waiters[self.waiting[slot.index()]?.index()];
        let is_sole = waiter.next.is_none() && Some(slot) != self.entry_slot;
        let is_tail = |target| matches!(target, Target::Call(callee, _) if program.is_right_recursive(callee));
        (is_sole && is_tail(self.automaton.groups[waiter.group.index()].target)).then_some(waiter)
    }

    #[inline]
    fn resume(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        found: Pattern,
        child: Option<NodeId>,
    ) -> Result<(), Exceeded> {
        if let Some(state) = self.automaton.advance(host, waiter.group, found)? {
            self.reach(state, waiter.origin, waiter.edge, child);
        }
        self.tick(host)
    }

    /// Records one more way for a state to get from `origin` to this column.
    #[inline]
    fn reach(
        &mut self,
        state: StateId,
        origin: SlotId,
        before: Option<EdgeId>,
        child: Option<NodeId>,
    ) {
        let column = &mut self.column;
        if !self.automaton.is_viable(state, column.look) {
            return;
        }
        let edge = *column.edges.entry((state, origin)).or_insert_with(|| {
            let id = self.packed.add_edge();
            let edge = Some(id);
            column.actives.push(Active {
                state,
                origin,
                edge,
            });
            id
        });
        self.packed.add_link(edge, before, child);
    }

    /// Makes roots of the entry's nodes that end in this column and fit what the query binds.
    pub fn accept(&mut self, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        let Some(bound) = self.entry.bound else {
            return Ok(());
        };
        for &(node, category) in &self.column.entry_ends {
            let fit = (self.automaton.stepper).accept(host, bound, category)?;
            (self.packed.roots).extend(fit.map(|is_faulted| Root { node, is_faulted }));
        }
        Ok(())
    }

    #[inline]
    pub fn tick(&mut self, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        host.budget.tick(self)
    }

    pub fn check(&mut self, host: &mut Host<'_, '_>) -> Result<(), Exceeded> {
        host.budget.survey(self)
    }
}

impl Held for Chart<'_> {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        self.automaton.survey(growth)?;
        self.packed.survey(growth)?;
        growth.vector(&mut self.waiting)?;
        growth.vector(&mut self.waiters)?;
        growth.vector(&mut self.slots)?;
        growth.map(&mut self.chain_index)?;
        let column = &mut self.column;
        growth.vector(&mut column.actives)?;
        growth.vector(&mut column.found)?;
        growth.vector(&mut column.empties)?;
        growth.map(&mut column.edges)?;
        growth.map(&mut column.nodes)?;
        growth.heap(&mut self.ahead)
    }
}
