//! Groups of paths that part in; out, the branch that chooses among them.

use super::{Group, Merger};
use crate::path::{Next, Path};
use crate::program::{Arm, Block, Branch, Candidate, Dispatch, End, Label, Step};
use crate::{Lookahead, NoPlan};
use dcg_grammar::{GoalKind, RuleTerm, Word};

const MOST_ARMS: usize = u64::BITS as usize;

fn paths(groups: &[Group]) -> impl Iterator<Item = &Path> {
    groups.iter().flat_map(|group| &group.before)
}

impl Merger<'_> {
    /// The end of `parent`. With too many groups, each arm is a branch among some of them.
    pub(super) fn branch(
        &mut self,
        parent: &Block,
        mut groups: Vec<Group>,
        nesting: usize,
    ) -> Result<End, NoPlan> {
        let size = groups.len().div_ceil(MOST_ARMS);
        let size = if size > 1 { size.max(MOST_ARMS) } else { 1 };
        let arms: Vec<&[Group]> = groups.chunks(size).collect();
        let mut sets = vec![Lookahead::default(); arms.len()];
        for (set, arm) in sets.iter_mut().zip(&arms) {
            arm.iter().for_each(|group| set.include(&group.lookahead));
        }
        let dispatch = self.context.alphabet.dispatch(&sets);
        let greedy = (self.greedy.get(&groups[0].before[0].head)).and_then(|(last, symbols)| {
            let ends = |arm: &&[Group]| {
                matches!(arm, [only] if only.next == Next::Return && only.before[0].rules.first() == Some(last))
            };
            Some((arms.iter().position(ends)?, symbols.clone()))
        });
        let mut branch = Branch {
            arms: Vec::new(),
            greedy,
            is_in_order: rivals_ascend(&dispatch, &arms),
            dispatch,
            probe: Vec::new(),
            label: Label::default(),
            native: None,
            contested: Lookahead::default(),
        };
        if branch.dispatch.has_rivals() {
            branch.contested = self.context.alphabet.contested(&Vec::from_iter(&sets));
        }
        if size == 1 && !branch.contested.is_empty() {
            self.add_probe(&mut branch, &groups, &sets);
        }

        while !groups.is_empty() {
            let later = groups.split_off(size.min(groups.len()));
            let some = std::mem::replace(&mut groups, later);
            let mut rules =
                Vec::from_iter(paths(&some).filter_map(|path| path.rules.last().copied()));
            rules.sort_by_cached_key(|rule| rule.index());
            rules.dedup();
            let block = Block {
                names: parent.names.clone(),
                ..Block::default()
            };
            let block = self.block_of_groups(block, some, nesting + 1)?;
            let guards = self.count_guards(&block.steps);
            branch.arms.push(Arm {
                guards,
                block,
                rules,
            });
        }
        Ok(End::Branch(branch))
    }

    fn add_probe(&mut self, branch: &mut Branch, groups: &[Group], sets: &[Lookahead]) {
        let (network, mut starts) = (&mut self.prober.network, Vec::new());
        for group in groups {
            let start = network.add_place();
            for path in &group.before {
                network.add_items(start, path.items(), Some(path.head));
            }
            starts.push(start);
        }
        let is_decisive;
        (branch.probe, is_decisive) = self.prober.probe(&starts, sets, &branch.contested);
        if is_decisive {
            branch.contested = Lookahead::default();
        }
    }

    /// A guard may not need a register that an earlier one writes.
    fn count_guards(&self, steps: &[Step]) -> usize {
        let tests = steps.iter().take_while(|step| self.is_guard(step));
        let writer = tests.clone().position(|step| !step.written().is_empty());
        writer.map_or_else(|| tests.count(), |index| index + 1)
    }

    pub(super) fn is_guarded(&self, group: &Group) -> bool {
        matches!(&group.next, Next::Step(step) if self.is_guard(step))
    }

    /// Whether a step is a test that can be tried without doing it, and builds nothing first.
    fn is_guard(&self, step: &Step) -> bool {
        let is_small = |term: &RuleTerm| matches!(*term, RuleTerm::Int(value) if Word::small_int(value).is_some());
        match step {
            Step::Open(..) | Step::Unify(_, RuleTerm::Atom(_)) | Step::Test(..) => true,
            Step::Unify(_, term) => is_small(term),
            Step::Goal(goal, sides, _) => {
                let kind = self.context.traced.grammar.goals[goal.index()].kind;
                matches!(kind, GoalKind::Compare(_))
                    && (sides.iter()).all(|side| is_small(side) || side.as_variable().is_some())
            }
            _ => false,
        }
    }
}

/// Whether, of the arms that one symbol allows, each has only parses that precede the next's.
fn rivals_ascend(dispatch: &Dispatch, arms: &[&[Group]]) -> bool {
    let ranks = |arm| paths(arm).map(Path::rank);
    let bounds: Vec<_> = (arms.iter().copied())
        .map(|arm| (ranks(arm).min(), ranks(arm).max()))
        .collect();
    let ascend = |candidates: &[Candidate]| {
        let mut rivals = Vec::from_iter(candidates.iter().map(|candidate| candidate.arm));
        rivals.sort_unstable();
        rivals.is_sorted_by(|&earlier, &later| bounds[earlier].1 < bounds[later].0)
    };
    ascend(&dispatch.otherwise) && dispatch.cases.iter().all(|(_, rivals)| ascend(rivals))
}
