//! The loop that resumes suspended functions and enforces the limits.

use super::stack::Header;
use super::state::{Pooled, Suspension};
use super::{Engines, Halt, Machine, Outcome, ProblemRef};
use crate::limits::Exceeded;
use crate::solver::Solver;
use crate::term::{Store, Word};
use crate::thresholds::Threshold;

/// The fewest and the most calls between two tests of the limits.
const SLICE: [u64; 2] = [2000, 1 << 12];

/// Which parses a search is for. It says what to do about the choices that a call leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
    /// Each parse, in the engine's own order. This is plain backtracking.
    Every,
    /// Any one parse.
    Any,
    /// The first parse. Choices that are in the order of parses wait; others are tried at once.
    First,
    /// The only parse. All choices are tried at once.
    Sole,
}

/// How long a search goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// While its work stays in proportion to the input that it has got through.
    Linear,
    /// Up to the limits.
    Full,
    /// Without limits, noting the derivation. For going over a search that has been made.
    Retrace,
}

impl<'i> Machine<'i> {
    /// It allocates nothing, so that it can be written where it will stay.
    #[inline(always)]
    pub(crate) fn new(
        problem: ProblemRef<'i>,
        engines: Engines<'i>,
        want: Want,
        effort: Effort,
    ) -> Self {
        let closures = problem.closures.clone();
        Self {
            solver: Solver::new(problem.grammar, closures, problem.store.without_terms()),
            bytes: problem.input.bytes,
            end: problem.input.end,
            engines,
            want,
            effort,
            // A value that `bind` fixed may fit only a later parse.
            is_greedy: matches!(want, Want::Any | Want::First) && problem.bound.is_empty(),
            fuel: 0,
            granted: 0,
            last_end: problem.input.start,
            second: Word::NIL,
            table_until: 0,
            skipped: ((0, usize::MAX), 0),
            overrun: 0,
            furthest: 0,
            furthest_failure: 0,
            halt: None,
            turns: None,
            state: Pooled::take(),
            problem,
        }
    }

    /// Fills the store with the problem's terms, and makes room for more.
    #[inline]
    fn load(&mut self, shares: bool) {
        let (problem, store) = (&*self.problem, &mut self.solver.store);
        store.shares = shares || !problem.bound.is_empty();
        if self.effort == Effort::Retrace {
            (store.bounds.steps, store.bounds.memory) = (u64::MAX, usize::MAX);
        }
        // Enough for most grammars never to grow the arena. Untouched pages cost nothing.
        let expected = match problem.input.elements.len() {
            _ if problem.grammar.is_open_ended => 0,
            0 => problem.input.end / 8 * 5,
            elements => elements * 2,
        };
        let room = problem.store.heap.cells.len() + expected.min(store.bounds.memory / 16) + 24;
        _ = store.heap.cells.try_reserve_exact(room);
        store.copy_terms(&problem.store);
        self.refuel();
    }

    /// Calls the entry.
    #[inline]
    fn start(&mut self) -> Outcome {
        let Some(code) = self.engines.backtracker.code else {
            return self.start_interpreted();
        };
        self.load(code.shares);
        let at = (code.skip)(self, self.problem.input.start);
        match code.entries[self.problem.entry_index] {
            (function, []) => code.functions[function as usize](self, at, super::DEPTH, &[]),
            (function, inputs) => self.call_entry(function, at, inputs),
        }
    }

    #[inline(never)]
    fn start_interpreted(&mut self) -> Outcome {
        let interpreter = self.interpreter();
        self.load(interpreter.program.shares);
        let (set, start) = (self.solver.grammar.default_skip, self.problem.input.start);
        let at = interpreter.skipped(self, set, start);
        let (function, inputs) = &interpreter.program.entries[self.problem.entry_index];
        self.call_entry(function.0, at, inputs)
    }

    #[inline(never)]
    fn call_entry(&mut self, function: u32, at: usize, inputs: &[usize]) -> Outcome {
        let value = |index: &usize| {
            let bound = self.problem.bound.iter().find(|bound| bound.0 == *index);
            bound.map_or_else(|| self.solver.store.variable(), |bound| bound.1)
        };
        let inputs: Vec<Word> = inputs.iter().map(value).collect();
        self.call(function, at, &inputs)
    }

    /// Finds the first parse that backtracking meets, and gives its answer.
    #[inline]
    pub(crate) fn first_answer(&mut self) -> Result<Option<Word>, Halt> {
        let outcome = self.start();
        // Most short inputs are read to their end by that one call.
        if outcome.at == self.problem.end
            && self.problem.bound.is_empty()
            && self.fuel > 0
            && self.halt.is_none()
        {
            self.furthest = outcome.at;
            self.solver.settle();
            return Ok(Some(outcome.value));
        }
        self.answer_from(outcome)
    }

    pub(crate) fn next_answer(&mut self) -> Result<Option<Word>, Halt> {
        self.answer_from(Outcome::failed(0))
    }

    fn answer_from(&mut self, mut outcome: Outcome) -> Result<Option<Word>, Halt> {
        while let Some(returned) = self.next_return(outcome, 0)? {
            if returned.at == self.problem.end && self.fits_bound(returned.value) {
                self.solver.settle();
                return Ok(Some(returned.value));
            }
            outcome = Outcome::failed(returned.at);
        }
        self.checkpoint().map(|()| None)
    }

    /// The furthest position at which the entry can end.
    pub(crate) fn longest_end(&mut self) -> Result<Option<usize>, Halt> {
        let (mut outcome, mut longest) = (self.start(), None);
        while let Some(returned) = self.next_return(outcome, 0)? {
            if longest < Some(returned.at) && self.fits_bound(returned.value) {
                longest = Some(returned.at);
            }
            outcome = Outcome::failed(returned.at);
        }
        self.checkpoint().map(|()| longest)
    }

