//! Makes paths agree for longer, where the next terminal cannot tell their calls apart.
//!
//! A call is unfolded into its rules, so that the paths meet at a common call. Unfolding two loops
//! would never end, so those become a union: one function that runs both side by side, as a state
//! of an LR parser would. Lua's `var` and `functioncall` are then read once, not once each.

use super::{Group, Merger};
use crate::Lookahead;
use crate::path::Next;
use crate::program::{Invoke, Step};
use dcg_grammar::NonterminalId;
use dcg_grammar::unify::TooLarge;
use dcg_grammar::vectors::{Consume, PushAll};

/// Bounds on one attempt: the calls unfolded, and the paths that this adds.
const MOST_UNFOLDED: usize = 16;
const MOST_NEW_PATHS: usize = 40;
const MOST_MEMBERS: usize = 4;
/// Once a plan has this many steps, it is made no larger for the sake of speed.
const STEPS_TO_SPARE: usize = 2000;

impl Merger<'_> {
    /// Whether each group shares a terminal with another, where neither has a guard.
    pub(super) fn conflicts(&self, groups: &[Group]) -> Vec<bool> {
        let shared = self.shared(groups);
        let is_in_conflict =
            |group| self.is_unguarded(group) && !group.lookahead.overlap(&shared).is_empty();
        groups.iter().map_vec(is_in_conflict)
    }

    fn is_unguarded(&self, group: &Group) -> bool {
        !group.step().is_some_and(|step| self.is_guard(step))
    }

    /// What two unguarded groups can both start with.
    fn shared(&self, groups: &[Group]) -> Lookahead {
        let (mut once, mut twice) = (Lookahead::default(), Lookahead::default());
        for group in groups.iter().filter(|group| self.is_unguarded(group)) {
            twice.include(&group.lookahead.overlap(&once));
            once.include(&group.lookahead);
        }
        twice
    }

    /// The call that a group makes next, if that could be unfolded.
    fn plain_call<'a>(&self, group: &'a Group) -> Option<(&'a Invoke, NonterminalId)> {
        let Some(Step::Call(invoke)) = group.step() else {
            return None;
        };
        let signature = &self.context.signatures.all[invoke.function.index()];
        (invoke.subquery.is_none() && signature.members.is_empty())
            .then_some((invoke, signature.nonterminal))
    }

    /// Works on the highest call in conflict, until no conflict is left. Failing that, it
    /// gives the groups that had the fewest terminals in conflict, if those are fewer than at first.
    pub(super) fn settle(&mut self, original: &[Group]) -> Result<Option<Vec<Group>>, TooLarge> {
        let count = |groups: &[Group]| groups.iter().sum_of(|group| group.before.len());
        let (most, sizes) = (
            count(original) + self.allowance.min(MOST_NEW_PATHS),
            self.traced.sizes,
        );
        if self.allowance == 0
            || self.context.effort.0 < sizes.effort / 2
            || self.steps > STEPS_TO_SPARE.max(sizes.steps / 8)
        {
            return Ok(None);
        }
        let mut groups = Vec::new();
        for group in original {
            self.add_to_groups(&mut groups, group.before.clone(), true)?;
        }
        let (mut best, mut fewest) = (None, self.shared(original).terminals().len());
        for _ in 0..MOST_UNFOLDED {
            let (conflicts, mut highest) = (self.conflicts(&groups), None);
            for (index, group) in groups.iter().enumerate() {
                if conflicts[index]
                    && let Some((_, callee)) = self.plain_call(group)
                {
                    highest = highest.max(Some((self.heights[callee.index()], index, callee)));
                }
            }
            let Some((_, index, callee)) = highest else {
                break;
            };
            if !self.unite(&mut groups, index) {
                let group = groups.remove(index);
                if count(&groups) + group.before.len() * self.rules[callee.index()].len() > most {
                    break;
                }
                let paths = self.unfold(&group.before, callee);
                self.add_to_groups(&mut groups, paths, true)?;
            }
            let shared = self.shared(&groups);
            if shared.is_empty() {
                best = Some(groups);
                break;
            } else if shared.terminals().len() < fewest {
                (best, fewest) = (Some(groups.clone()), shared.terminals().len());
            }
        }
        if let Some(groups) = &best {
            let added = count(groups).saturating_sub(count(original));
            self.allowance = self.allowance.saturating_sub(added.max(8));
        }
        Ok(best)
    }

    /// Makes one group of the one at `index` and its rivals, if they all call loops.
    fn unite(&mut self, groups: &mut Vec<Group>, index: usize) -> bool {
        let loop_call = |group| {
            self.plain_call(group)
                .filter(|(_, callee)| self.is_loop[callee.index()])
        };
        let Some((own, _)) = loop_call(&groups[index]) else {
            return false;
        };
        let (mut places, mut members, mut united) = (Vec::new(), Vec::new(), own.clone());
        let mut sources = Vec::new();
        united.inputs.clear();
        for (place, group) in groups.iter().enumerate() {
            if let Some((invoke, _)) = loop_call(group)
                && invoke.completed == own.completed
                && !group.lookahead.overlap(&groups[index].lookahead).is_empty()
            {
                places.push(place);
                members.push(invoke.function);
                for input in &invoke.inputs {
                    let shared = united.inputs.iter().position(|other| other == input);
                    sources.push(shared.unwrap_or(united.inputs.len()));
                    united
                        .inputs
                        .push_some(shared.is_none().then(|| input.clone()));
                }
                united.outputs.end = united.outputs.end.max(invoke.outputs.end);
            }
        }
        if !(2..=MOST_MEMBERS).contains(&members.len()) {
            return false;
        }
        let Some(function) = self.context.signatures.union(members, sources) else {
            return false;
        };
        let tag = united.outputs.end;
        (united.function, united.outputs.end) = (function, tag + 1);
        let mut union = Group {
            next: Next::Step(Step::Call(united)),
            lookahead: Lookahead::default(),
            before: Vec::new(),
            after: Vec::new(),
        };
        for (member, place) in places.iter().enumerate() {
            let mut group = groups.remove(place - member);
            for path in &mut group.after {
                path.expect_member(member, tag);
            }
            union.lookahead.include(&group.lookahead);
            union.before.append(&mut group.before);
            union.after.append(&mut group.after);
        }
        groups.insert(places[0], union);
        true
    }
}
