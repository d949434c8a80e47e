//! Prefix merging: the rules of a nonterminal become one tree of steps.
//!
//! Rules share steps for as long as they agree. Where they part and the next terminal cannot tell
//! them apart, `unfold` tries to make them agree for longer, and else a probe reads further. Only
//! steps that decide are compared, so what a grammar builds has no say in the tree.

mod branch;
mod call;
mod unfold;

use crate::dispatch::Alphabet;
use crate::greedy::Exit;
use crate::path::{Context, Next, Path, Unfoldable};
use crate::probe::Prober;
use crate::program::{Block, Function, FunctionId, RESERVED, Step};
use crate::signatures::Signatures;
use crate::{Lookahead, NoPlan, Traced};
use dcg_grammar::analysis::Sets;
use dcg_grammar::graph::{self, Components};
use dcg_grammar::unify::Effort;
use dcg_grammar::{Name, NonterminalId, Variable, skeleton};
use std::collections::HashMap;

/// Under this many branches of one function, rules share no more steps.
const MOST_NESTING: usize = 48;

/// What is known of a grammar before its rules are merged.
pub(crate) struct Analysis<'g> {
    pub traced: &'g Traced,
    pub sets: &'g Sets,
    pub alphabet: &'g Alphabet<'g>,
    /// For each greedy nonterminal, the symbols before which a first parse can take its last rule.
    pub greedy: &'g HashMap<NonterminalId, Exit>,
}

