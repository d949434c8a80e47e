//! Makes paths agree for longer, where the next terminal cannot tell their calls apart.
//!
//! A call is unfolded into its rules, so that the paths meet at a common call or terminal.

use super::{Group, Merger};
use crate::path::{Next, Path};
use crate::{Lookahead, NoPlan};
use dcg_grammar::NonterminalId;

/// Bounds on one attempt: the calls unfolded, and the paths that this adds.
const MOST_UNFOLDED: usize = 24;
const MOST_NEW_PATHS: usize = 40;
/// The paths that unfolding may add to one function.
pub(super) const PATH_ALLOWANCE: usize = 80;
/// Once a plan has this many steps, it is made no larger for the sake of speed.
const STEPS_TO_SPARE: usize = 3000;

impl Merger<'_> {
    pub(super) fn unfold(&self, paths: &[Path], callee: NonterminalId) -> Vec<Path> {
        let (traced, rules) = (self.context.traced, &self.rules[callee.index()]);
        let unfolded = |path: &'_ Path| -> Vec<Path> {
            rules.iter().map(|rule| path.unfold(traced, rule)).collect()
        };
        paths.iter().flat_map(unfolded).collect()
    }

    /// What two groups with no guard can both start with.
    fn shared(&self, groups: &[Group]) -> Lookahead {
        let (mut once, mut twice) = (Lookahead::default(), Lookahead::default());
        for group in groups.iter().filter(|group| !self.is_guarded(group)) {
            twice.include(&group.lookahead.overlap(&once));
            once.include(&group.lookahead);
        }
        twice
    }

    /// The call that a group makes next, if that may be unfolded. A greedy nonterminal may not, since
    /// only its own function knows that it is.
    fn unfoldable(&self, group: &Group) -> Option<NonterminalId> {
        let Next::Call(callee) = &group.next else {
            return None;
        };
        Some(callee.nonterminal).filter(|&id| {
            !self.context.traced.grammar.is_once(id) && !self.greedy.contains_key(&id)
        })
    }

    /// Unfolds the highest call in conflict, until no conflict is left. Failing that, it gives the
    /// groups that had the fewest terminals in conflict, if those are fewer than at first.
    pub(super) fn unfold_conflicts(
        &mut self,
        original: &[Group],
    ) -> Result<Option<Vec<Group>>, NoPlan> {
        let (traced, mut shared) = (self.context.traced, self.shared(original));
        // The paper's program runs as it is printed.
        if shared.is_empty()
            || traced.marker.is_some()
            || self.allowance == 0
            || self.context.effort.0 < traced.sizes.effort / 2
            || self.steps > STEPS_TO_SPARE.max(traced.sizes.steps / 8)
        {
            return Ok(None);
        }
        let count = |groups: &[Group]| groups.iter().map(|group| group.before.len()).sum::<usize>();
        let most = count(original) + self.allowance.min(MOST_NEW_PATHS);
        let (mut groups, mut best, mut fewest) =
            (original.to_vec(), None, shared.terminals().len());
        for _ in 0..MOST_UNFOLDED {
            let highest = (groups.iter().enumerate())
                .filter(|(_, group)| !group.lookahead.overlap(&shared).is_empty())
                .filter_map(|(index, group)| Some((self.unfoldable(group)?, index)))
                .max_by_key(|&(callee, _)| self.heights[callee.index()]);
            let Some((callee, index)) = highest else {
                break;
            };
            // The new groups take its place, so that the arms stay in the order of the rules.
            let group = groups.remove(index);
            if count(&groups) + group.before.len() * self.rules[callee.index()].len() > most {
                break;
            }
            let (paths, old) = (self.unfold(&group.before, callee), groups.len());
            self.add_to_groups(&mut groups, paths, true)?;
            groups[index..].rotate_left(old - index);
            shared = self.shared(&groups);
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
}
