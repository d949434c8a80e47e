//! The variables of a path: what each stands for, and giving them registers.

use super::Path;
use crate::program::{Register, Step};
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::{MOST_DEPTH, Name, RuleTerm, Variable};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Slot {
    /// Nothing at run time stands for the variable yet.
    Free {
        name: Option<Name>,
        decides: bool,
    },
    Term(Rc<RuleTerm>),
    Register(Register),
}

/// Terms over registers, or else the variables in them that have no register yet.
pub(super) type Values = Result<Vec<RuleTerm>, Vec<Variable>>;

impl Path {
    pub(super) fn registers(&self) -> u32 {
        self.names.len() as u32
    }

    pub(super) fn new_registers(&mut self, count: u32) -> Range<u32> {
        let registers = self.registers()..self.registers() + count;
        (self.slots).extend(registers.clone().map(Variable).map(Slot::Register));
        self.names.resize(registers.end as usize, None);
        registers
    }

    /// A new register, whose value is to be unified with a term.
    pub(super) fn receive(&mut self, term: &RuleTerm, builds: bool) -> Register {
        let slot = RuleTerm::Variable(Variable::new(self.slots.len()));
        let register = Variable(self.new_registers(1).start);
        self.name(term, &slot);
        match builds {
            true => self.link(term.clone(), slot),
            false => self.equations.push_back((term.clone(), slot)),
        }
        register
    }

    /// Names `to` after `from`, where that is a new variable and `to` has no name yet.
    pub(super) fn name(&mut self, from: &RuleTerm, to: &RuleTerm) {
        let (Some(from), Some(to)) = (self.as_free(from), self.resolve(to).as_variable()) else {
            return;
        };
        if let Slot::Free { name, .. } = self.slots[from.index()] {
            match &mut self.slots[to.index()] {
                Slot::Free { name: own, .. } => *own = own.or(name),
                Slot::Register(own) => self.names[own.index()] = self.names[own.index()].or(name),
                Slot::Term(_) => {}
            }
        }
    }

    /// The step that makes a free variable exist at run time.
    pub(super) fn fresh(&mut self, free: Variable) -> Step {
        let slot = RuleTerm::Variable(Variable::new(self.slots.len()));
        let register = Variable(self.new_registers(1).start);
        self.name(&RuleTerm::Variable(free), &slot);
        self.bind(free, slot);
        Step::Fresh(register)
    }

    pub(super) fn bind(&mut self, free: Variable, term: RuleTerm) {
        self.slots[free.index()] = Slot::Term(Rc::new(term));
    }

    pub(super) fn resolve<'a>(&'a self, mut term: &'a RuleTerm) -> &'a RuleTerm {
        while let Some(Slot::Term(bound)) = term.as_variable().map(|at| &self.slots[at.index()]) {
            term = bound;
        }
        term
    }

    pub(super) fn as_free(&self, term: &RuleTerm) -> Option<Variable> {
        let variable = self.resolve(term).as_variable()?;
        matches!(self.slots[variable.index()], Slot::Free { .. }).then_some(variable)
    }

    /// Whether a free variable decides. If so, only a step that decides may bind it.
    pub(super) fn decides(&self, free: Variable) -> bool {
        matches!(self.slots[free.index()], Slot::Free { decides: true, .. })
    }

    pub(super) fn as_register(&self, term: &RuleTerm) -> Option<Register> {
        match self.slots[self.resolve(term).as_variable()?.index()] {
            Slot::Register(register) => Some(register),
            Slot::Free { .. } | Slot::Term(_) => None,
        }
    }

    pub(super) fn values<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t RuleTerm>,
        effort: &mut Effort,
    ) -> Result<Values, TooLarge> {
        let mut free = Vec::new();
        let values = (terms.into_iter())
            .map(|term| self.value(term, 0, &mut free, effort))
            .collect::<Result<_, _>>()?;
        Ok(if free.is_empty() {
            Ok(values)
        } else {
            Err(free)
        })
    }

    /// A term over registers. It means nothing if it adds any variable to `free`.
    fn value(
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
                let values =
                    (arguments.iter()).map(|term| self.value(term, depth + 1, free, effort));
                Ok(RuleTerm::Compound(*name, values.collect::<Result<_, _>>()?))
            }
            leaf => {
                free.extend(leaf.as_variable());
                Ok(leaf.clone())
            }
        }
    }
}
