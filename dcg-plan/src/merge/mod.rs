//! Prefix merging: the rules of a nonterminal become one tree of steps.
//!
//! Rules share steps for as long as they agree. Where they part and the next terminal cannot tell
//! them apart, `settle` tries to make them agree for longer, and else a probe reads further.

mod branch;
mod settle;

use crate::dispatch::Alphabet;
use crate::path::{Context, Next, Path};
use crate::probe::Prober;
use crate::program::{Block, Completion, End, Function, FunctionId, RESERVED, Step};
use crate::signatures::Signatures;
use crate::{Lookahead, Traced, loops};
use dcg_grammar::analysis::Sets;
use dcg_grammar::hashed::Map;
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::vectors::Consume;
use dcg_grammar::{Name, NonterminalId, Rule, Variable};
use dcg_grammar::{graph, skeleton};

/// Under this many branches of one function, rules share no more steps.
const MOST_NESTING: usize = 48;
/// The paths that unfolding may add to one function.
const PATH_ALLOWANCE: usize = 80;
/// Up to this many groups, a search is quicker than a hash table.
const FEW_GROUPS: usize = 16;

pub(crate) struct Merger<'g> {
    pub context: Context<'g>,
    traced: &'g Traced,
    rules: Vec<Vec<(&'g Rule, Option<Completion>)>>,
    prober: Prober<'g>,
    /// Greater for a nonterminal than for its left corners.
    heights: Vec<usize>,
    /// Whether each nonterminal can end with a call of itself.
    is_loop: Vec<bool>,
    steps: usize,
    /// The paths that the function being planned may still gain.
    allowance: usize,
}

/// Paths that do the same thing next.
#[derive(Clone)]
struct Group {
    next: Next,
    lookahead: Lookahead,
    before: Vec<Path>,
    after: Vec<Path>,
}

impl<'g> Merger<'g> {
    pub fn new(traced: &'g Traced, sets: &'g Sets, alphabet: &'g Alphabet<'g>) -> Self {
        let grammar = &traced.grammar;
        let last_calls = skeleton::call_graph(grammar, skeleton::last_symbol);
        Self {
            context: Context {
                grammar,
                sets,
                alphabet,
                signatures: Signatures::default(),
                effort: Effort(traced.sizes.effort),
            },
            traced,
            rules: traced.rules_by_head(),
            prober: Prober::new(grammar, sets, alphabet),
            heights: skeleton::left_recursion(grammar, &sets.nullable).of,
            is_loop: graph::components(&last_calls).cyclic,
            steps: 0,
            allowance: 0,
        }
    }

    /// Whether every rule of the nonterminal completes a written one.
    pub fn is_whole(&self, id: NonterminalId) -> bool {
        self.rules[id.index()].iter().all(|rule| rule.1.is_some())
    }

    pub fn function(&mut self, id: FunctionId) -> Result<Function, TooLarge> {
        self.allowance = PATH_ALLOWANCE;
        let signatures = &self.context.signatures;
        let (signature, mut paths) = (&signatures.all[id.index()], Vec::new());
        for path in Path::of_function(self.context.grammar, signatures, id) {
            paths.append(&mut self.unfold(std::slice::from_ref(&path), path.head));
        }
        let inputs = signature.is_input.iter().count_where(|&is_input| is_input) as u32;
        Ok(Function {
            nonterminal: signature.nonterminal,
            members: signature.members.clone(),
            parameters: (RESERVED..RESERVED + inputs).map_vec(Variable),
            is_called: true,
            body: self.block(Block::default(), paths, 0)?,
            ..Function::default()
        })
    }

    fn unfold(&self, paths: &[Path], callee: NonterminalId) -> Vec<Path> {
        let mut unfolded = Vec::new();
        for path in paths {
            for &(rule, completion) in &self.rules[callee.index()] {
                unfolded.push(path.unfold(rule, completion, self.traced.marker));
            }
        }
        unfolded
    }

    /// Goes on with a block, which these paths have come through.
    fn block(
        &mut self,
        mut block: Block,
        mut paths: Vec<Path>,
        nesting: usize,
    ) -> Result<Block, TooLarge> {
        loop {
            self.steps += 1;
            if self.steps > self.traced.sizes.steps {
                return Err(TooLarge);
            }
            let mut groups = Vec::new();
            self.add_to_groups(&mut groups, paths, nesting < MOST_NESTING)?;
            if nesting < MOST_NESTING
                && groups.len() > 1
                && self.conflicts(&groups).contains(&true)
                && let Some(settled) = self.settle(&groups)?
            {
                groups = settled;
            }
            if groups.len() > 1 {
                add_names(&mut block.names, groups[0].before[0].names());
                block.end = self.branch(&block, groups, nesting)?;
                return Ok(block);
            }
            let Some(Group { next, after, .. }) = groups.pop() else {
                return Ok(block);
            };
            add_names(&mut block.names, after[0].names());
            let Next::Step(step) = next else {
                return Ok(finish(block, next));
            };
            block.steps.push(step);
            paths = after;
        }
    }

    /// Equal returns stay apart: they are different parses.
    fn add_to_groups(
        &mut self,
        groups: &mut Vec<Group>,
        paths: Vec<Path>,
        merges: bool,
    ) -> Result<(), TooLarge> {
        let mut index: Map<Step, usize> = Map::default();
        for before in paths {
            self.context.effort.spend(before.items().count())?;
            let lookahead = self.context.sets.before(&mut before.items(), before.head);
            let mut after = before.clone();
            let next = after.advance(&mut self.context)?;
            let same = match &next {
                Next::Fail => continue,
                Next::Step(step) if merges => find(groups, &mut index, step),
                _ => None,
            };
            match same {
                Some(place) => {
                    groups[place].lookahead.include(&lookahead);
                    groups[place].before.push(before);
                    groups[place].after.push(after);
                }
                None => groups.push(Group {
                    next,
                    lookahead,
                    before: vec![before],
                    after: vec![after],
                }),
            }
        }
        Ok(())
    }
}

/// The group that takes this step. `index` has the steps of all but the last few groups.
fn find(groups: &[Group], index: &mut Map<Step, usize>, step: &Step) -> Option<usize> {
    let unindexed = groups.len() - groups.len() % FEW_GROUPS;
    for (place, group) in groups[..unindexed].iter().enumerate().skip(index.len()) {
        // A return stands in the index as a step that no path takes.
        let own = group
            .step()
            .cloned()
            .unwrap_or(Step::EndTurn(dcg_grammar::NonterminalId::new(place)));
        index.insert(own, place);
    }
    let recent = (unindexed..groups.len()).find(|&place| groups[place].step() == Some(step));
    recent.or_else(|| index.get(step).copied())
}

impl Group {
    fn step(&self) -> Option<&Step> {
        match &self.next {
            Next::Step(step) => Some(step),
            _ => None,
        }
    }
}

/// A register keeps the first name that any path gives it.
fn add_names(names: &mut Vec<Option<Name>>, more: &[Option<Name>]) {
    names.extend_from_slice(more.get(names.len()..).unwrap_or_default());
}

fn finish(mut block: Block, last: Next) -> Block {
    if let Next::Return(completed, outputs) = last {
        let is_tail = |step: &mut Step| {
            matches!(step, Step::Call(invoke)
                if completed.is_empty() && invoke.subquery.is_none() && loops::passes_on(invoke, &outputs))
        };
        block.end = match block.steps.pop_if(is_tail) {
            Some(Step::Call(invoke)) => End::Jump(invoke),
            _ => End::Return(completed, outputs),
        };
    }
    block
}
