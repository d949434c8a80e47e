//! Fills the forest, left to right, one column for each position at which a terminal ends.
//!
//! Each call is made once at a position, and those who need it wait in its slot. Each category that
//! it finds over a stretch is handed to those waiters once, however many derivations it has. Nothing
//! is started or ended that the next piece of input rules out.

pub(super) mod column;
mod fill;
pub(super) mod jumps;
mod layout;
pub(super) mod leo;
pub(super) mod notes;
mod once;
pub(super) mod run;
pub(super) mod slots;
pub(super) mod subquery;
pub(super) mod watch;

use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::Next;
use crate::memo::automaton::Automaton;
use crate::memo::automaton::states::{CallId, GroupId, StateId, Target};
use crate::memo::budget::{Growth, Held};
use crate::memo::chart::column::{Active, Column, ColumnKey, Found};
use crate::memo::chart::leo::LeoIndex;
use crate::memo::chart::slots::{Slots, Waiter};
use crate::memo::forest::{EdgeId, NodeId, SlotId, Sppf};
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use dcg_grammar::TerminalId;
use subquery::{Answers, Question};
use watch::Event;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The call of the entry, and the arguments that the query binds.
#[derive(Clone, Copy)]
pub(crate) struct StartCall {
    pub call: CallId,
    /// `None` where they contradict each other.
    pub bound: Option<Pattern>,
}

/// A state that enters a later column, with the node that it has just read; `None` after a terminal.
pub(crate) type Arrival = (Active, Option<NodeId>);

pub(crate) struct Chart<'a> {
    pub automaton: &'a mut Automaton,
    pub sppf: Sppf,
    pub column: Column,
    pub slots: Slots,
    entry: StartCall,
    pub entry_slot: Option<SlotId>,
    pub leo_index: LeoIndex,
    pub takers: Vec<(Waiter, StateId)>,
    /// Arrivals in later columns, by position.
    ahead: BinaryHeap<Reverse<(ColumnKey, Arrival)>>,
    /// How many entries, beyond the threshold, a chart without a forest holds before it drops finished calls.
    most_held: usize,
    answers: Answers,
    /// Set where the chart is filled to explain an error.
    pub notes: Option<Box<notes::Notes>>,
}

impl<'a> Chart<'a> {
    pub fn new(automaton: &'a mut Automaton, entry: StartCall) -> Self {
        Self {
            automaton,
            sppf: Sppf::default(),
            column: Column::default(),
            slots: Slots::default(),
            entry,
            entry_slot: None,
            leo_index: LeoIndex::default(),
            takers: Vec::new(),
            ahead: BinaryHeap::new(),
            most_held: 0,
            answers: Answers::default(),
            notes: None,
        }
    }

    /// Does all the work of the current column, given what comes after it.
    pub fn close(&mut self, host: &mut Host<'_, '_>, next: Next) -> Result<(), Exceeded> {
        self.open(host, next)?;
        while let Some(question) = self.work(host)? {
            self.answer(host, question)?;
        }
        Ok(())
    }

    /// Starts the work of the current column. Only the first has no arrivals.
    #[inline]
    fn open(&mut self, host: &mut Host<'_, '_>, next: Next) -> Result<(), Exceeded> {
        let look = self.automaton.lookaheads.look(host, next);
        self.column.restart(look);
        self.slots.start_column();
        if let Some(notes) = &mut self.notes {
            notes.once.start_column();
        }
        if self.column.arrivals.is_empty() {
            self.entry_slot = self.predict(host, self.entry.call)?;
        }
        for index in 0..self.column.arrivals.len() {
            let (arrival, child) = self.column.arrivals[index];
            self.reach(arrival.state, arrival.origin, arrival.edge, child);
            host.budget.tick(self)?;
        }
        Ok(())
    }

    /// Goes on with the current column, until it is done or needs the answer to a question.
    #[inline]
    fn work(&mut self, host: &mut Host<'_, '_>) -> Result<Option<Question>, Exceeded> {
        loop {
            if let Some(&active) = self.column.actives.get(self.column.done) {
                self.column.done += 1;
                self.expand(host, active)?;
            } else if let Some(found) = self.column.agenda.pop() {
                self.complete(host, found)?;
            } else if let Some(&(question, waiter)) = self.column.questions.last() {
                if !self.use_answer(host, question, waiter)? {
                    return Ok(Some(question));
                }
                self.column.questions.pop();
            } else {
                return Ok(None);
            }
        }
    }

