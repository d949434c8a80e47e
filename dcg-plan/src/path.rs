//! One rule on its way through a function: what is left to do, and what each variable is so far.
//!
//! Unification is done here, at compile time, wherever one side is a variable that nothing has
//! seen yet. So an argument that only carries a result out is built once, bottom-up, and a step
//! is left for run time only where two things that already exist have to agree.

use crate::program::{Completion, Invoke, Register, Step};
use crate::signatures::Signatures;
use dcg_grammar::shape::replace_variables;
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::{Call, GoalId, Grammar, Item, MOST_DEPTH, Rule, Term, TerminalId, Variable};
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
enum Slot {
    /// Nothing at run time stands for the variable yet.
    Free,
    Term(Rc<Term>),
    Register(Register),
}

#[derive(Clone)]
enum Task {
    Match(Item),
    Complete(Completion),
}

#[derive(Clone, Default)]
pub(crate) struct Path {
    slots: Vec<Slot>,
    registers: u32,
    equations: VecDeque<(Term, Term)>,
    goals: Vec<(GoalId, Vec<Term>)>,
    tasks: VecDeque<Task>,
    completed: Vec<Completion>,
    outputs: Vec<Term>,
}

/// What a path does next.
pub(crate) enum Next {
    Step(Step),
    Return(Vec<Completion>, Vec<Term>),
    Fail,
}

/// What advancing a path needs from the planner.
pub(crate) struct Context<'g> {
    pub grammar: &'g Grammar,
    pub signatures: Signatures,
    pub effort: Effort,
}

impl Path {
    /// The call that a function stands for, ready to be unfolded.
    pub fn of_function(call: &Call, is_input: &[bool]) -> Self {
        let mut path = Self::default();
        for (argument, &is_input) in call.arguments.iter().zip(is_input) {
            if is_input {
                path.new_registers(1);
            } else {
                path.slots.push(Slot::Free);
                path.outputs.push(argument.clone());
            }
        }
        path.tasks.push_back(Task::Match(Item::Call(call.clone())));
        path
    }

