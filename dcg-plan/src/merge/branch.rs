//! Groups of paths that part in; out, the branch that chooses among them.

use super::{Group, Merger, add_names, finish};

use crate::Lookahead;
use crate::path::Next;
use crate::program::{Arm, Block, Branch, Candidate, Dispatch, End, Step};
use dcg_grammar::unify::TooLarge;
use dcg_grammar::{GoalKind, RuleId, RuleTerm, Word};

const MOST_ARMS: usize = u64::BITS as usize;

impl Merger<'_> {
    /// The end of `parent`. With too many groups, each arm is a branch among some of them.
    pub(super) fn branch(
        &mut self,
        parent: &Block,
        mut groups: Vec<Group>,
        nesting: usize,
    ) -> Result<End, TooLarge> {
        let size = groups.len().div_ceil(MOST_ARMS);
        let size = if size > 1 { size.max(MOST_ARMS) } else { 1 };
        let (mut sets, mut rules) = (Vec::new(), Vec::new());
        for some in groups.chunks(size) {
            let (mut set, mut bounds) = (Lookahead::default(), [RuleId(u32::MAX), RuleId(0)]);
            for group in some {
                set.include(&group.lookahead);
                for path in &group.after {
                    bounds = [bounds[0].min(path.rule), bounds[1].max(path.rule)];
                }
            }
            sets.push(set);
            rules.push(bounds);
        }
        let dispatch = self.context.alphabet.dispatch(&sets);
        let mut branch = Branch {
            arms: Vec::new(),
            is_in_order: rivals_ascend(&dispatch, &rules),
            dispatch,
            probe: Vec::new(),
            contested: Lookahead::default(),
        };
        if branch.dispatch.has_rivals() && !self.tests_a_union(parent, &groups) {
            branch.contested = self.context.alphabet.contested(&Vec::from_iter(&sets));
        }
        if size == 1 && !branch.contested.is_empty() {
            self.add_probe(&mut branch, &groups, &sets);
        }

        while !groups.is_empty() {
            let later = groups.split_off(size.min(groups.len()));
            let mut some = std::mem::replace(&mut groups, later);
            let mut block = Block {
                names: parent.names.clone(),
                ..Block::default()
            };
            match some.pop_if(|_| size == 1) {
                None => block.end = self.branch(parent, some, nesting)?,
                Some(Group { next, after, .. }) => {
                    add_names(&mut block.names, after[0].names());
                    block = match next {
                        Next::Step(step) => {
                            block.steps.push(step);
                            self.block(block, after, nesting + 1)?
                        }
                        last => finish(block, last),
                    };
                }
            }
            let guards = self.count_guards(&block.steps);
            branch.arms.push(Arm { guards, block });
        }
        Ok(End::Branch(branch))
    }

    /// Whether the groups differ in which member of a union has just matched.
    fn tests_a_union(&self, parent: &Block, groups: &[Group]) -> bool {
        let Some(Step::Call(invoke)) = parent.steps.last() else {
            return false;
        };
        !self.context.signatures.all[invoke.function.index()].members.is_empty()
            && (groups.iter()).all(|group| matches!(group.step(), Some(Step::Unify(tag, _)) if tag.0 + 1 == invoke.outputs.end))
    }

    fn add_probe(&mut self, branch: &mut Branch, groups: &[Group], sets: &[Lookahead]) {
        let (mut starts, mut unguarded) = (Vec::new(), Vec::new());
        for (arm, group) in (0..).zip(groups) {
            if !group.step().is_some_and(|step| self.is_guard(step)) {
                unguarded.push(&group.lookahead);
            }
            for path in &group.before {
                starts.push(vec![
                    self.prober.add_sites(&mut path.items(), path.head),
                    arm,
                ]);
            }
        }
        // Guards mostly settle a branch by themselves, and at less cost.
        if !self.context.alphabet.contested(&unguarded).is_empty() {
            let is_decisive;
            (branch.probe, is_decisive) = self.prober.probe(starts, sets, &branch.contested);
            if is_decisive {
                branch.contested = Lookahead::default();
            }
        }
    }

    /// A guard may not need a register that an earlier one writes.
    fn count_guards(&self, steps: &[Step]) -> usize {
        let mut guards = 0;
        for step in steps.iter().take_while(|step| self.is_guard(step)) {
            guards += 1;
            if !step.written().is_empty() {
                break;
            }
        }
        guards
    }

    /// Whether a step is a test that can be tried without doing it.
    pub(super) fn is_guard(&self, step: &Step) -> bool {
        match step {
            Step::Open(..) | Step::Unify(_, RuleTerm::Atom(_)) | Step::Test(..) => true,
            Step::Unify(_, RuleTerm::Int(value)) => Word::small_int(*value).is_some(),
            Step::Goal(goal, ..) => matches!(
                self.context.grammar.goals[goal.index()].kind,
                GoalKind::Compare(_)
            ),
            _ => false,
        }
    }
}

/// Whether, of the arms that one symbol allows, each has only rules that are earlier than the next's.
fn rivals_ascend(dispatch: &Dispatch, rules: &[[RuleId; 2]]) -> bool {
    let ascend = |candidates: &[Candidate]| {
        let mut arms = candidates
            .iter()
            .fold(0_u64, |arms, candidate| arms | 1 << candidate.arm);
        let mut last = None;
        while arms != 0 {
            let [least, greatest] = rules[arms.trailing_zeros() as usize];
            if last.replace(greatest) >= Some(least) {
                return false;
            }
            arms &= arms - 1;
        }
        true
    };
    ascend(&dispatch.otherwise)
        && dispatch
            .cases
            .iter()
            .all(|(_, candidates)| ascend(candidates))
}
