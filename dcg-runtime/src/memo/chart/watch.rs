//! What the chart does, in; out, reports for a profile or a trace. Other queries have no watcher.

use super::Chart;
use super::column::Found;
use super::slots::Waiter;
use crate::limits::Exceeded;
use crate::memo::automaton::states::{CallId, Target};
use crate::memo::call_graph::{CallAt, CallGraph};
use crate::memo::forest::SlotId;
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use crate::tally::{Tally, Worker};
use std::ops::Range;

pub(crate) enum Watcher<'a> {
    Profile(&'a Tally),
    Trace(Box<CallGraph>),
}

pub(super) enum Event {
    /// A call is made in this column. If any of its rules can start, it has the newest slot.
    Predicts(CallId, Option<SlotId>),
    /// Items that started in this slot are worked on.
    Expands(SlotId),
    Pursues(Waiter),
    Scans(Range<usize>),
    Completes(Found),
    /// Leo's shortcut: from now on, the first of these matches always completes the second.
    Links([(SlotId, Pattern); 2]),
}

impl Host<'_, '_> {
    /// Whether every call is to be made and finished, even where its outcome is known or not needed.
    #[inline]
    pub fn is_tracing(&self) -> bool {
        matches!(self.watcher, Some(Watcher::Trace(_)))
    }
}

impl Chart<'_> {
    #[inline(always)]
    pub(super) fn report(&mut self, host: &mut Host<'_, '_>, event: Event) -> Result<(), Exceeded> {
        match host.watcher {
            None => Ok(()),
            Some(_) => self.tell_watcher(host, event),
        }
    }

    #[cold]
    #[inline(never)]
    fn tell_watcher(&mut self, host: &mut Host<'_, '_>, event: Event) -> Result<(), Exceeded> {
        if let Event::Predicts(call, Some(_)) = event {
            self.slots.watched.push(self.call_at(call, self.column.at));
        }
        match host.watcher {
            Some(Watcher::Profile(tally)) => {
                self.count(tally, event, host.budget.spent());
                Ok(())
            }
            _ => self.trace(host, event),
        }
    }

    fn count(&self, tally: &Tally, event: Event, steps: u64) {
        let mut ledger = tally.ledger();
        match event {
            Event::Predicts(call, _) => ledger.call(Worker::Memo, self.automaton.nonterminal(call)),
            Event::Expands(slot) | Event::Completes(Found { slot, .. }) => {
                ledger.turn_to(Worker::Memo, self.call_in(slot).nonterminal, steps);
            }
            Event::Scans(positions) => ledger.read(Worker::Memo, positions),
            Event::Pursues(_) | Event::Links(_) => {}
        }
    }

    fn trace(&mut self, host: &mut Host<'_, '_>, event: Event) -> Result<(), Exceeded> {
        let callee = match event {
            Event::Pursues(waiter) => self.callee(host, waiter),
            _ => None,
        };
        let Some(Watcher::Trace(graph)) = &mut host.watcher else {
            return Ok(());
        };
        match (event, callee) {
            (Event::Predicts(call, _), _) => _ = graph.node(self.call_at(call, self.column.at)),
            (Event::Pursues(waiter), Some(callee)) => {
                let states = &self.automaton.states;
                let items = states.groups[waiter.group.index()].items.of(&states.items);
                let rule = items.iter().map(|item| item.rule).min().unwrap_or_default();
                graph.add_call(self.call_in(waiter.origin), rule, callee);
            }
            (Event::Completes(found), _) => {
                let call = self.call_in(found.slot);
                graph.add_match(call, found.category, self.column.position.max(call.at));
            }
            (Event::Links(link), _) => {
                graph.add_link(link.map(|(slot, category)| (self.call_in(slot), category)));
            }
            _ => {}
        }
        host.budget.tick(&mut (self, &mut **graph))
    }

    /// The call that a waiter needs, which may be the body of a `not` or a `peek`.
    fn callee(&mut self, host: &mut Host<'_, '_>, waiter: Waiter) -> Option<CallAt> {
        match self.automaton.states.groups[waiter.group.index()].target {
            Target::Call(_, call) => Some(self.call_at(call, self.column.at)),
            Target::Predicate(goal) => {
                let question = self.predicate(host, goal);
                Some(self.call_at(question.call, question.at))
            }
            _ => None,
        }
    }

    fn call_at(&self, id: CallId, at: usize) -> CallAt {
        let nonterminal = self.automaton.nonterminal(id);
        CallAt {
            id,
            nonterminal,
            at,
        }
    }

    fn call_in(&self, slot: SlotId) -> CallAt {
        self.slots.watched[slot.index()]
    }
}