    /// Completes, predicts and scans for each item of a state.
    #[inline]
    fn expand(&mut self, host: &mut Host<'_, '_>, active: Active) -> Result<(), Exceeded> {
        self.report(host, Event::Expands(active.origin))?;
        let Automaton {
            states, lookaheads, ..
        } = &*self.automaton;
        let (state, look) = (*states.get(active.state), self.column.look);
        if !state.complete.is_empty() && lookaheads.allows(look, state.end) {
            for item in state.complete.of(&states.items) {
                let node = (self.column).node(&mut self.sppf, active.origin, item.pattern);
                self.sppf.add_ending(node, item.rule, active.edge);
            }
        }
        for index in states.keyed(&state, look).range() {
            self.pursue(host, active, GroupId::new(index))?;
        }
        // Testing many groups at once spares a branch on each, which would be hard to predict.
        let (mut first, end) = (state.groups.start as usize, state.groups.end as usize);
        while first < end {
            let conditions = &self.automaton.states.conditions[first..end.min(first + 64)];
            let mut allowed = self.automaton.lookaheads.allowed(look, conditions);
            while allowed != 0 {
                let group = GroupId::new(first + allowed.trailing_zeros() as usize);
                self.pursue(host, active, group)?;
                allowed &= allowed - 1;
            }
            first += 64;
        }
        (host.budget).spend(state.complete.len() + state.groups.len());
        host.budget.tick(self)
    }

