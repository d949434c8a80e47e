//! The work of a path that cannot fail: trees, spans, accumulators and computed values.
//!
//! While a path shares its steps with others, this work piles up, and the registers keep what it
//! will need. Once the path is alone, it becomes steps.

use super::{Context, Path, Task};
use crate::program::{Block, End, Register, Step};
use dcg_grammar::unify::TooLarge;
use dcg_grammar::{Call, GoalId, Item, Name, RuleTerm};
use std::ops::Range;

#[derive(Clone)]
pub(super) enum Building {
    Link(RuleTerm, RuleTerm),
    /// The fields of a token.
    Open(Register, Name, Vec<RuleTerm>),
    Goal(GoalId, Vec<RuleTerm>),
    /// With the position where it stood.
    SpanStart(Register, RuleTerm),
    /// With the end of the last terminal where it stood.
    SpanEnd([RuleTerm; 2], Register),
}

impl Building {
    fn inputs(&self) -> Vec<&RuleTerm> {
        match self {
            Self::Link(left, right) => vec![left, right],
            Self::Goal(_, terms) => terms[..terms.len() - 1].iter().collect(),
            Self::SpanEnd([start, _], _) => vec![start],
            Self::Open(..) | Self::SpanStart(..) => Vec::new(),
        }
    }
}

impl Path {
    /// Unifies two terms that only build: now if one is a new variable, and otherwise at run time.
    pub(super) fn link(&mut self, left: RuleTerm, right: RuleTerm) {
        let (left, right) = (self.resolve(&left).clone(), self.resolve(&right).clone());
        let new = |term| self.as_free(term).filter(|&free| !self.decides(free));
        match (new(&left), new(&right)) {
            _ if left == right => {}
            (Some(free), _) => self.bind(free, right),
            (_, Some(free)) => self.bind(free, left),
            _ => self.building.push(Building::Link(left, right)),
        }
    }

    /// Adds the steps for all the work whose inputs are there.
    pub fn build(
        &mut self,
        steps: &mut Vec<Step>,
        context: &mut Context<'_>,
    ) -> Result<(), TooLarge> {
        loop {
            let before = steps.len();
            for work in std::mem::take(&mut self.building) {
                let Ok(mut inputs) = self.values(work.inputs(), &mut context.effort)? else {
                    self.building.push(work);
                    continue;
                };
                steps.push(match work {
                    Building::Link(..) if inputs[0] == inputs[1] => continue,
                    Building::Link(..) => Step::Link(inputs.remove(0), inputs.remove(0)),
                    Building::Open(token, name, fields) => self.open(token, name, &fields, true),
                    Building::Goal(goal, terms) => {
                        Step::Goal(goal, inputs, terms.last().map(|to| self.receive(to, true)))
                    }
                    Building::SpanStart(at, to) => Step::SpanStart(at, self.receive(&to, true)),
                    Building::SpanEnd([_, to], last_end) => {
                        Step::SpanEnd(inputs.remove(0), last_end, self.receive(&to, true))
                    }
                });
            }
            if steps.len() == before {
                return Ok(());
            }
        }
    }

    /// Adds the steps for the links too, with a variable for each part that is still to come. Then
    /// a last call leaves nothing to do, and can be a jump.
    pub fn build_around_holes(
        &mut self,
        steps: &mut Vec<Step>,
        context: &mut Context<'_>,
    ) -> Result<(), TooLarge> {
        for work in self.building.clone() {
            if let Building::Link(left, right) = &work {
                self.value_with_holes(left, steps, context)?;
                self.value_with_holes(right, steps, context)?;
            }
        }
        self.build(steps, context)
    }

    /// Adds the steps for all that is left, and gives the return.
    pub fn finish(mut self, block: &mut Block, context: &mut Context<'_>) -> Result<End, TooLarge> {
        loop {
            self.build(&mut block.steps, context)?;
            let waiting = self.building.iter().flat_map(Building::inputs);
            match self.values(waiting.chain(&self.outputs), &mut context.effort)? {
                Ok(outputs) => {
                    crate::merge::add_names(&mut block.names, &self.names);
                    return Ok(End::Return(self.completed, outputs));
                }
                Err(free) => block.steps.push(self.fresh(free[0])),
            }
        }
    }

    fn next_call(&self) -> &Call {
        match self.tasks.front() {
            Some(Task::Match(Item::Call(call), _)) => call,
            _ => unreachable!("the path is at a call"),
        }
    }

    /// The value of an argument of the next call, if every part of it is there.
    pub fn argument(
        &self,
        index: usize,
        context: &mut Context<'_>,
    ) -> Result<Option<RuleTerm>, TooLarge> {
        let values = self.values([&self.next_call().arguments[index]], &mut context.effort)?;
        Ok(values.ok().and_then(|mut values| values.pop()))
    }

    /// As [`argument`](Self::argument), with a variable for each part that is still to come. An
    /// argument that is all to come has no value, unless `is_needed`.
    pub fn argument_with_holes(
        &mut self,
        index: usize,
        is_needed: bool,
        steps: &mut Vec<Step>,
        context: &mut Context<'_>,
    ) -> Result<Option<RuleTerm>, TooLarge> {
        let argument = self.next_call().arguments[index].clone();
        match is_needed || self.as_free(&argument).is_none() {
            true => self.value_with_holes(&argument, steps, context),
            false => Ok(None),
        }
    }

    /// `None` where a part that decides is still to come, since its own step has to make it.
    fn value_with_holes(
        &mut self,
        term: &RuleTerm,
        steps: &mut Vec<Step>,
        context: &mut Context<'_>,
    ) -> Result<Option<RuleTerm>, TooLarge> {
        loop {
            match self.values([term], &mut context.effort)? {
                Ok(mut values) => return Ok(values.pop()),
                Err(free) if free.iter().any(|&free| self.decides(free)) => return Ok(None),
                Err(free) => steps.push(self.fresh(free[0])),
            }
        }
    }

    /// A register to stand for an argument of the next call, which is linked to it later.
    pub fn stand_in(&mut self, index: usize) -> Register {
        let argument = self.next_call().arguments[index].clone();
        self.receive(&argument, true)
    }

    /// Goes past the next call. `outputs` has each argument that it returns, with whether that only builds.
    pub fn pass_call(&mut self, outputs: &[(usize, bool)]) -> Range<u32> {
        let (arguments, first) = (self.next_call().arguments.clone(), self.registers());
        self.tasks.pop_front();
        for &(index, builds) in outputs {
            self.receive(&arguments[index], builds);
        }
        first..self.registers()
    }
}
