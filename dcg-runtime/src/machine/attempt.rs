//! The arms of a choice, tried on the native stack.
//!
//! Most choices are over by the time their function returns: all arms but one fail. Those need no
//! frames on the heap. So generated code makes its choice point without a place on the stack, and
//! tries the arms itself. Only if the choice outlives that, or an arm suspends, are the frames spilled.
//! The choice point then gets its place, and is as if the search loop had made it.

use super::choice::Ways;
use super::stack::{Header, Order};
use super::state::Suspension;
use super::subquery::Kind;
use super::{Machine, Outcome, Want};
use crate::term::Word;

impl Machine<'_> {
    /// Goes on from the branch at `label` with each bit of `arms` in turn, to the end of its function.
    /// The last of `live` is a place for the number of the arm.
    #[inline]
    pub fn try_arms<const N: usize>(
        &mut self,
        label: u32,
        at: usize,
        arms: u64,
        depth: u32,
        mut live: [Word; N],
    ) -> Outcome {
        self.attempt(label, at, arms, depth, &mut live)
    }

    #[inline(never)]
    pub(super) fn attempt(
        &mut self,
        label: u32,
        at: usize,
        mut arms: u64,
        depth: u32,
        live: &mut [Word],
    ) -> Outcome {
        let (branch, slot) = (self.interpreter().label(label), live.len() - 1);
        // An arm takes one level of depth, and its calls take another.
        let code = (self.engines.backtracker.code).filter(|_| depth > 1 && arms != 0);
        let Some(run) = code.map(|code| code.functions[branch.callee().index()]) else {
            return self.choose_among(label, at, arms, &live[..slot]);
        };
        if let Some(arm) = self.scripted_arm() {
            live[slot] = Word(arm.into());
            return run(self, at, depth - 1, live);
        }
        self.state.peak.get_or_insert(0);
        self.forget_results_before(at);
        let kind = self.state.subqueries.last().map(|subquery| subquery.kind);
        // The frames beneath may be out of order too, but that shows only once they have landed.
        let may_wait = self.can_wait(kind, !matches!(branch.order, Order::Unknown));
        let (choice, mut result) = (self.state.choices.len(), None);
        while arms != 0 {
            let others = arms & (arms - 1);
            let is_last = others == 0 && result.is_none();
            if is_last {
                self.update_table_until();
            } else {
                self.push_native_choice(Ways::of(at, others, result));
            }
            live[slot] = Word(self.take_arm(at, arms).value.0.trailing_zeros().into());
            self.fuel -= 1;
            let mut outcome = run(self, at, depth - 1, live);
            if is_last {
                return outcome;
            } else if !outcome.is_cut_short() && (may_wait || result.is_some()) {
                self.state.suspended = Suspension::Return(outcome);
                outcome = Outcome::SUSPENSION;
            }
            if outcome.is_suspended() {
                self.state.spilled.extend_from_slice(&live[..slot]);
                self.state.spilled.push(Header::of_choice(label, choice).0);
                return outcome;
            } else if outcome.is_cut_short() {
                self.furthest_failure = self.furthest_failure.max(outcome.value.0 as usize);
            } else {
                let since = self.state.choices[choice].solver.moment();
                result = Some(self.save(outcome, branch.outputs(), since, None));
            }
            self.pop_native_choice();
            self.abandon_path(at);
            arms = others;
        }
        self.update_table_until();
        result.map_or(Outcome::failed(at), |result| self.restore(result))
    }

    /// Whether the later arms of a choice can wait until the first has failed. `subquery` is the kind
    /// of the innermost one around it.
    pub(super) fn can_wait(&self, subquery: Option<Kind>, is_in_order: bool) -> bool {
        match (subquery, self.want) {
            (Some(Kind::Look), _) | (None, Want::Every | Want::Any) => true,
            (Some(Kind::Once), _) | (None, Want::First) => is_in_order,
            (None, Want::Sole) => false,
        }
    }

    /// Gives a choice point that generated code has made its place: under the frame on top, which is
    /// that of its branch. Takes that frame off again, since an arm is under way.
    pub(super) fn land_choice(&mut self, choice: usize, subquery: Option<Kind>) {
        let header = self.state.stack.top();
        let height = self.state.stack.height() - self.interpreter().frame_size(header);
        let can_wait = self.can_wait(subquery, header.is_in_order());
        let collects = !can_wait && self.start_collecting(height, choice);
        let state = &mut *self.state;
        let own = &mut state.choices[choice];
        (own.stack, own.ways.can_wait) = (state.stack.mark(), can_wait);
        state.stack.pop_to(height);
        if let Some(result) = own.ways.results {
            state.saved[result].height = height;
            if !collects {
                own.ways.rivals = own.ways.results.take();
            }
        }
        self.update_table_until();
    }
}
