//! The results of calls that another arm of a choice may make again.
//!
//! `target, "="` and `expression` both read what is inside `a[…]`, and so on inwards, which would
//! take exponential time. So while a choice point is left, the plan's tabled calls are noted with
//! their result, if they have just one, or with their failure. Only the outermost call under each
//! choice point is: taking up its result spares all the calls inside it.
//!
//! The result of such a call depends only on its position and on inputs that are ground.

use super::saved::SavedId;
use super::stack::Header;
use super::{Machine, Outcome, tape};
use crate::solver;
use crate::term::Word;
use dcg_plan::FunctionId;
use foldhash::HashMap;
use std::ops::Range;

/// Clearing a table takes time for all its room, so it keeps little.
const ROOM_KEPT: usize = 64;

#[derive(Default)]
pub(super) struct Table {
    entries: HashMap<(FunctionId, usize), Entry>,
    /// No entry starts at or after this position.
    end: usize,
    /// The calls that are to be noted and have not returned, outermost first.
    open: Vec<OpenCall>,
    /// The height of the last of them that is on the stack, or 0.
    open_height: usize,
}

struct Entry {
    /// Among the saved words: the end of the input, and then the inputs.
    inputs: Range<usize>,
    /// `None` for a failure.
    result: Option<SavedId>,
}

struct OpenCall {
    label: u32,
    function: FunctionId,
    at: usize,
    inputs: Range<usize>,
    /// How many choice points there were when it started.
    choices: usize,
    solver: solver::Moment,
    tape: tape::Place,
    /// The height of the stack when it returns; `None` while its caller is native.
    height: Option<usize>,
}

impl Table {
    #[inline]
    pub fn open_height(&self) -> usize {
        self.open_height
    }

    pub fn open_calls(&self) -> usize {
        self.open.len()
    }

    /// Forgets all but the oldest `count` open calls.
    pub fn truncate_open(&mut self, count: usize) {
        self.open.truncate(count);
        let mut heights = self.open.iter().rev().filter_map(|call| call.height);
        self.open_height = heights.next().unwrap_or(0);
    }

    /// The open calls whose callers are about to be put on the stack.
    pub fn native_calls(&self) -> Range<usize> {
        let landed = self.open.iter().rposition(|call| call.height.is_some());
        landed.map_or(0, |last| last + 1)..self.open.len()
    }

    /// Notes the height of a frame that has been put on the stack, if it made the first of `calls`.
    #[inline]
    pub fn land(&mut self, calls: &mut Range<usize>, header: Header, height: usize) {
        if let Some(call) = self.open[calls.clone()].first_mut()
            && (call.label, call.at) == (header.label(), header.start())
        {
            (call.height, self.open_height) = (Some(height), height);
            calls.start += 1;
        }
    }

    pub fn clear(&mut self) {
        if self.end > 0 {
            self.entries.clear();
            self.entries.shrink_to(ROOM_KEPT);
        }
        self.end = 0;
        self.truncate_open(0);
    }

    pub fn bytes_held(&self) -> usize {
        2 * self.entries.len() * size_of::<((FunctionId, usize), Entry)>()
            + size_of_val(self.open.as_slice())
    }
}

