//! A chart in; out, for each of its items, the fewest terminals that would finish the whole input.
//!
//! The first terminal of the shortest completion is the one that "must come". Arguments are ignored.

use crate::memo::analysis::spellings::ENDLESS;
use crate::memo::automaton::items::Item;
use crate::memo::automaton::states::GroupId;
use crate::memo::chart::slots::Waiter;
use crate::memo::chart::{Arrival, Chart};
use crate::memo::forest::SlotId;
use crate::memo::host::Host;

#[derive(Default)]
pub(super) struct Completions {
    /// For each slot: the fewest terminals that must follow its call, and the waiter that needs them.
    after: Vec<(u32, Option<Waiter>)>,
    /// For each group, once it is known: what [`Completions::shortest_item`] gives.
    items: Vec<Option<(Item, u32, u32)>>,
}

impl Completions {
    /// Takes in the slots that the chart has made since the last time.
    pub fn update(&mut self, chart: &mut Chart<'_>, host: &mut Host<'_, '_>) {
        let (mut first, count) = (self.after.len(), chart.slots.count());
        self.after.resize(count, (ENDLESS, None));
        if let Some(entry) = chart.entry_slot {
            self.after[entry.index()] = (0, None);
        }
        // A slot's waiters come from its own column or an earlier one, so columns settle in turn.
        while first < count {
            let places = &chart.notes().places[first..];
            let later = places
                .iter()
                .position(|at| at.called_at != places[0].called_at);
            let end = first + later.unwrap_or(places.len());
            while self.relax(chart, host, first..end) {}
            host.budget.spend(end - first);
            first = end;
        }
    }

    fn relax(
        &mut self,
        chart: &mut Chart<'_>,
        host: &mut Host<'_, '_>,
        slots: std::ops::Range<usize>,
    ) -> bool {
        let mut has_changed = false;
        for slot in slots {
            let mut next = chart.slots.newest(SlotId::new(slot));
            while let Some((waiter, before)) = next.map(|id| chart.slots.waiter(id)) {
                let (_, _, rest) = self.shortest_item(chart, host, waiter.group);
                let length = rest.saturating_add(self.after[waiter.origin.index()].0);
                if length < self.after[slot].0 {
                    self.after[slot] = (length, Some(waiter));
                    has_changed = true;
                }
                next = before;
            }
        }
        has_changed
    }

    /// The item of a group that is nearest its end, the length of what it waits for, and the length
    /// of the rest of its body.
    pub fn shortest_item(
        &mut self,
        chart: &mut Chart<'_>,
        host: &Host<'_, '_>,
        group: GroupId,
    ) -> (Item, u32, u32) {
        if let Some(&Some(known)) = self.items.get(group.index()) {
            return known;
        }
        let (automaton, spellings) = (&mut *chart.automaton, host.program.spellings());
        let items = automaton.states.groups[group.index()].items;
        let items = items.of(&automaton.states.items);
        let mut best = (items[0], ENDLESS, ENDLESS);
        for &item in items {
            let (_, ahead) = automaton.stepper.split_body(host.program, item);
            let (next, rest) = ahead.split_at(ahead.len().min(1));
            if spellings.length(rest) < best.2 {
                best = (item, spellings.length(next), spellings.length(rest));
            }
        }
        (self.items).resize(self.items.len().max(group.index() + 1), None);
        *self.items[group.index()].insert(best)
    }

    /// The length of the shortest completion that starts with what a group waits for.
    pub fn through(
        &mut self,
        chart: &mut Chart<'_>,
        host: &Host<'_, '_>,
        group: GroupId,
        origin: SlotId,
    ) -> u32 {
        let (_, next, rest) = self.shortest_item(chart, host, group);
        (next.saturating_add(rest)).saturating_add(self.after[origin.index()].0)
    }

    /// The length of the shortest completion from any of these states.
    #[inline]
    pub fn of_states(
        &mut self,
        chart: &mut Chart<'_>,
        host: &mut Host<'_, '_>,
        states: &[Arrival],
    ) -> u32 {
        self.update(chart, host);
        let mut least = ENDLESS;
        for (active, _) in states {
            if !chart.automaton.states.get(active.state).complete.is_empty() {
                least = least.min(self.after[active.origin.index()].0);
            }
            for group in chart.automaton.states.groups_of(active.state) {
                least = least.min(self.through(chart, host, group, active.origin));
            }
        }
        least
    }

    /// Who waits for a slot's call, on the way of the shortest completion.
    pub fn caller(&self, slot: SlotId) -> Option<Waiter> {
        self.after[slot.index()].1
    }
}
