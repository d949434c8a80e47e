//! The loop that resumes suspended functions, keeps the choice points and enforces the limits.

use super::{Engines, Fork, Halt, Held, Machine, Outcome, Program, Results, stack, trace};
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::{self, Solver};
use crate::term::{Store, Word};
use crate::thresholds::Threshold;
use dcg_grammar::RuleId;
use std::sync::Arc;

/// The most calls between two tests of the limits.
const SLICE: u64 = 1 << 12;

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

pub(super) struct Choice {
    /// With the arms yet to try.
    pub fork: Fork,
    last_end: usize,
    traced: usize,
    pub stack: stack::Mark,
    solver: solver::Mark,
}

/// Why [`Machine::run`] came back.
pub(super) enum Stop {
    /// The function at the bottom of the stack has returned.
    Returned(Outcome),
    /// It has no more ways to.
    Exhausted,
    /// The limits are due to be tested. This is where to go on.
    OutOfFuel(Outcome),
    /// A choice that the caller asked to make itself.
    Forked(Fork),
}

impl<'i> Machine<'i> {
    #[inline(always)]
    pub(crate) fn new(problem: &Arc<Problem<'i>>, engines: Engines<'i>, effort: Effort) -> Self {
        Self::holding(Held::Shared(Arc::clone(problem)), engines, effort)
    }

