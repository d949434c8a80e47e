//! The loop that resumes generated code, keeps the choice points and enforces the limits.

use super::{Code, Fork, Machine, Outcome, Results, stack, trace};
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::{self, Solver};
use crate::term::{Store, Word};
use dcg_grammar::RuleId;
use std::sync::Arc;

/// The most calls between two tests of the limits.
const SLICE: u64 = 1 << 12;
/// The work that [`Effort::Linear`] allows on any input, however short.
const FREE_STEPS: u64 = 2000;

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

/// The parses of a problem, in the order in which backtracking meets them.
pub(crate) struct Search<'i> {
    machine: Machine<'i>,
    code: &'static Code,
    effort: Effort,
    choices: Vec<Choice>,
    furthest: usize,
    /// The fuel that the machine was last given.
    granted: i64,
    has_started: bool,
}

struct Choice {
    /// With the arms yet to try.
    fork: Fork,
    last_end: usize,
    traced: usize,
    stack: stack::Mark,
    solver: solver::Mark,
}

impl<'i> Search<'i> {
    #[inline]
    pub fn new(problem: &Arc<Problem<'i>>, code: &'static Code, effort: Effort) -> Self {
        let mut solver = problem.solver();
        solver.store.shares = code.shares || !problem.bound.is_empty();
        if effort == Effort::Retrace {
            (solver.store.bounds.steps, solver.store.bounds.memory) = (u64::MAX, usize::MAX);
        }
        // Enough for most grammars never to grow the arena. Untouched pages cost nothing.
        let expected = match problem.input.elements.len() {
            0 => problem.input.end / 8 * 5,
            elements => elements * 2,
        };
        let cells = &mut solver.store.heap.cells;
        _ = cells.try_reserve_exact(expected.min(solver.store.bounds.memory / 16) + 24);
        let machine = Machine {
            solver,
            bytes: problem.input.bytes,
            problem: Arc::clone(problem),
            fuel: 0,
            last_end: problem.input.start,
            results: Results::default(),
            stack: stack::Stack::default(),
            spilled: Vec::new(),
            suspended: Fork::default(),
            trace: (effort == Effort::Retrace).then(Vec::new),
        };
        Self {
            machine,
            code,
            effort,
            choices: Vec::new(),
            furthest: 0,
            granted: 0,
            has_started: false,
        }
    }

    /// Finds the next parse, and gives its answer, which lives in [`Search::solver`].
    pub fn next(&mut self) -> Result<Option<Word>, Exceeded> {
        let mut outcome = Outcome::FAILED;
        if !std::mem::replace(&mut self.has_started, true) {
            outcome = self.start();
        }
        loop {
            if outcome.at == Outcome::FAILED.at {
                let Some(choice) = self.choices.pop() else {
                    return self.checkpoint().map(|()| None);
                };
                outcome = self.backtrack(&choice);
                if outcome.at == Outcome::FAILED.at {
                    continue;
                }
            } else if outcome.at == Outcome::SUSPENDED.at {
                let machine = &mut self.machine;
                machine.stack.push_spilled(&mut machine.spilled);
                let fork = machine.suspended;
                outcome = self.branch(fork);
            }
            self.machine.fuel -= 1;
            if self.machine.fuel <= 0 {
                self.furthest = self.furthest.max(outcome.at);
                self.checkpoint()?;
            }
            outcome = match self.machine.stack.pop_label() {
                Some(label) => {
                    self.code.labels[label as usize](&mut self.machine, outcome.at, outcome.value)
                }
                None if self.accepts(outcome) => return Ok(Some(outcome.value)),
                None => Outcome::FAILED,
            };
        }
    }

    #[inline]
    fn start(&mut self) -> Outcome {
        self.refuel();
        let machine = &mut self.machine;
        let (label, inputs) = self.code.entries[machine.problem.entry_index];
        for index in inputs {
            let bound = machine.problem.bound.iter().find(|bound| bound.0 == *index);
            let value = bound.map_or_else(|| machine.solver.store.variable(), |bound| bound.1);
            machine.stack.push_input(value);
        }
        let input = &machine.problem.input;
        let at = input.skip(input.start, &mut machine.solver.steps);
        self.code.labels[label as usize](machine, at, Word::NIL)
    }