    /// Goes on from an outcome until the function at the bottom of the stack returns, or has no more
    /// ways to. It backtracks into any but the oldest `floor` choice points.
    pub(super) fn next_return(
        &mut self,
        mut outcome: Outcome,
        floor: usize,
    ) -> Result<Option<Outcome>, Halt> {
        loop {
            if outcome.is_suspended() {
                outcome = self.land();
            } else if outcome.is_cut_short() {
                self.furthest_failure = self.furthest_failure.max(outcome.value.0 as usize);
                if self.unwind_failed_subquery() {
                    outcome = self.interpreter().resume(self, outcome);
                    continue;
                } else if self.state.choices.len() == floor {
                    return self.halt.map_or(Ok(None), Err);
                }
                outcome = self.backtrack();
                if outcome.is_cut_short() {
                    continue;
                }
            }
            self.fuel -= 1;
            self.furthest = self.furthest.max(outcome.at);
            if self.fuel <= 0 {
                self.checkpoint()?;
            }
            let height = self.state.stack.height();
            if height == self.state.floor() {
                if height == self.state.bottom {
                    return self.halt.map_or(Ok(Some(outcome)), Err);
                } else if !self.collect(outcome)? {
                    outcome = Outcome::failed(outcome.at);
                    continue;
                }
                self.close_suspended_call(outcome);
            }
            outcome = self.interpreter().resume(self, outcome);
        }
    }

    /// Puts the frames that have been spilled on the stack, and takes the first arm of any choice.
    fn land(&mut self) -> Outcome {
        let (interpreter, state) = (self.interpreter(), &mut *self.state);
        state.peak.get_or_insert(0);
        let landed = (state.subqueries.iter()).rposition(|subquery| subquery.has_landed());
        let (mut subqueries, mut calls) = (
            landed.map_or(0, |last| last + 1),
            state.table.native_calls(),
        );
        while let Some(spilled) = self.state.spilled.pop().map(Header) {
            let (label, state) = (interpreter.label(spilled.label()), &mut *self.state);
            let live = state.spilled.len() - label.live();
            let header = spilled.under(state.stack.top(), label.order);
            state.stack.push(state.spilled.drain(live..), header);
            if let Some(choice) = spilled.choice() {
                let around = state.subqueries[..subqueries]
                    .last()
                    .map(|subquery| subquery.kind);
                self.land_choice(choice, around);
            } else if label.is_subquery() {
                state.subqueries[subqueries].height = state.stack.height();
                subqueries += 1;
            } else {
                state.table.land(&mut calls, header, state.stack.height());
            }
        }
        match self.state.suspended {
            Suspension::Fork(at, arms) => self.fork(at, arms),
            Suspension::Return(outcome) => outcome,
        }
    }

    #[inline]
    fn fits_bound(&mut self, answer: Word) -> bool {
        let solver = &mut self.solver;
        (self.problem.bound.iter())
            .all(|&(index, value)| solver.unify(solver.store.arguments(answer)[index], value))
    }

    pub(super) fn checkpoint(&mut self) -> Result<(), Halt> {
        self.solver.steps += self.granted.abs_diff(self.fuel);
        self.granted = self.fuel;
        self.halt.map_or(Ok(()), Err)?;
        self.solver.check(self.state.bytes_held())?;
        let calls_per_position = match self.engines.backtracker.code {
            Some(code) => code.calls_per_position,
            None => self.interpreter().program.calls_per_position(),
        };
        let free = self.solver.store.bounds.threshold(Threshold::FreeSteps) as u64;
        let linear = free + self.furthest as u64 * calls_per_position;
        let is_over = self.state.stack.height() == 0 && self.is_done();
        if self.effort == Effort::Linear && self.solver.steps > linear && !is_over {
            return Err(Exceeded::Steps(linear).into());
        }
        self.state.grow_ahead()?;
        self.refuel();
        Ok(())
    }

    #[inline]
    pub(super) fn refuel(&mut self) {
        let Solver { steps, store, .. } = &self.solver;
        let least = SLICE[0].min(store.bounds.threshold(Threshold::FreeSteps) as u64);
        let left = store.bounds.steps.saturating_sub(*steps);
        self.granted = (*steps).clamp(least, SLICE[1]).min(left) as i64 + 2;
        self.fuel = self.granted;
    }

    pub(crate) fn want(&self) -> Want {
        self.want
    }

    #[inline]
    pub(crate) fn engines(&self) -> Engines<'i> {
        self.engines
    }

    /// Gives the next answer a full allowance of steps.
    pub(crate) fn renew_steps(&mut self) {
        self.solver.steps = 0;
        self.refuel();
    }

    /// The store of the last answer. It is a copy where the search can go on.
    #[inline]
    pub(crate) fn take_store(&mut self) -> Result<Store<'i>, Exceeded> {
        let is_done = self.is_done();
        let store = &mut self.solver.store;
        if is_done {
            return Ok(std::mem::replace(
                store,
                Store::new(store.names, store.bounds),
            ));
        }
        let cells = std::mem::take(&mut store.heap.cells);
        let mut taken = store.clone();
        store.heap.cells = cells;
        let (copy, cells) = (&mut taken.heap.cells, &store.heap.cells);
        (copy.try_reserve_exact(cells.len())).or(Err(Exceeded::Allocation))?;
        copy.extend_from_slice(cells);
        Ok(taken)
    }
}