    /// It allocates nothing, so that it can be written where it will stay.
    #[inline(always)]
    pub(crate) fn holding(problem: Held<'i>, engines: Engines<'i>, effort: Effort) -> Self {
        let Engines { program, memo } = engines;
        let closures = problem.closures.clone();
        Self {
            solver: Solver::new(problem.grammar, closures, problem.store.without_terms()),
            bytes: problem.input.bytes,
            program,
            memo,
            fuel: 0,
            granted: 0,
            last_end: problem.input.start,
            results: Results::default(),
            stack: stack::Stack::default(),
            spilled: Vec::new(),
            suspended: Fork::default(),
            choices: Vec::new(),
            subqueries: Vec::new(),
            bottom: 0,
            outer_subqueries: 0,
            skipped: ((0, usize::MAX), 0),
            overrun: 0,
            effort,
            furthest: 0,
            furthest_failure: 0,
            halt: None,
            trace: Vec::new(),
            turns: None,
            registers: Vec::new(),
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
    }

    /// Calls the entry.
    #[inline]
    pub(super) fn start(&mut self) -> Outcome {
        self.program.start(self)
    }

    /// What a program does to start. Here its type is known, which spares a short input five dynamic calls.
    #[inline]
    pub(super) fn call_entry(
        &mut self,
        program: &impl Program,
        label: u32,
        inputs: &[usize],
        shares: bool,
    ) -> Outcome {
        self.load(shares);
        self.refuel();
        let at = program.skip(self, self.problem.input.start);

        if !inputs.is_empty() {
            self.push_inputs(inputs);
        }
        program.resume(self, label, Outcome::new(at, Word::NIL))
    }

    #[inline(never)]
    fn push_inputs(&mut self, inputs: &[usize]) {
        for index in inputs {
            let bound = self.problem.bound.iter().find(|bound| bound.0 == *index);
            let value = bound.map_or_else(|| self.solver.store.variable(), |bound| bound.1);
            self.stack.push_word(value);
        }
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
            && self.stack.words().is_empty()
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

    #[inline]
    fn answer_from(&mut self, mut outcome: Outcome) -> Result<Option<Word>, Halt> {
        while let Some(returned) = self.next_return(outcome, 0)? {
            if self.accepts(returned) {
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

    /// As [`run`](Self::run), for as long as the limits allow.
    #[inline]
    pub(super) fn next_return(
        &mut self,
        mut outcome: Outcome,
        floor: usize,
    ) -> Result<Option<Outcome>, Halt> {
        loop {
            match self.run(outcome, floor, false) {
                Stop::OutOfFuel(next) => outcome = next,
                _ if let Some(halt) = self.halt => return Err(halt),
                Stop::Returned(returned) => return Ok(Some(returned)),
                Stop::Exhausted | Stop::Forked(_) => return Ok(None),
            }
            self.checkpoint()?;
        }
    }

    /// Goes on from an outcome, and backtracks into any but the oldest `floor` choice points.
    pub(super) fn run(&mut self, mut outcome: Outcome, floor: usize, stops_at_forks: bool) -> Stop {
        let (program, outer) = (self.program, self.outer_subqueries);
        loop {
            if outcome.is_suspended() {
                self.land_spilled();
                let fork = self.suspended;
                if stops_at_forks && fork.arms.count_ones() > 1 && self.subqueries.is_empty() {
                    return Stop::Forked(fork);
                }
                outcome = self.branch(fork);
            } else if outcome.is_cut_short() {
                self.furthest_failure = self.furthest_failure.max(outcome.value.0 as usize);
                if let Some(subquery) = self.subqueries[outer..].last()
                    && subquery.choices == self.choices.len()
                {
                    // The body has no match, and its caller is told so.
                    self.stack.pop_to(subquery.height);
                    let label = self.stack.pop_label();
                    outcome = program.resume(self, label, outcome);
                } else if self.choices.len() > floor {
                    outcome = self.backtrack();
                } else {
                    return Stop::Exhausted;
                }
                continue;
            }
            self.fuel -= 1;
            self.furthest = self.furthest.max(outcome.at);
            if self.fuel <= 0 {
                return Stop::OutOfFuel(outcome);
            }
            if self.stack.words().len() == self.bottom {
                return Stop::Returned(outcome);
            }
            let label = self.stack.pop_label();
            outcome = program.resume(self, label, outcome);
        }
    }

    #[inline]
    pub(super) fn accepts(&mut self, outcome: Outcome) -> bool {
        let accepted = outcome.at == self.problem.end && self.fits_bound(outcome.value);
        if accepted {
            self.solver.settle();
        }
        accepted
    }

    #[inline]
    fn fits_bound(&mut self, answer: Word) -> bool {
        let solver = &mut self.solver;
        (self.problem.bound.iter())
            .all(|&(index, value)| solver.unify(solver.store.arguments(answer)[index], value))
    }

    /// Takes the first of the arms, and leaves a choice point for any others.
    pub(super) fn branch(&mut self, fork: Fork) -> Outcome {
        let others = fork.arms & fork.arms.wrapping_sub(1);
        if others != 0 {
            self.push_choice(Fork {
                arms: others,
                ..fork
            });
        }
        Outcome::new(fork.at, Word(fork.arms ^ others))
    }

    pub(super) fn push_choice(&mut self, fork: Fork) {
        self.choices.push(Choice {
            fork,
            last_end: self.last_end,
            traced: self.traced(),
            stack: self.stack.mark(),
            solver: self.solver.mark(),
        });
    }

    /// Returns to the newest choice point, and gives it up.
    pub(super) fn pop_choice(&mut self) -> Fork {
        let Some(choice) = self.choices.pop() else {
            return Fork::default();
        };
        self.stack.undo_and_release(choice.stack);
        self.solver.undo_and_release(choice.solver);
        self.last_end = choice.last_end;
        self.untrace(choice.traced);
        choice.fork
    }

    pub(super) fn backtrack(&mut self) -> Outcome {
        let fork = self.pop_choice();
        self.abandon_path(fork.at);
        match fork.arms {
            0 => Outcome::failed(0),
            _ => self.branch(fork),
        }
    }

    /// Gives up the arms that can only lead to parses which come after the one just found, or all.
    pub(crate) fn skip_later_parses(&mut self, any_will_do: bool) {
        if any_will_do || self.choices.iter().all(|choice| choice.fork.is_in_order) {
            self.choices.clear();
        }
        for choice in self
            .choices
            .iter_mut()
            .filter(|choice| choice.fork.is_in_order)
        {
            choice.fork.arms = 0;
        }
    }

    pub(super) fn checkpoint(&mut self) -> Result<(), Halt> {
        self.solver.steps += self.granted.abs_diff(self.fuel);
        self.halt.map_or(Ok(()), Err)?;
        let held = self.stack.bytes_held()
            + size_of_val(self.choices.as_slice())
            + size_of_val(self.subqueries.as_slice());
        self.solver.check(held)?;
        let free = self.solver.store.bounds.threshold(Threshold::FreeSteps) as u64;
        let linear = free + self.furthest as u64 * self.program.calls_per_position();
        if self.effort == Effort::Linear && self.solver.steps > linear && held > 0 {
            return Err(Exceeded::Steps(linear).into());
        }
        self.stack.grow_ahead()?;
        solver::grow_ahead(&mut self.choices)?;
        solver::grow_ahead(&mut self.subqueries)?;
        self.refuel();
        Ok(())
    }

    #[inline]
    pub(super) fn refuel(&mut self) {
        let left = self
            .solver
            .store
            .bounds
            .steps
            .saturating_sub(self.solver.steps);
        let free = self.solver.store.bounds.threshold(Threshold::FreeSteps) as u64;
        self.granted = self.solver.steps.clamp(free, SLICE).min(left) as i64 + 2;
        self.fuel = self.granted;
    }

    /// Whether no other parse can follow the one just found.
    #[inline]
    pub(crate) fn is_done(&self) -> bool {
        self.choices.is_empty()
    }

    /// Gives the next answer a full allowance of steps.
    pub(crate) fn renew_steps(&mut self) {
        self.solver.steps = 0;
        self.refuel();
    }

    /// The store of the last answer. It is a copy where the search can go on.
    #[inline]
    pub(crate) fn take_store(&mut self) -> Result<Store<'i>, Exceeded> {
        let store = &mut self.solver.store;
        if self.choices.is_empty() {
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

/// The derivation of a parse that a search has found after this many others, or with `None`, by
/// resolving doubts.
pub(crate) fn retrace<'i>(
    problem: &Arc<Problem<'i>>,
    engines: Engines<'i>,
    rank: Option<usize>,
) -> Vec<RuleId> {
    let mut machine = Machine::new(problem, engines, Effort::Retrace);
    let found = match rank {
        Some(rank) => (0..rank).fold(machine.first_answer(), |_, _| machine.next_answer()),
        None => machine.resolve_doubts(&mut Vec::new(), false),
    };
    assert!(
        matches!(found, Ok(Some(_))),
        "{}",
        crate::Error::inconsistent(problem.grammar)
    );
    trace::derivation(problem.grammar, &machine.trace)
}
