//! From a derivation to its answer and its tree.
//!
//! A derivation is the rules of a leftmost derivation, in order. It is known to match the input
//! and to unify, so nothing is searched for.

mod lengths;
mod repaired;
mod tree;
mod walk;

pub(crate) use repaired::repaired;
pub(crate) use tree::{subtree, tree};
pub(crate) use walk::{Event, walk};

use crate::error::Error;
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::term::Word;
use dcg_grammar::{Item, Rule, RuleId};

/// How often the limits are tested, in rules.
const CHECK_INTERVAL: usize = 1 << 12;

/// The answer to the whole problem and where its last terminal ends, or the derivation's fault.
pub(crate) fn answer<'i>(
    problem: &Problem<'i>,
    derivation: &[RuleId],
) -> Result<(Solver<'i>, Replayed), Error> {
    let (mut solver, start) = (problem.solver(), problem.first_position());
    let mut replayed = onto(problem, &mut solver, derivation, start, &problem.bound)?;
    replayed.end = or_start(problem, replayed.end, start);
    solver.settle();
    problem.fault(&solver).map_or(Ok((solver, replayed)), Err)
}

/// Where the last terminal of a whole derivation ends.
pub(crate) fn end(problem: &Problem<'_>, derivation: &[RuleId]) -> usize {
    let start = problem.first_position();
    let ends = walk(problem, derivation, start, &mut |_| Ok(()));
    ends.map_or(start, |(end, _)| or_start(problem, end, start))
}

/// What was skipped before a parse that has no terminal is no part of it.
fn or_start(problem: &Problem<'_>, end: usize, first: usize) -> usize {
    if end == first {
        problem.input.start
    } else {
        end
    }
}

/// The head of a derivation whose first terminal is at `start`, given some of its arguments.
pub(crate) fn solve<'i>(
    problem: &Problem<'i>,
    derivation: &[RuleId],
    start: usize,
    bound: &[(usize, Word)],
) -> Result<(Solver<'i>, Word), Exceeded> {
    let mut solver = problem.solver();
    let replayed = onto(problem, &mut solver, derivation, start, bound)?;
    Ok((solver, replayed.head))
}

pub(crate) struct Replayed {
    pub head: Word,
    /// Where its last terminal ends, and where the next would start.
    pub end: usize,
    pub next: usize,
}

/// As [`solve`], in a solver that is in use.
pub(crate) fn onto<'i>(
    problem: &Problem<'i>,
    solver: &mut Solver<'i>,
    derivation: &[RuleId],
    start: usize,
    bound: &[(usize, Word)],
) -> Result<Replayed, Exceeded> {
    solver.occurs_check = false;
    solver.store.shares = true;
    let head = problem.grammar.rules[derivation[0].index()]
        .head
        .nonterminal;
    let (term, arguments) = solver.most_general(head);
    for &(index, value) in bound {
        solver.unify(arguments[index], value);
    }
    let mut replay = Replay::new(problem, solver, arguments);
    let walked = walk(problem, derivation, start, &mut |event| replay.on(event));
    solver.occurs_check = true;
    let (end, next) = walked?;
    solver.check(0)?;
    Ok(Replayed {
        head: term,
        end,
        next,
    })
}

struct Replay<'p, 'i> {
    problem: &'p Problem<'i>,
    solver: &'p mut Solver<'i>,
    /// The arguments of the call that the next rule answers.
    arguments: Vec<Word>,
    /// The frames of the open rules, end to end, and where each starts.
    values: Vec<Option<Word>>,
    frames: Vec<usize>,
    /// What the value of the next terminal is unified with.
    pattern: Option<&'i dcg_grammar::RuleTerm>,
    entered: usize,
}

impl<'p, 'i> Replay<'p, 'i> {
    fn new(problem: &'p Problem<'i>, solver: &'p mut Solver<'i>, arguments: Vec<Word>) -> Self {
        Self {
            problem,
            solver,
            arguments,
            values: Vec::new(),
            frames: Vec::new(),
            pattern: None,
            entered: 0,
        }
    }

    /// Posts the goals of the innermost open rule.
    fn post_goals(&mut self, rule: &Rule) {
        let base = self.frames.last().copied().unwrap_or_default();
        let (solver, frame) = (&mut *self.solver, &mut self.values[base..]);
        for item in &rule.body {
            if let Item::Goal(goal, terms) = item {
                self.arguments.clear();
                self.arguments
                    .extend(terms.iter().map(|term| solver.instantiate(term, frame)));
                solver.post(*goal, &self.arguments);
            }
        }
    }

    fn close_frame(&mut self) {
        self.values.truncate(self.frames.pop().unwrap_or_default());
    }

    fn on(&mut self, event: Event<'i>) -> Result<(), Exceeded> {
        if let Event::Enter(rule, _) = event {
            self.frames.push(self.values.len());
            (self.values).resize(self.values.len() + rule.variables.len(), None);
            self.entered += 1;
            if self.entered.is_multiple_of(CHECK_INTERVAL) {
                self.solver.check(size_of_val(self.values.as_slice()))?;
            }
        }
        let base = self.frames.last().copied().unwrap_or_default();
        let (solver, frame) = (&mut *self.solver, &mut self.values[base..]);
        let input = &self.problem.input;
        match event {
            Event::Enter(rule, _) => {
                for (term, &word) in rule.head.arguments.iter().zip(&self.arguments) {
                    solver.unify_pattern(term, word, frame);
                }
            }
            Event::Item(Item::Call(call), ..) => {
                self.arguments.clear();
                self.arguments.extend(
                    call.arguments
                        .iter()
                        .map(|term| solver.instantiate(term, frame)),
                );
            }
            Event::Item(Item::Terminal(_, pattern), ..) => self.pattern = pattern.as_ref(),
            Event::Terminal(terminal, matched) => {
                let value = solver.terminal_value(input, terminal, matched);
                if let Some(pattern) = self.pattern {
                    solver.unify_pattern(pattern, value, frame);
                }
            }
            Event::Item(Item::SpanStart(term), _, next) => {
                let offset = solver.store.int(input.start_offset(next) as i64);
                solver.unify_pattern(term, offset, frame);
            }
            Event::Item(Item::SpanEnd([start, term]), end, _) => {
                let start = solver.instantiate(start, frame);
                let start = solver.store.as_int(solver.store.resolve(start));
                let offset = start.unwrap_or(0).max(input.end_offset(end) as i64);
                let offset = solver.store.int(offset);
                solver.unify_pattern(term, offset, frame);
            }
            Event::Item(Item::Indent(term), _, next) => {
                let blanks = solver
                    .store
                    .slice(input.indentation(next).unwrap_or_default());
                solver.unify_pattern(term, blanks, frame);
            }
            Event::Item(
                Item::Goal(..) | Item::Gap(..) | Item::RegionStart(_) | Item::RegionEnd(..),
                ..,
            ) => {}
            // Goals come last, when the input that the rule covers is known, for their errors.
            Event::Exit(rule, positions) => {
                solver.positions = positions;
                self.post_goals(rule);
                self.close_frame();
            }
        }
        Ok(())
    }
}