pub(crate) struct Merger<'g> {
    pub context: Context<'g>,
    greedy: &'g HashMap<NonterminalId, Exit>,
    rules: Vec<Vec<Unfoldable<'g>>>,
    prober: Prober<'g>,
    /// Greater for a nonterminal than for its left corners.
    heights: Vec<usize>,
    /// The components of the graph of all calls, and of that of the calls that end a rule.
    recursion: Components,
    loops: Components,
    /// Whether recursive calls are tabled, and whether that has kept any from being given a value.
    tables: bool,
    pub has_withheld_inputs: bool,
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
    pub fn new(analysis: &Analysis<'g>, tables: bool) -> Self {
        let &Analysis {
            traced,
            sets,
            alphabet,
            greedy,
        } = analysis;
        let grammar = &traced.grammar;
        let unfoldable = |(rule, completion)| Unfoldable {
            rule,
            completion,
            decides: traced.deciding_variables(rule),
        };
        Self {
            context: Context {
                traced,
                sets,
                alphabet,
                signatures: Signatures::default(),
                effort: Effort(traced.sizes.effort),
            },
            greedy,
            rules: (traced.rules_by_head().into_iter())
                .map(|rules| rules.into_iter().map(unfoldable).collect())
                .collect(),
            prober: Prober::new(grammar, sets, alphabet),
            heights: skeleton::left_recursion(grammar, &sets.nullable).of,
            recursion: graph::components(&skeleton::use_graph(grammar, &|body| body)),
            loops: graph::components(&skeleton::call_graph(grammar, skeleton::last_symbol)),
            tables,
            has_withheld_inputs: false,
            steps: 0,
            allowance: 0,
        }
    }

    /// Whether every rule of the nonterminal completes a written one.
    pub fn is_whole(&self, id: NonterminalId) -> bool {
        (self.rules[id.index()].iter()).all(|rule| rule.completion.is_some())
    }

    pub fn function(&mut self, id: FunctionId) -> Result<Function, NoPlan> {
        self.allowance = unfold::PATH_ALLOWANCE;
        let (traced, signature) = (
            self.context.traced,
            &self.context.signatures.all[id.index()],
        );
        let (nonterminal, mut body) = (signature.nonterminal, Block::default());
        let inputs = signature.is_input.iter().filter(|&&is| is).count() as u32;
        let results = signature.is_input.len() as u32 - inputs;
        let mut call = [Path::of_function(traced, signature)];
        take_position(&mut body, &mut call);
        add_names(&mut body.names, call[0].names());
        let paths = self.unfold(&call, nonterminal);
        Ok(Function {
            nonterminal,
            written: traced.facts[nonterminal.index()].written,
            parameters: (RESERVED..RESERVED + inputs).map(Variable).collect(),
            results,
            body: self.block(body, paths, 0)?,
            is_metered: false,
            is_context_free: false,
        })
    }

    /// Goes on with a block, which these paths have come through.
    fn block(&mut self, block: Block, paths: Vec<Path>, nesting: usize) -> Result<Block, NoPlan> {
        let groups = self.groups(paths, nesting)?;
        self.block_of_groups(block, groups, nesting)
    }

    fn block_of_groups(
        &mut self,
        mut block: Block,
        mut groups: Vec<Group>,
        nesting: usize,
    ) -> Result<Block, NoPlan> {
        while let [_] = groups[..] {
            let Group {
                next, mut after, ..
            } = groups.remove(0);
            let step = match next {
                Next::Step(step) => step,
                Next::Call(callee) => self.call(&mut block.steps, &mut after, callee)?,
                Next::Return | Next::Fail => {
                    let path = after.remove(0);
                    block.end = path.finish(&mut block, &mut self.context)?;
                    return Ok(block);
                }
            };
            let moves = step.moves();
            block.steps.push(step);
            if moves {
                after.iter_mut().for_each(|path| path.has_moved = true);
                take_position(&mut block, &mut after);
            }
            add_names(&mut block.names, after[0].names());
            groups = self.groups(after, nesting)?;
        }
        if let Some(first) = groups.first() {
            add_names(&mut block.names, first.before[0].names());
            block.end = self.branch(&block, groups, nesting)?;
        }
        Ok(block)
    }

    /// What the paths do next, with calls unfolded where that makes them agree.
    fn groups(&mut self, paths: Vec<Path>, nesting: usize) -> Result<Vec<Group>, NoPlan> {
        let (most, mut groups) = (self.context.traced.sizes.steps, Vec::new());
        self.steps += 1;
        if self.steps > most {
            return Err(NoPlan::TooMany(most, "steps"));
        }
        let merges = nesting < MOST_NESTING;
        self.add_to_groups(&mut groups, paths, merges)?;
        if merges && let Some(unfolded) = self.unfold_conflicts(&groups)? {
            return Ok(unfolded);
        }
        Ok(groups)
    }

    /// Equal returns stay apart: they are different parses.
    fn add_to_groups(
        &mut self,
        groups: &mut Vec<Group>,
        paths: Vec<Path>,
        merges: bool,
    ) -> Result<(), NoPlan> {
        let known = groups.iter().map(|group| group.next.clone());
        let mut places: HashMap<Next, usize> = known.zip(0..).collect();
        for before in paths {
            self.context.effort.spend(before.items().count())?;
            let lookahead = self.context.sets.before(&mut before.items(), before.head);
            let mut after = before.clone();
            let next = after.advance(&mut self.context)?;
            let place = match next {
                Next::Fail => continue,
                Next::Step(_) | Next::Call(_) if merges => {
                    *places.entry(next.clone()).or_insert(groups.len())
                }
                _ => groups.len(),
            };
            if place == groups.len() {
                groups.push(Group {
                    next,
                    lookahead: Lookahead::default(),
                    before: Vec::new(),
                    after: Vec::new(),
                });
            }
            groups[place].lookahead.include(&lookahead);
            groups[place].before.push(before);
            groups[place].after.push(after);
        }
        Ok(())
    }
}

/// Every position is taken, for all paths alike, in case one of them builds a span from it.
fn take_position(block: &mut Block, paths: &mut [Path]) {
    let mut registers = None;
    for path in paths {
        registers = Some(path.take_position());
    }
    if let Some([position, last_end]) = registers {
        (block.steps).extend([Step::Position(position), Step::LastEnd(last_end)]);
    }
}

/// A register keeps the first name that any path gives it.
pub(crate) fn add_names(names: &mut Vec<Option<Name>>, more: &[Option<Name>]) {
    names.extend_from_slice(more.get(names.len()..).unwrap_or_default());
}
