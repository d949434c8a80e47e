//! The variables of a path: unifying them at compile time, and giving them registers.

use super::{Context, Next, Path, Slot};
use crate::program::{Register, Step};
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_grammar::{MOST_DEPTH, RuleTerm, Variable};
use std::ops::Range;
use std::rc::Rc;

impl Path {
    pub(super) fn equate(
        &mut self,
        left: &RuleTerm,
        right: &RuleTerm,
        context: &mut Context<'_>,
    ) -> Result<Option<Next>, TooLarge> {
        context.effort.spend(1)?;
        let (left, right) = (self.resolve(left).clone(), self.resolve(right).clone());
        let sides = [(&left, &right), (&right, &left)];
        if left == right {
            return Ok(None);
        }
        if let Some((variable, term)) = sides.iter().find_map(|(a, b)| Some((self.as_free(a)?, *b)))
        {
            let mut inside = Vec::new();
            self.value(term, 0, &mut inside, &mut context.effort)?;
            self.slots[variable.index()] = Slot::RuleTerm(Rc::new(term.clone()));
            return Ok(inside.contains(&variable).then_some(Next::Fail));
        }
        if let Some((register, term)) = sides
            .iter()
            .find_map(|(a, b)| Some((self.as_register(a)?, *b)))
        {
            let step = match term {
                RuleTerm::Compound(name, arguments) => {
                    let first = self.registers();
                    for argument in arguments {
                        _ = self.receive(argument);
                    }
                    Step::Open(register, *name, first..self.registers())
                }
                _ => Step::Unify(
                    register,
                    self.as_register(term)
                        .map_or(term.clone(), RuleTerm::Variable),
                ),
            };
            return Ok(Some(Next::Step(step)));
        }
        match (left, right) {
            (RuleTerm::Compound(a, left), RuleTerm::Compound(b, right))
                if a == b && left.len() == right.len() =>
            {
                for pair in left.into_iter().zip(right) {
                    self.equations.push_back(pair);
                }
                Ok(None)
            }
            _ => Ok(Some(Next::Fail)),
        }
    }

    pub(super) fn new_registers(&mut self, count: u32) -> Range<u32> {
        let registers = self.registers()..self.registers() + count;
        self.slots
            .push_mapped(registers.clone().map(Variable), Slot::Register);
        self.names.resize(registers.end as usize, None);
        registers
    }

    /// A new register, whose value is to be unified with a term.
    pub(super) fn receive(&mut self, term: &RuleTerm) -> Register {
        let slot = RuleTerm::Variable(Variable::new(self.slots.len()));
        let register = Variable(self.new_registers(1).start);
        self.name(term, &slot);
        self.equations.push_back((term.clone(), slot));
        register
    }

    /// Names `to` after `from`, where that is a new variable and `to` has no name yet.
    pub(super) fn name(&mut self, from: &RuleTerm, to: &RuleTerm) {
        let (Some(from), Some(to)) = (self.as_free(from), self.resolve(to).as_variable()) else {
            return;
        };
        if let Slot::Free(name) = self.slots[from.index()] {
            match &mut self.slots[to.index()] {
                Slot::Free(own) => *own = own.or(name),
                Slot::Register(own) => self.names[own.index()] = self.names[own.index()].or(name),
                Slot::RuleTerm(_) => {}
            }
        }
    }

    pub(super) fn fresh(&mut self, free: Variable) -> Step {
        Step::Fresh(self.receive(&RuleTerm::Variable(free)))
    }

    fn resolve<'a>(&'a self, mut term: &'a RuleTerm) -> &'a RuleTerm {
        while let Some(Slot::RuleTerm(bound)) = term.as_variable().map(|at| &self.slots[at.index()])
        {
            term = bound;
        }
        term
    }

    pub(super) fn as_free(&self, term: &RuleTerm) -> Option<Variable> {
        let variable = self.resolve(term).as_variable()?;
        matches!(self.slots[variable.index()], Slot::Free(_)).then_some(variable)
    }

    fn as_register(&self, term: &RuleTerm) -> Option<Register> {
        match self.slots[self.resolve(term).as_variable()?.index()] {
            Slot::Register(register) => Some(register),
            Slot::Free(_) | Slot::RuleTerm(_) => None,
        }
    }

    /// Terms over registers, or a variable in them that needs a register first.
    pub(super) fn values(
        &self,
        terms: &[RuleTerm],
        context: &mut Context<'_>,
    ) -> Result<Result<Vec<RuleTerm>, Variable>, TooLarge> {
        let mut free = Vec::new();
        let values = terms
            .iter()
            .try_map_vec(|term| self.value(term, 0, &mut free, &mut context.effort))?;
        Ok(free.first().map_or(Ok(values), |&variable| Err(variable)))
    }

    /// A term over registers. It means nothing if it adds any variable to `free`.
    pub(super) fn value(
        &self,
        term: &RuleTerm,
        depth: usize,
        free: &mut Vec<Variable>,
        effort: &mut Effort,
    ) -> Result<RuleTerm, TooLarge> {
        effort.spend(1)?;
        if let Some(register) = self.as_register(term) {
            return Ok(RuleTerm::Variable(register));
        }
        match self.resolve(term) {
            RuleTerm::Compound(..) if depth >= MOST_DEPTH => Err(TooLarge),
            RuleTerm::Compound(name, arguments) => {
                let value = |term| self.value(term, depth + 1, free, effort);
                Ok(RuleTerm::Compound(
                    *name,
                    arguments.iter().try_map_vec(value)?,
                ))
            }
            leaf => {
                free.push_some(leaf.as_variable());
                Ok(leaf.clone())
            }
        }
    }
}