    /// The items that are left, without the goals.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.tasks.iter().filter_map(|task| match task {
            Task::Match(item) => Some(item),
            Task::Complete(_) => None,
        })
    }

    /// This path with its next item, a call, replaced by the body of a rule.
    pub fn unfold(
        &self,
        rule: &Rule,
        completion: Option<Completion>,
        marker: Option<GoalId>,
    ) -> Self {
        let mut path = self.clone();
        path.take_completions();
        let Some(Task::Match(Item::Call(call))) = path.tasks.pop_front() else {
            unreachable!("only a call is unfolded");
        };
        let base = path.slots.len();
        path.slots.resize(base + rule.variables.len(), Slot::Free);
        let rename = |term: &mut Term| {
            replace_variables(term, &mut |variable| Variable::new(base + variable.index()));
        };
        let mut head = rule.head.arguments.clone();
        head.iter_mut().for_each(rename);
        path.equations.extend(head.into_iter().zip(call.arguments));
        let mut tasks = VecDeque::new();
        for mut item in rule.body.iter().cloned() {
            item.terms_mut().iter_mut().for_each(rename);
            match item {
                _ if let Some(done) = crate::paper::completion(marker, &item) => {
                    tasks.push_back(Task::Complete(done))
                }
                Item::Goal(goal, terms) => path.goals.push((goal, terms)),
                item => tasks.push_back(Task::Match(item)),
            }
        }
        tasks.extend(completion.map(Task::Complete));
        tasks.append(&mut path.tasks);
        path.tasks = tasks;
        path
    }

    /// Takes one step. Paths that have taken the same steps have the same registers.
    pub fn advance(&mut self, context: &mut Context<'_>) -> Result<Next, TooLarge> {
        context.effort.spend(1 + self.goals.len())?;
        while let Some((left, right)) = self.equations.pop_front() {
            if let Some(next) = self.equate(&left, &right, context)? {
                return Ok(next);
            }
        }
        self.take_completions();
        if let Some(step) = self.post_goal(context)? {
            return Ok(Next::Step(step));
        }
        let Some(Task::Match(item)) = self.tasks.pop_front() else {
            return self.finish(context);
        };
        let step = match &item {
            Item::Call(call) => self.call(call, context)?,
            Item::Terminal(terminal, pattern) => self.scan(*terminal, pattern.as_ref()),
            Item::SpanStart(offset) => Step::SpanStart(self.receive(offset)),
            Item::SpanEnd([start, offset]) => {
                match self.values(std::slice::from_ref(start), context)? {
                    Ok(mut start) => Step::SpanEnd(start.remove(0), self.receive(offset)),
                    Err(free) => self.fresh(free),
                }
            }
            Item::Goal(..) | Item::Gap(..) => unreachable!("goals are kept apart"),
        };
        if matches!(step, Step::Fresh(_)) {
            self.tasks.push_front(Task::Match(item));
        }
        Ok(Next::Step(step))
    }

    fn take_completions(&mut self) {
        while let Some(&Task::Complete(completion)) = self.tasks.front() {
            self.completed.push(completion);
            self.tasks.pop_front();
        }
    }

    fn finish(&mut self, context: &mut Context<'_>) -> Result<Next, TooLarge> {
        // A goal that is still here has an input that only a caller can bind. It has to wait.
        let mut terms: Vec<Term> = self.goals.iter().flat_map(|goal| goal.1.clone()).collect();
        terms.extend_from_slice(&self.outputs);
        Ok(match self.values(&terms, context)? {
            Ok(outputs) => Next::Return(std::mem::take(&mut self.completed), outputs),
            Err(free) => Next::Step(self.fresh(free)),
        })
    }

    fn scan(&mut self, terminal: TerminalId, pattern: Option<&Term>) -> Step {
        let register = match pattern {
            Some(pattern) => self.receive(pattern),
            None => Variable(self.new_registers(1).start),
        };
        Step::Scan(terminal, register)
    }

    /// An argument is an input unless it is a variable that is new, and alone in the call.
    fn call(&mut self, call: &Call, context: &mut Context<'_>) -> Result<Step, TooLarge> {
        let mut free = Vec::new();
        for argument in &call.arguments {
            self.value(argument, 0, &mut free, &mut context.effort)?;
        }
        let is_input = call.arguments.iter().map(|argument| {
            (self.as_free(argument))
                .is_none_or(|own| free.iter().filter(|&&v| v == own).count() > 1)
        });
        let (function, is_input) = context
            .signatures
            .find(call.nonterminal, is_input.collect());
        let pick = |wanted: bool| -> Vec<Term> {
            let picked = (call.arguments.iter().zip(&is_input)).filter(|(_, is)| **is == wanted);
            picked.map(|(argument, _)| argument.clone()).collect()
        };
        let inputs = match self.values(&pick(true), context)? {
            Ok(inputs) => inputs,
            Err(free) => return Ok(self.fresh(free)),
        };
        let first = self.registers;
        pick(false)
            .iter()
            .for_each(|output| _ = self.receive(output));
        Ok(Step::Call(Invoke {
            completed: std::mem::take(&mut self.completed),
            function,
            inputs,
            outputs: first..self.registers,
        }))
    }

    /// A test runs as soon as it can. A goal that only makes a value runs when that is needed, so
    /// that it does not keep rules with a common prefix apart.
    fn post_goal(&mut self, context: &mut Context<'_>) -> Result<Option<Step>, TooLarge> {
        for index in 0..self.goals.len() {
            let (goal, terms) = &self.goals[index];
            let (inputs, output) = context.grammar.goals[goal.index()].kind.split(terms);
            let Ok(inputs) = self.values(inputs, context)? else {
                continue;
            };
            if let Some(made) = output.and_then(|output| self.as_free(output)) {
                let others = (self.goals.iter().enumerate()).filter(|(other, _)| *other != index);
                let mut items = self.items();
                let next = items.next();
                let is_last =
                    next.is_none_or(|item| item.as_call().is_some() && items.next().is_none());
                let mut needed = Vec::new();
                for term in (others.flat_map(|(_, goal)| &goal.1))
                    .chain(next.into_iter().flat_map(Item::terms))
                {
                    self.value(term, 0, &mut needed, &mut context.effort)?;
                }
                if !is_last && !needed.contains(&made) {
                    continue;
                }
            }
            let output = output.cloned();
            let (goal, _) = self.goals.remove(index);
            let output = output.map(|output| self.receive(&output));
            return Ok(Some(Step::Goal(goal, inputs, output)));
        }
        Ok(None)
    }

    fn equate(
        &mut self,
        left: &Term,
        right: &Term,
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
            self.slots[variable.index()] = Slot::Term(Rc::new(term.clone()));
            return Ok(inside.contains(&variable).then_some(Next::Fail));
        }
        if let Some((register, term)) = sides
            .iter()
            .find_map(|(a, b)| Some((self.as_register(a)?, *b)))
        {
            let step = match term {
                Term::Compound(name, arguments) => {
                    let first = self.registers;
                    arguments
                        .iter()
                        .for_each(|argument| _ = self.receive(argument));
                    Step::Open(register, *name, first..self.registers)
                }
                _ => Step::Unify(
                    register,
                    self.as_register(term).map_or(term.clone(), Term::Variable),
                ),
            };
            return Ok(Some(Next::Step(step)));
        }
        match (left, right) {
            (Term::Compound(a, left), Term::Compound(b, right))
                if a == b && left.len() == right.len() =>
            {
                self.equations.extend(left.into_iter().zip(right));
                Ok(None)
            }
            _ => Ok(Some(Next::Fail)),
        }
    }

    fn new_registers(&mut self, count: u32) -> Range<u32> {
        let registers = self.registers..self.registers + count;
        self.slots
            .extend(registers.clone().map(Variable).map(Slot::Register));
        self.registers = registers.end;
        registers
    }

    /// A new register, whose value is to be unified with a term.
    fn receive(&mut self, term: &Term) -> Register {
        let slot = Term::Variable(Variable::new(self.slots.len()));
        self.equations.push_back((term.clone(), slot));
        Variable(self.new_registers(1).start)
    }

    fn fresh(&mut self, free: Variable) -> Step {
        Step::Fresh(self.receive(&Term::Variable(free)))
    }

    fn resolve<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(Slot::Term(bound)) = term.as_variable().map(|at| &self.slots[at.index()]) {
            term = bound;
        }
        term
    }

    fn as_free(&self, term: &Term) -> Option<Variable> {
        let variable = self.resolve(term).as_variable()?;
        matches!(self.slots[variable.index()], Slot::Free).then_some(variable)
    }

    fn as_register(&self, term: &Term) -> Option<Register> {
        match self.slots[self.resolve(term).as_variable()?.index()] {
            Slot::Register(register) => Some(register),
            Slot::Free | Slot::Term(_) => None,
        }
    }

    /// Terms over registers, or a variable in them that needs a register first.
    fn values(
        &self,
        terms: &[Term],
        context: &mut Context<'_>,
    ) -> Result<Result<Vec<Term>, Variable>, TooLarge> {
        let mut free = Vec::new();
        let values = (terms.iter()).map(|term| self.value(term, 0, &mut free, &mut context.effort));
        let values = values.collect::<Result<_, _>>()?;
        Ok(free.first().map_or(Ok(values), |&variable| Err(variable)))
    }

    /// A term over registers. It means nothing if it adds any variable to `free`.
    fn value(
        &self,
        term: &Term,
        depth: usize,
        free: &mut Vec<Variable>,
        effort: &mut Effort,
    ) -> Result<Term, TooLarge> {
        effort.spend(1)?;
        if let Some(register) = self.as_register(term) {
            return Ok(Term::Variable(register));
        }
        match self.resolve(term) {
            Term::Compound(..) if depth >= MOST_DEPTH => Err(TooLarge),
            Term::Compound(name, arguments) => {
                let values =
                    (arguments.iter()).map(|term| self.value(term, depth + 1, free, effort));
                Ok(Term::Compound(*name, values.collect::<Result<_, _>>()?))
            }
            leaf => {
                free.extend(leaf.as_variable());
                Ok(leaf.clone())
            }
        }
    }
}