    #[inline]
    fn pursue(
        &mut self,
        host: &mut Host<'_, '_>,
        Active { origin, edge, .. }: Active,
        group: GroupId,
    ) -> Result<(), Exceeded> {
        let waiter = Waiter {
            group,
            origin,
            edge,
        };
        self.report(host, Event::Pursues(waiter))?;
        let offset = match self.automaton.states.groups[group.index()].target {
            Target::Call(_, call)
                if self.automaton.is_first_only(host.program, call)
                    && !self.column.look.allows_all =>
            {
                self.column.questions.push((
                    Question::first(call, self.column.at, self.column.limit),
                    waiter,
                ));
                return Ok(());
            }
            Target::Call(_, call) => return self.wait(host, waiter, call),
            Target::Predicate(goal) => {
                let question = self.predicate(host, goal);
                self.column.questions.push((question, waiter));
                return Ok(());
            }
            // A rule that has read nothing leaves the gap as it is.
            Target::Gap(_) if self.slots.place_here(origin).is_some() => {
                return self.resume(host, waiter, Pattern::EMPTY, None);
            }
            Target::Gap(skips) => {
                let Column {
                    position, round, ..
                } = self.column;
                return self.send(
                    host,
                    waiter,
                    Pattern::EMPTY,
                    ColumnKey {
                        position,
                        round: round + 1,
                        skips,
                        limit: self.column.limit,
                    },
                    None,
                );
            }
            Target::Layout(mark) => return self.pass_mark(host, waiter, mark),
            Target::Scan(terminal) => return self.scan(host, waiter, terminal),
            Target::SpanStart => host.input.start_offset(self.column.at),
            Target::SpanEnd => host.input.end_offset(self.column.position),
        };
        let terms = &mut self.automaton.stepper.terms;
        let offset = terms.int(offset as i64);
        let found = terms.pattern(&[offset], 0, false);
        self.resume(host, waiter, found, None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wait(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        call: CallId,
    ) -> Result<(), Exceeded> {
        if self.notes.is_some()
            && !self.column.look.allows_all
            && let Some(node) = self.awaited_node(host, waiter)
        {
            return self.wait_for_node(host, waiter, call, node);
        }
        let slot = match self.slots.find(call) {
            None => self.predict(host, call)?,
            found => found,
        };
        slot.map_or(Ok(()), |slot| self.wait_in(host, waiter, slot))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wait_in(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        slot: SlotId,
    ) -> Result<(), Exceeded> {
        self.slots.add_waiter(slot, waiter);
        let mut next =
            (self.slots.place_here(slot)).and_then(|place| self.column.newest_empty[place]);
        while let Some((found, before)) = next.map(|index| self.column.empties[index]) {
            self.resume(host, waiter, found.category, Some(found.node))?;
            next = before;
        }
        Ok(())
    }

    /// Makes the slot of a call in this column, unless none of its rules can start.
    fn predict(
        &mut self,
        host: &mut Host<'_, '_>,
        call: CallId,
    ) -> Result<Option<SlotId>, Exceeded> {
        let slot = self.automaton.start(host, call)?.map(|state| {
            let (origin, edge) = (self.slots.add(call), None);
            self.open_slot();
            let start = Active {
                state,
                origin,
                edge,
            };
            if self.notes.is_none() || !self.jump_call(self.automaton.nonterminal(call), start) {
                self.column.actives.push(start);
            }
            origin
        });
        self.report(host, Event::Predicts(call, slot))?;
        Ok(slot)
    }

    /// Records that the newest slot starts in this column.
    #[inline]
    fn open_slot(&mut self) {
        self.sppf.starts.push(self.column.number);
        if let Some(notes) = &mut self.notes {
            notes.add_slot(self.column.at);
        }
        self.column.newest_empty.push(None);
    }

    fn scan(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        terminal: TerminalId,
    ) -> Result<(), Exceeded> {
        let Column { at, look, .. } = self.column;
        if look.allows_all {
            return Ok(());
        }
        let Some(end) = host.scan(terminal, at) else {
            if let Some(notes) = &mut self.notes {
                notes.failed_scan(host, terminal, at);
            }
            return Ok(());
        };
        self.report(host, Event::Scans(at..end))?;
        let is_used = self.automaton.uses_value(host.program, waiter.group);
        let value = host.value(
            &mut self.automaton.stepper.terms,
            terminal,
            at..end,
            is_used,
        );
        if self.notes.is_some() {
            self.note_scan(host, waiter, (terminal, value), end)?;
        }
        let skips = host.program.grammar.skips_after(terminal);
        self.send(
            host,
            waiter,
            value,
            ColumnKey {
                position: end,
                round: 0,
                skips,
                limit: self.column.limit,
            },
            None,
        )
    }

    /// Moves a waiter over what was found, into a later column.
    #[inline]
    fn send(
        &mut self,
        host: &mut Host<'_, '_>,
        waiter: Waiter,
        found: Pattern,
        to: ColumnKey,
        child: Option<NodeId>,
    ) -> Result<(), Exceeded> {
        if let Some(state) = self.automaton.advance(host, waiter.group, found)? {
            let Waiter { origin, edge, .. } = waiter;
            self.ahead.push(Reverse((
                to,
                (
                    Active {
                        state,
                        origin,
                        edge,
                    },
                    child,
                ),
            )));
        }
        Ok(())
    }

    /// Earley's completer: advances the waiters of a slot over a new match of its call.
    #[inline]
    fn complete(&mut self, host: &mut Host<'_, '_>, found: Found) -> Result<(), Exceeded> {
        if self.notes.is_some() && self.has_landed(found.slot) {
            return Ok(());
        }
        self.report(host, Event::Completes(found))?;
        if Some(found.slot) == self.entry_slot {
            self.column.entry_ends.push(found);
        }
        self.find_takers(host, found.slot, found.category)?;
        if self.notes.is_some() {
            match self.takers.is_empty() {
                true => self.note_rejection(found),
                false => self.jump_match(found),
            }
        }
        if let Some(place) = self.slots.place_here(found.slot) {
            self.column.add_empty(place, found);
        } else if !self.column.look.allows_all && self.take_shortcut(host, found)? {
            return Ok(());
        }
        for index in 0..self.takers.len() {
            let (waiter, state) = self.takers[index];
            self.reach(state, waiter.origin, waiter.edge, Some(found.node));
        }
        host.budget.tick(self)
    }

    /// Sets `takers` to the waiters of a slot that unify with a category, each with its next state.
    #[inline]
    pub fn find_takers(
        &mut self,
        host: &mut Host<'_, '_>,
        slot: SlotId,
        category: Pattern,
    ) -> Result<(), Exceeded> {
        self.takers.clear();
        let mut next = self.slots.newest(slot);
        while let Some((waiter, before)) = next.map(|id| self.slots.waiter(id)) {
            host.budget.spend(1);
            if let Some(state) = self.automaton.advance(host, waiter.group, category)? {
                self.takers.push((waiter, state));
            }
            next = before;
        }
        Ok(())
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
        host.budget.tick(self)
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
        if (self.automaton.states).is_viable(state, &self.automaton.lookaheads, self.column.look) {
            let edge = self.column.edge(&mut self.sppf, state, origin);
            self.sppf.add_link(edge, before, child);
        }
    }
}

impl Held for Chart<'_> {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        self.automaton.survey(growth)?;
        self.sppf.survey(growth)?;
        self.slots.survey(growth)?;
        self.column.survey(growth)?;
        self.leo_index.survey(growth)?;
        self.answers.survey(growth)?;
        growth.heap(&mut self.ahead)
    }
}
