//! The graph-structured stack: for each call at each position, the items that wait for it to match.
//!
//! It is all that later columns need of earlier ones.

use crate::limits::Exceeded;
use crate::memo::automaton::states::{CallId, GroupId};
use crate::memo::budget::{Growth, Held};
use crate::memo::call_graph::CallAt;
use crate::memo::forest::{EdgeId, SlotId, WaiterId};

/// A group of items that started in the slot `origin`, and has read `edge` so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiter {
    pub group: GroupId,
    pub origin: SlotId,
    pub edge: Option<EdgeId>,
}

#[derive(Default)]
pub(crate) struct Slots {
    /// The newest waiter of each slot.
    newest: Vec<Option<WaiterId>>,
    /// Each waiter, with the one before it in its slot.
    waiters: Vec<(Waiter, Option<WaiterId>)>,
    /// The newest slot of each call.
    of_call: Vec<Option<SlotId>>,
    /// Slots from here on are those of the current column.
    first_here: usize,
    /// The call of each slot, where the chart has a watcher.
    pub watched: Vec<CallAt>,
}

impl Slots {
    pub fn start_column(&mut self) {
        self.first_here = self.newest.len();
    }

    /// The place of a slot among those of the current column, if it is one of them.
    #[inline]
    pub fn place_here(&self, slot: SlotId) -> Option<usize> {
        slot.index().checked_sub(self.first_here)
    }

    /// The slot of a call in the current column.
    #[inline]
    pub fn find(&self, call: CallId) -> Option<SlotId> {
        (*self.of_call.get(call.index())?).filter(|slot| slot.index() >= self.first_here)
    }

    #[inline]
    pub fn add(&mut self, call: CallId) -> SlotId {
        if self.of_call.len() <= call.index() {
            self.of_call.resize(call.index() + 1, None);
        }
        *self.of_call[call.index()].insert(SlotId::push(&mut self.newest, None))
    }

    /// A slot that [`find`](Self::find) does not give.
    pub fn add_unshared(&mut self) -> SlotId {
        SlotId::push(&mut self.newest, None)
    }

    #[inline]
    pub fn add_waiter(&mut self, slot: SlotId, waiter: Waiter) {
        let newest = &mut self.newest[slot.index()];
        *newest = Some(WaiterId::push(&mut self.waiters, (waiter, *newest)));
    }

    #[inline]
    pub fn newest(&self, slot: SlotId) -> Option<WaiterId> {
        self.newest[slot.index()]
    }

    /// A waiter, and the one before it in its slot.
    #[inline]
    pub fn waiter(&self, id: WaiterId) -> (Waiter, Option<WaiterId>) {
        self.waiters[id.index()]
    }

    pub fn count(&self) -> usize {
        self.newest.len()
    }

    pub fn size(&self) -> usize {
        self.newest.len() + self.waiters.len() + self.of_call.len()
    }

    /// Keeps the slots in `live`, which are renumbered, and those that their waiters came from.
    pub fn retain<'s>(
        &mut self,
        live: impl Iterator<Item = &'s mut SlotId>,
    ) -> Result<(), Exceeded> {
        let (mut kept, mut renamed, mut order) = (Self::default(), Vec::new(), Vec::new());
        (renamed.try_reserve_exact(self.newest.len()))
            .and(order.try_reserve_exact(self.newest.len()))
            .and(kept.newest.try_reserve_exact(self.newest.len()))
            .and(kept.waiters.try_reserve_exact(self.waiters.len()))
            .or(Err(Exceeded::Allocation))?;
        renamed.resize(self.newest.len(), None);
        let mut keep = |slot: &mut SlotId, order: &mut Vec<SlotId>| {
            *slot = *renamed[slot.index()].get_or_insert_with(|| SlotId::push(order, *slot));
        };
        for slot in live {
            keep(slot, &mut order);
        }
        while let Some(&old) = order.get(kept.newest.len()) {
            let slot = SlotId::push(&mut kept.newest, None);
            let mut next = self.newest(old);
            while let Some((mut waiter, before)) = next.map(|id| self.waiter(id)) {
                keep(&mut waiter.origin, &mut order);
                kept.add_waiter(slot, waiter);
                next = before;
            }
        }
        *self = kept;
        Ok(())
    }
}

impl Held for Slots {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.newest)?;
        growth.vector(&mut self.waiters)?;
        growth.vector(&mut self.watched)?;
        growth.vector(&mut self.of_call)
    }
}
