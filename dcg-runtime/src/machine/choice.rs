//! Choice points: the ways on that are yet to be tried, and the state to try them from.

use super::saved::SavedId;
use super::{Machine, Outcome, stack, tape};
use crate::solver;
use crate::term::Word;

pub(super) struct Choice {
    pub ways: Ways,
    last_end: usize,
    end: usize,
    tape: tape::Mark,
    pub stack: stack::Mark,
    pub solver: solver::Mark,
}

/// What a choice point has left to try, in this order.
#[derive(Clone, Copy, Default)]
pub(super) struct Ways {
    /// The arms of the branch at `at`, by bit.
    pub arms: u64,
    pub at: usize,
    /// Whether they can wait until the arm that is being tried has failed.
    pub can_wait: bool,
    /// Results of calls that have more than one.
    pub rivals: Option<SavedId>,
    /// The results so far of the call that this choice point collects for.
    pub results: Option<SavedId>,
}

impl Ways {
    pub fn of(at: usize, arms: u64, results: Option<SavedId>) -> Self {
        Self {
            at,
            arms,
            results,
            ..Self::default()
        }
    }

    fn is_empty(&self) -> bool {
        self.arms == 0 && self.rivals.or(self.results).is_none()
    }

    /// Whether the parse that is being tried is wanted before any that these ways lead to.
    pub fn are_later(&self) -> bool {
        self.can_wait && self.rivals.or(self.results).is_none()
    }
}

impl Machine<'_> {
    /// Takes the first of the arms of the branch on top of the stack, and leaves a choice point for
    /// any others. The outcome has the bit of that arm.
    pub(super) fn fork(&mut self, at: usize, arms: u64) -> Outcome {
        let others = arms & arms.wrapping_sub(1);
        if others == 0 {
            return Outcome::new(at, Word(arms));
        } else if let Some(arm) = self.scripted_arm() {
            return Outcome::new(at, Word(1 << arm));
        }
        let (header, height) = (self.state.stack.top(), self.state.stack.height());
        let subquery = self.state.subqueries.last().map(|subquery| subquery.kind);
        let can_wait = self.can_wait(subquery, header.is_in_order());
        self.forget_results_before(at);
        if !can_wait {
            let caller = height - self.interpreter().frame_size(header);
            self.start_collecting(caller, self.state.choices.len());
        }
        self.push_choice(Ways {
            can_wait,
            ..Ways::of(at, others, None)
        });
        self.take_arm(at, arms)
    }

    #[inline]
    pub(super) fn take_arm(&mut self, at: usize, arms: u64) -> Outcome {
        let arm = arms.trailing_zeros();
        self.state.tape.push(tape::Event::Chose(arm as u8));
        Outcome::new(at, Word(1 << arm))
    }

    pub(super) fn push_choice(&mut self, ways: Ways) {
        let stack = self.state.stack.mark();
        self.push_choice_at(ways, stack);
    }

    /// A choice point that has no place on the stack yet, since its function is native.
    #[inline]
    pub(super) fn push_native_choice(&mut self, ways: Ways) {
        self.push_choice_at(ways, stack::Mark::default());
    }

    #[inline(always)]
    fn push_choice_at(&mut self, ways: Ways, stack: stack::Mark) {
        let state = &mut *self.state;
        state.choices.push(Choice {
            ways,
            last_end: self.last_end,
            end: self.end,
            tape: state.tape.mark(),
            stack,
            solver: self.solver.mark(),
        });
        self.update_table_until();
    }

    /// Returns to the newest choice point, and gives it up.
    pub(super) fn pop_choice(&mut self) -> Ways {
        let (ways, stack) = self.pop_native_choice();
        self.state.stack.undo_and_release(stack);
        ways
    }

    /// The same, but for the stack.
    #[inline(always)]
    pub(super) fn pop_native_choice(&mut self) -> (Ways, stack::Mark) {
        let choice = self.state.choices.pop().expect("there is a choice point");
        self.state.tape.undo(choice.tape);
        self.solver.undo_and_release(choice.solver);
        self.last_end = choice.last_end;
        self.set_end(choice.end);
        (choice.ways, choice.stack)
    }

    /// Takes the next way of the newest choice point.
    pub(super) fn backtrack(&mut self) -> Outcome {
        self.close_failed_calls();
        let mut ways = self.pop_choice();
        self.abandon_path(ways.at);
        let (arms, mut result) = (ways.arms, None);
        let are_several = |first: SavedId| self.state.saved[first].next.is_some();
        if arms == 0 && ways.rivals.is_none() && ways.results.is_some_and(are_several) {
            self.collect_in_caller(&mut ways);
        }
        if arms != 0 {
            ways.arms &= arms - 1;
        } else if let Some(rival) = ways.rivals {
            (result, ways.rivals) = (Some(rival), self.state.saved[rival].next);
        } else {
            result = ways.results.take();
        }
        if ways.is_empty() {
            self.stop_collecting_from(self.state.choices.len());
            self.update_table_until();
        } else {
            self.push_choice(ways);
        }
        match result {
            Some(result) => {
                let height = self.state.saved[result].height;
                self.state.stack.pop_to(height);
                self.restore(result)
            }
            None if arms == 0 => Outcome::failed(ways.at),
            None => self.take_arm(ways.at, arms),
        }
    }

    /// Gives up all but the oldest `count` choice points, and keeps what has been done since.
    pub(super) fn cut(&mut self, count: usize) {
        let state = &mut *self.state;
        if let Some(oldest) = state.choices.get(count) {
            state.stack.release(oldest.stack);
            self.solver.release(oldest.solver);
            state.choices.truncate(count);
            self.stop_collecting_from(count);
        }
        self.update_table_until();
    }

    /// Whether no other parse can follow the one just found.
    #[inline]
    pub(crate) fn is_done(&self) -> bool {
        self.state.choices.is_empty()
    }

    /// Gives up the arms that lead only to parses which come after the one just found.
    pub(crate) fn give_up_later_parses(&mut self) {
        let choices = &mut self.state.choices;
        if choices.iter().all(|choice| choice.ways.are_later()) {
            choices.clear();
        }
        for choice in choices.iter_mut().filter(|choice| choice.ways.can_wait) {
            choice.ways.arms = 0;
        }
    }
}
