//! The goals that wait in an item.
//!
//! A goal is a compound whose functor is its id. It runs once its inputs are ground. One that faults
//! is dropped and sets the fault bit, and so does one whose inputs nothing can bind any more.

use crate::limits::Exceeded;
use crate::memo::host::{Host, Outcome};
use crate::memo::terms::bindings::{Bindings, Scoped};
use crate::memo::terms::{TermId, Terms};
use dcg_grammar::{GoalId, GoalKind};

/// As the offset of a `not` or `peek`: that of the current column.
pub(crate) const HERE: TermId = TermId::name(dcg_grammar::Name::NIL);

#[derive(Default)]
pub(crate) struct Waiting {
    goals: Vec<Scoped>,
    inputs: Vec<TermId>,
    pub is_faulted: bool,
    /// The goal that made the last run fail.
    pub failed: Option<Scoped>,
}

enum Progress {
    Waits,
    Holds,
    Fails,
}

fn id(terms: &Terms, goal: Scoped) -> GoalId {
    GoalId::new(terms.functor(goal.term).payload())
}

fn kind(host: &Host<'_, '_>, terms: &Terms, goal: Scoped) -> GoalKind {
    host.program.grammar.goals[id(terms, goal).index()].kind
}

impl Waiting {
    #[inline]
    pub fn clear(&mut self) {
        self.goals.clear();
        (self.is_faulted, self.failed) = (false, None);
    }

    #[inline]
    pub fn add(&mut self, goals: &[TermId], base: u32) {
        (self.goals).extend(goals.iter().map(|&goal| Scoped::new(goal, base)));
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.goals.is_empty()
    }

    /// A `not` or `peek` whose inputs are all bound. The chart runs those.
    pub fn ready_predicate(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &mut Terms,
        bindings: &mut Bindings,
    ) -> Option<TermId> {
        for goal in &mut self.goals {
            if kind(host, terms, *goal).predicate().is_some()
                && !bindings.any_variable(terms, *goal, &mut host.budget, |_| true)
            {
                bindings.start_pattern();
                goal.term = bindings.freeze(terms, *goal, &mut host.budget);
                return Some(goal.term);
            }
        }
        None
    }

    /// Where a `not` or `peek` waits only for this mark, binds the mark to [`HERE`]. The move then
    /// holds no position, and so serves everywhere.
    pub fn run_here(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &Terms,
        bindings: &mut Bindings,
        mark: TermId,
    ) -> bool {
        let mark = bindings.resolve(Scoped::new(mark, 0));
        for &goal in &self.goals {
            if kind(host, terms, goal).predicate().is_some()
                && let [at, inputs @ ..] = terms.arguments(goal.term)
                && mark.term.is_variable()
                && bindings.resolve(goal.with(*at)) == mark
            {
                let is_open = |&input| {
                    bindings.any_variable(terms, goal.with(input), &mut host.budget, |_| true)
                };
                return !inputs.iter().any(is_open)
                    && bindings.unify(terms, mark, Scoped::new(HERE, 0), &mut host.budget);
            }
        }
        false
    }

    pub fn remove(&mut self, ground: TermId) {
        self.goals.retain(|goal| goal.term != ground);
    }

    /// Runs goals until none is ready. False where one fails.
    #[inline]
    pub fn run(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &mut Terms,
        bindings: &mut Bindings,
    ) -> Result<bool, Exceeded> {
        let mut before = 0;
        while self.goals.len() != before {
            before = self.goals.len();
            let mut kept = 0;
            for index in 0..before {
                let goal = self.goals[index];
                match self.attempt(host, terms, bindings, goal)? {
                    Progress::Waits => {
                        self.goals[kept] = goal;
                        kept += 1;
                    }
                    Progress::Holds => {}
                    Progress::Fails => {
                        self.failed = Some(goal);
                        return Ok(false);
                    }
                }
            }
            self.goals.truncate(kept);
            // Values run along a chain of goals in either direction.
            self.goals.reverse();
        }
        Ok(true)
    }

