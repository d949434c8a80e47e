//! Prefix merging: the rules of a nonterminal become one tree of steps.
//!
//! Rules share steps for as long as they agree. Where they part and lookahead cannot tell them
//! apart, leading calls are unfolded, and the result is kept if that settles it.

use crate::dispatch::Alphabet;
use crate::first_follow::{Lookahead, Sets};
use crate::path::{Context, Next, Path};
use crate::program::{Arm, Block, Completion, End, Function, FunctionId, Step};
use crate::signatures::Signatures;
use crate::{MOST_STEPS, Traced};
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::{GoalId, GoalKind, NonterminalId, Rule, Term};
use dcg_grammar::{shape, skeleton};

const MOST_ARMS: usize = u64::BITS as usize;
/// The deepest that branches nest in one function.
const MOST_NESTING: usize = 48;
/// Bounds on one attempt at unfolding: the calls unfolded, and the paths that this adds.
const MOST_UNFOLDED: usize = 16;
const MOST_NEW_PATHS: usize = 40;
/// The paths that unfolding may add to one function.
const PATH_ALLOWANCE: usize = 80;
/// The term nodes that planning may visit.
const EFFORT: usize = 4_000_000;

pub(crate) struct Merger<'g> {
    pub context: Context<'g>,
    rules: Vec<Vec<(&'g Rule, Option<Completion>)>>,
    marker: Option<GoalId>,
    sets: &'g Sets,
    alphabet: &'g Alphabet,
    /// Greater for a nonterminal than for its left corners.
    heights: Vec<usize>,
    steps: usize,
    /// The nonterminal being planned, and the paths that it may still gain.
    current: NonterminalId,
    allowance: usize,
}

/// Paths that do the same thing next.
struct Group {
    next: Next,
    lookahead: Lookahead,
    before: Vec<Path>,
    after: Vec<Path>,
}

impl<'g> Merger<'g> {
    pub fn new(traced: &'g Traced, sets: &'g Sets, alphabet: &'g Alphabet) -> Self {
        let grammar = &traced.grammar;
        Self {
            context: Context {
                grammar,
                signatures: Signatures::default(),
                effort: Effort(EFFORT),
            },
            rules: traced.rules_by_head(),
            marker: traced.marker,
            sets,
            alphabet,
            heights: skeleton::left_recursion(grammar, &skeleton::nullable(grammar)).of,
            steps: 0,
            current: NonterminalId::default(),
            allowance: 0,
        }
    }

    pub fn function(&mut self, id: FunctionId) -> Result<Function, TooLarge> {
        let (nonterminal, is_input) = self.context.signatures.all[id.index()].clone();
        (self.current, self.allowance) = (nonterminal, PATH_ALLOWANCE);
        let call = shape::most_general(self.context.grammar, nonterminal).head;
        let paths = self.unfold(&[Path::of_function(&call, &is_input)], nonterminal);
        Ok(Function {
            nonterminal,
            inputs: is_input.iter().filter(|&&is_input| is_input).count(),
            body: self.block(Vec::new(), paths, 0)?,
            is_metered: false,
        })
    }

    fn unfold(&self, paths: &[Path], callee: NonterminalId) -> Vec<Path> {
        let rules = &self.rules[callee.index()];
        (paths.iter())
            .flat_map(|path| {
                rules
                    .iter()
                    .map(|&(rule, done)| path.unfold(rule, done, self.marker))
            })
            .collect()
    }

    fn block(
        &mut self,
        mut steps: Vec<Step>,
        mut paths: Vec<Path>,
        nesting: usize,
    ) -> Result<Block, TooLarge> {
        loop {
            self.steps += 1;
            if self.steps > MOST_STEPS || nesting > MOST_NESTING {
                return Err(TooLarge);
            }
            let mut groups = Vec::new();
            self.add_to_groups(&mut groups, paths)?;
            if self.conflicts(&groups).contains(&true)
                && let Some(settled) = self.settle(&groups)?
            {
                groups = settled;
            }
            if groups.len() > 1 {
                let end = self.branch(groups, nesting)?;
                return Ok(Block { steps, end });
            }
            match groups.pop().map(|group| (group.next, group.after)) {
                Some((Next::Step(step), after)) => {
                    steps.push(step);
                    paths = after;
                }
                last => return Ok(finish(steps, last.map_or(Next::Fail, |(next, _)| next))),
            }
        }
    }

    fn branch(&mut self, mut groups: Vec<Group>, nesting: usize) -> Result<End, TooLarge> {
        let mut arms = Vec::new();
        let size = groups.len().div_ceil(MOST_ARMS);
        let size = if size > 1 { size.max(MOST_ARMS) } else { 1 };
        while !groups.is_empty() {
            let mut some: Vec<Group> = groups.drain(..size.min(groups.len())).collect();
            let mut lookahead = Lookahead::default();
            (some.iter()).for_each(|group| lookahead.include(&group.lookahead));
            let is_guarded = some.len() == 1 && self.is_guard(&some[0].next);
            let block = match some
                .pop_if(|_| size == 1)
                .map(|only| (only.next, only.after))
            {
                Some((Next::Step(step), after)) => self.block(vec![step], after, nesting + 1)?,
                Some((last, _)) => finish(Vec::new(), last),
                None => Block {
                    steps: Vec::new(),
                    end: self.branch(some, nesting + 1)?,
                },
            };
            arms.push(Arm {
                lookahead,
                is_guarded,
                block,
            });
        }
        Ok(End::Branch(self.alphabet.branch(arms)))
    }