    #[inline]
    fn accepts(&mut self, outcome: Outcome) -> bool {
        let Machine {
            solver, problem, ..
        } = &mut self.machine;
        self.furthest = self.furthest.max(outcome.at);
        let accepted = outcome.at == problem.input.end
            && problem.bound.iter().all(|&(index, value)| {
                solver.unify(solver.store.arguments(outcome.value)[index], value)
            });
        if accepted {
            solver.settle();
        }
        accepted
    }

    /// Takes the first of the arms, and leaves a choice point for any others.
    fn branch(&mut self, fork: Fork) -> Outcome {
        let Fork { at, arms, .. } = fork;
        self.furthest = self.furthest.max(at);
        let others = arms & arms.wrapping_sub(1);
        if others != 0 {
            let machine = &mut self.machine;
            self.choices.push(Choice {
                fork: Fork {
                    arms: others,
                    ..fork
                },
                last_end: machine.last_end,
                traced: machine.trace.as_ref().map_or(0, Vec::len),
                stack: machine.stack.mark(),
                solver: machine.solver.mark(),
            });
        }
        Outcome::new(at, Word(arms ^ others))
    }

    fn backtrack(&mut self, choice: &Choice) -> Outcome {
        let machine = &mut self.machine;
        machine.stack.undo_and_release(choice.stack);
        machine.solver.undo_and_release(choice.solver);
        machine.last_end = choice.last_end;
        if let Some(trace) = &mut machine.trace {
            trace.truncate(choice.traced);
        }
        match choice.fork.arms {
            0 => Outcome::FAILED,
            _ => self.branch(choice.fork),
        }
    }

    /// Gives up the arms that can only lead to parses which come after the one just found.
    pub fn skip_later_parses(&mut self) {
        if self.choices.iter().all(|choice| choice.fork.is_in_order) {
            self.choices.clear();
            self.machine.stack = stack::Stack::default();
        }
        for choice in self
            .choices
            .iter_mut()
            .filter(|choice| choice.fork.is_in_order)
        {
            choice.fork.arms = 0;
        }
    }

    fn checkpoint(&mut self) -> Result<(), Exceeded> {
        let machine = &mut self.machine;
        machine.solver.steps += self.granted.abs_diff(machine.fuel);
        let held = machine.stack.bytes_held() + size_of_val(self.choices.as_slice());
        machine.solver.check(held)?;
        let linear = FREE_STEPS + self.furthest as u64 * self.code.calls_per_position;
        if self.effort == Effort::Linear && machine.solver.steps > linear && !self.is_done() {
            return Err(Exceeded::Steps(linear));
        }
        self.machine.stack.grow_ahead()?;
        solver::grow_ahead(&mut self.choices)?;
        self.refuel();
        Ok(())
    }

    #[inline]
    fn refuel(&mut self) {
        let solver = &self.machine.solver;
        let left = solver.store.bounds.steps.saturating_sub(solver.steps);
        let slice = (solver.steps.clamp(FREE_STEPS, SLICE)).min(left);
        self.granted = slice as i64 + 1;
        self.machine.fuel = self.granted;
    }

    /// Whether no other parse can follow.
    #[inline]
    pub fn is_done(&self) -> bool {
        self.choices.is_empty() && self.machine.stack.bytes_held() == 0
    }

    /// Gives the next answer a full allowance of steps.
    pub fn renew_steps(&mut self) {
        self.machine.solver.steps = 0;
        self.refuel();
    }

    #[inline]
    pub fn solver(&self) -> &Solver<'i> {
        &self.machine.solver
    }

    /// The store of the last answer. It is a copy where the search can go on.
    #[inline]
    pub fn take_store(&mut self) -> Result<Store<'i>, Exceeded> {
        let is_done = self.is_done();
        let store = &mut self.machine.solver.store;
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

/// The derivation of a parse that a search has found, after this many others.
pub(crate) fn retrace(problem: &Arc<Problem<'_>>, code: &'static Code, rank: usize) -> Vec<RuleId> {
    let mut search = Search::new(problem, code, Effort::Retrace);
    for _ in 0..=rank {
        let found = search.next();
        assert!(
            matches!(found, Ok(Some(_))),
            "a grammar's closures must be pure"
        );
    }
    trace::derivation(problem.grammar, &search.machine.trace.unwrap_or_default())
}