    fn attempt(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &mut Terms,
        bindings: &mut Bindings,
        goal: Scoped,
    ) -> Result<Progress, Exceeded> {
        let (kind, arguments) = (kind(host, terms, goal), terms.arguments(goal.term));
        let budget = &mut host.budget;
        budget.spend(arguments.len());
        if budget.is_exhausted() {
            return Ok(Progress::Fails);
        }
        if kind.predicate().is_some() {
            return Ok(Progress::Waits);
        }
        if let (GoalKind::Dif, &[a, b]) = (kind, arguments) {
            return Ok(
                match bindings.unifier(terms, goal.with(a), goal.with(b), budget) {
                    None => Progress::Holds,
                    Some(unifier) if unifier.is_empty() => Progress::Fails,
                    Some(_) => Progress::Waits,
                },
            );
        }
        let (inputs, output) = kind.split(arguments);
        let output = output.map(|&output| goal.with(output));
        let is_open =
            |&input: &TermId| bindings.any_variable(terms, goal.with(input), budget, |_| true);
        if inputs.iter().any(is_open) {
            return Ok(Progress::Waits);
        }
        self.inputs.clear();
        self.inputs.extend_from_slice(inputs);
        bindings.start_pattern();
        for input in &mut self.inputs {
            *input = bindings.freeze(terms, goal.with(*input), budget);
        }
        let holds = match (host.run(terms, id(terms, goal), &self.inputs)?, output) {
            (Outcome::Fails, _) => false,
            (Outcome::Fault, _) => {
                self.is_faulted = true;
                true
            }
            (Outcome::Gives(value), Some(output)) => {
                let value = Scoped::new(terms.row(value)[0], bindings.admit(terms, value));
                bindings.unify(terms, output, value, &mut host.budget)
            }
            (Outcome::Holds | Outcome::Gives(_), _) => true,
        };
        Ok(if holds {
            Progress::Holds
        } else {
            Progress::Fails
        })
    }

    /// Adds the goals that can still run to a pattern whose other terms have been frozen.
    #[inline]
    pub fn freeze(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &mut Terms,
        bindings: &mut Bindings,
        row: &mut Vec<TermId>,
        is_category: bool,
    ) {
        if self.goals.is_empty() {
            return;
        }
        if is_category {
            self.drop_unreachable(host, terms, bindings);
        }
        // One order, and each goal once, so that equal sets of goals make equal patterns.
        self.goals
            .sort_by_cached_key(|&goal| id(terms, goal).index());
        self.inputs.clear();
        let frozen = |&goal: &Scoped| bindings.freeze(terms, goal, &mut host.budget);
        self.inputs.extend(self.goals.iter().map(frozen));
        self.inputs.sort_unstable();
        self.inputs.dedup();
        row.extend_from_slice(&self.inputs);
    }

    /// Settles the goals that wait for a variable which neither the terms frozen so far nor another
    /// goal can bind: a `dif` holds, and any other is a fault.
    pub fn drop_unreachable(
        &mut self,
        host: &mut Host<'_, '_>,
        terms: &Terms,
        bindings: &mut Bindings,
    ) {
        let mut reachable = bindings.frozen_variables();
        let mut doubtful = std::mem::take(&mut self.goals);
        while !doubtful.is_empty() && !host.budget.is_exhausted() {
            let before = doubtful.len();
            let can_run = |goal: &mut Scoped| can_run(host, terms, bindings, *goal, &mut reachable);
            self.goals.extend(doubtful.extract_if(.., can_run));
            if doubtful.len() == before {
                break;
            }
            doubtful.reverse();
        }
        let is_fault = |&goal: &Scoped| kind(host, terms, goal) != GoalKind::Dif;
        self.is_faulted |= doubtful.iter().any(is_fault);
    }
}

/// Whether binding the `reachable` variables could decide a goal. If so, its output is added to them.
fn can_run(
    host: &mut Host<'_, '_>,
    terms: &Terms,
    bindings: &mut Bindings,
    goal: Scoped,
    reachable: &mut [bool],
) -> bool {
    let (kind, arguments) = (kind(host, terms, goal), terms.arguments(goal.term));
    let budget = &mut host.budget;
    budget.spend(arguments.len());
    let is_lost = |variable: usize| !reachable[variable];
    if let (GoalKind::Dif, &[a, b]) = (kind, arguments) {
        let unifier = bindings.unifier(terms, goal.with(a), goal.with(b), budget);
        return unifier
            .unwrap_or_default()
            .iter()
            .all(|&(variable, value)| {
                !is_lost(variable) && !bindings.any_variable(terms, value, budget, is_lost)
            });
    }
    let (inputs, output) = kind.split(arguments);
    if (inputs.iter()).any(|&input| bindings.any_variable(terms, goal.with(input), budget, is_lost))
    {
        return false;
    }
    if let Some(&output) = output {
        bindings.any_variable(terms, goal.with(output), budget, |variable| {
            reachable[variable] = true;
            false
        });
    }
    true
}