impl Machine<'_> {
    /// Whether a tabled call at this position has to go through the table.
    #[inline]
    pub fn is_tabling(&self, at: usize) -> bool {
        at < self.table_until
    }

    /// Whether there is a choice point that no open call is under.
    fn notes_calls(&self) -> bool {
        let state = &*self.state;
        let is_in_skip_rule = state.outer_subqueries > 0;
        !is_in_skip_rule
            && state.choices.len() > state.table.open.last().map_or(0, |call| call.choices)
    }

    #[inline]
    pub(super) fn update_table_until(&mut self) {
        self.table_until = match self.notes_calls() {
            true => usize::MAX,
            false => self.state.table.end,
        };
    }

    /// Makes, from generated code, the tabled call that comes before `label`.
    #[inline(never)]
    pub fn call_tabled(&mut self, label: u32, at: usize, depth: u32, inputs: &[Word]) -> Outcome {
        let (function, open) = (
            self.interpreter().label(label).callee(),
            self.state.table.open.len(),
        );
        if let Some(known) = self.open_call(label, at, inputs, None) {
            return known;
        }
        let code = self
            .engines
            .backtracker
            .code
            .expect("the caller is generated code");
        let outcome = code.functions[function.index()](self, at, depth, inputs);
        if self.state.table.open.len() > open && !outcome.is_suspended() {
            self.close_call(outcome);
        }
        outcome
    }

    /// The outcome of a tabled call, if it is known. If not, it may become an open call.
    pub(super) fn open_call(
        &mut self,
        label: u32,
        at: usize,
        inputs: &[Word],
        height: Option<usize>,
    ) -> Option<Outcome> {
        // A subquery may have left the result, but the script has the arms inside the call too.
        if self.is_scripted() {
            return None;
        }
        let (function, notes) = (self.interpreter().label(label).callee(), self.notes_calls());
        let (store, state) = (&self.solver.store, &mut *self.state);
        let inputs = inputs.iter().map(|&input| store.resolve(input));
        let is_ground = inputs.clone().all(Word::is_ground);
        let inputs = [Word(self.end as u64)].into_iter().chain(inputs);
        if at < state.table.end
            && let Some(entry) = state.table.entries.get(&(function, at))
            && inputs
                .clone()
                .eq(state.saved.words(entry.inputs.clone()).iter().copied())
        {
            let result = entry.result;
            return Some(result.map_or(Outcome::failed(at), |result| self.restore(result)));
        }
        if notes && is_ground {
            state.table.open.push(OpenCall {
                label,
                function,
                at,
                inputs: state.saved.add_words(inputs),
                choices: state.choices.len(),
                solver: self.solver.moment(),
                tape: state.tape.place(),
                height,
            });
            state.table.open_height = height.unwrap_or(state.table.open_height);
            self.update_table_until();
        }
        None
    }

    /// Ends the newest open call, if it is the one that has just returned to the frame on top.
    pub(super) fn close_suspended_call(&mut self, outcome: Outcome) {
        if self.state.table.open_height == self.state.stack.height() {
            self.close_call(outcome);
        }
    }

    /// Before backtracking: the calls that hold no choice point and have not returned never will.
    pub(super) fn close_failed_calls(&mut self) {
        while (self.state.table.open.last())
            .is_some_and(|call| call.choices >= self.state.choices.len())
        {
            self.close_call(Outcome::failed(0));
        }
    }

    fn close_call(&mut self, outcome: Outcome) {
        let table = &mut self.state.table;
        let call = table.open.pop().expect("a call is open");
        table.truncate_open(table.open.len());
        // Only the first fault is kept, so an older one would hide any of this call's own. And one
        // path can make an empty call twice, whose variables must then differ.
        let is_sole = call.choices == self.state.choices.len()
            && self.solver.fault.is_none()
            && outcome.at > call.at;
        if outcome.is_cut_short() || is_sole {
            // An input is known by its place in the arena.
            self.solver.keep_terms();
            let outputs = self.interpreter().label(call.label).outputs();
            let result = (!outcome.is_cut_short())
                .then(|| self.save(outcome, outputs, call.solver, Some(call.tape)));
            let (table, inputs) = (&mut self.state.table, call.inputs);
            (table.entries).insert((call.function, call.at), Entry { inputs, result });
            table.end = table.end.max(call.at + 1);
        }
        self.update_table_until();
    }

    /// Drops every result, if there is nothing to go back to and none can be wanted from `at` on.
    pub(super) fn forget_results_before(&mut self, at: usize) {
        if self.state.table.end <= at && self.is_done() && self.state.subqueries.is_empty() {
            self.state.table.clear();
            self.state.saved.clear();
            self.solver.release_terms();
        }
    }
}