    /// Equal returns stay apart: they are different parses.
    fn add_to_groups(&mut self, groups: &mut Vec<Group>, paths: Vec<Path>) -> Result<(), TooLarge> {
        for before in paths {
            self.context
                .effort
                .spend(before.items().count() + groups.len() / 8)?;
            let mut lookahead = Lookahead::default();
            if self.sets.add_first(before.items(), &mut lookahead) {
                lookahead.include(&self.sets.follow[self.current.index()]);
            }
            let mut after = before.clone();
            let next = after.advance(&mut self.context)?;
            let same = groups.iter_mut().find(
                |group| matches!((&group.next, &next), (Next::Step(a), Next::Step(b)) if a == b),
            );
            match (same, next) {
                (_, Next::Fail) => {}
                (Some(group), _) => {
                    group.lookahead.include(&lookahead);
                    group.before.push(before);
                    group.after.push(after);
                }
                (None, next) => groups.push(Group {
                    next,
                    lookahead,
                    before: vec![before],
                    after: vec![after],
                }),
            }
        }
        Ok(())
    }

    /// Whether each group shares a terminal with another, where neither has a guard.
    fn conflicts(&self, groups: &[Group]) -> Vec<bool> {
        let unguarded = groups.iter().filter(|group| !self.is_guard(&group.next));
        let twice = Lookahead::shared(unguarded.map(|group| &group.lookahead));
        (groups.iter())
            .map(|group| !self.is_guard(&group.next) && twice.overlap(&group.lookahead).is_some())
            .collect()
    }

    /// Unfolds the highest call in conflict, so that paths meet at a common call, until no
    /// conflict is left.
    fn settle(&mut self, original: &[Group]) -> Result<Option<Vec<Group>>, TooLarge> {
        let count = |groups: &[Group]| groups.iter().map(|group| group.before.len()).sum::<usize>();
        let most = count(original) + self.allowance.min(MOST_NEW_PATHS);
        if self.allowance == 0 || self.context.effort.0 < EFFORT / 2 || self.steps > MOST_STEPS / 2
        {
            return Ok(None);
        }
        let mut groups = Vec::new();
        let paths = original.iter().flat_map(|group| group.before.clone());
        self.add_to_groups(&mut groups, paths.collect())?;
        for _ in 0..MOST_UNFOLDED {
            let highest = (self.conflicts(&groups).into_iter().zip(&groups).enumerate())
                .filter_map(|(index, (is_in_conflict, group))| match &group.next {
                    Next::Step(Step::Call(invoke)) if is_in_conflict => Some((
                        index,
                        self.context.signatures.all[invoke.function.index()].0,
                    )),
                    _ => None,
                })
                .max_by_key(|(_, callee)| self.heights[callee.index()]);
            let Some((index, callee)) = highest else {
                break;
            };
            let group = groups.remove(index);
            if count(&groups) + group.before.len() * self.rules[callee.index()].len() > most {
                break;
            }
            let paths = self.unfold(&group.before, callee);
            self.add_to_groups(&mut groups, paths)?;
            if !self.conflicts(&groups).contains(&true) {
                let added = count(&groups).saturating_sub(count(original));
                self.allowance = self.allowance.saturating_sub(added.max(8));
                return Ok(Some(groups));
            }
        }
        Ok(None)
    }

    fn is_guard(&self, next: &Next) -> bool {
        match next {
            Next::Step(Step::Open(..) | Step::Unify(_, Term::Atom(_))) => true,
            Next::Step(Step::Unify(_, Term::Int(value))) => {
                dcg_grammar::Word::small_int(*value).is_some()
            }
            Next::Step(Step::Goal(goal, ..)) => {
                matches!(
                    self.context.grammar.goals[goal.index()].kind,
                    GoalKind::Compare(_)
                )
            }
            _ => false,
        }
    }
}

fn finish(mut steps: Vec<Step>, last: Next) -> Block {
    let Next::Return(completed, outputs) = last else {
        return Block {
            steps,
            end: End::Fail,
        };
    };
    let is_tail = |step: &mut Step| {
        let results = outputs
            .iter()
            .map(|term| term.as_variable().map(|register| register.0));
        completed.is_empty()
            && matches!(step, Step::Call(invoke) if results.eq(invoke.outputs.clone().map(Some)))
    };
    let end = match steps.pop_if(is_tail) {
        Some(Step::Call(invoke)) => End::Jump(invoke),
        _ => End::Return(completed, outputs),
    };
    Block { steps, end }
}
