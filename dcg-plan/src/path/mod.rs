//! One rule on its way through a function: what is left to do, and what each variable is so far.
//!
//! Unification is done here, at compile time, wherever one side is a variable that nothing has
//! seen yet. So an argument that only carries a result out is built once, bottom-up, and a step
//! is left for run time only where two things that already exist have to agree.

mod unify;

use crate::dispatch::Alphabet;
use crate::program::{Completion, FunctionId, Invoke, RESERVED, Register, Step, Subquery};
use crate::signatures::Signatures;
use dcg_grammar::analysis::Sets;
use dcg_grammar::unify::{Effort, TooLarge};
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_grammar::{
    Call, GoalId, Grammar, Item, Name, NonterminalId, Rule, RuleId, RuleTerm, TerminalId, Variable,
    shape,
};
use std::collections::VecDeque;
use std::rc::Rc;

#[derive(Clone)]
enum Slot {
    /// Nothing at run time stands for the variable yet.
    Free(Option<Name>),
    RuleTerm(Rc<RuleTerm>),
    Register(Register),
}

#[derive(Clone)]
enum Task {
    Match(Item),
    Complete(Completion),
}

#[derive(Clone, Default)]
pub(crate) struct Path {
    /// The nonterminal whose rule it is, and the written rule that it will complete last.
    pub head: NonterminalId,
    pub rule: RuleId,
    slots: Vec<Slot>,
    /// For each register so far, the user's variable that it holds.
    names: Vec<Option<Name>>,
    equations: VecDeque<(RuleTerm, RuleTerm)>,
    goals: Vec<(GoalId, Vec<RuleTerm>)>,
    tasks: VecDeque<Task>,
    completed: Vec<Completion>,
    outputs: Vec<RuleTerm>,
}

/// What a path does next.
#[derive(Clone)]
pub(crate) enum Next {
    Step(Step),
    Return(Vec<Completion>, Vec<RuleTerm>),
    Fail,
}

/// What advancing a path needs from the planner.
pub(crate) struct Context<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub alphabet: &'g Alphabet<'g>,
    pub signatures: Signatures,
    pub effort: Effort,
}

impl Path {
    /// The call that a function stands for, or one for each member of a union, ready to be unfolded.
    pub fn of_function(grammar: &Grammar, signatures: &Signatures, id: FunctionId) -> Vec<Self> {
        let own = &signatures.all[id.index()];
        let count = |flags: &[bool], wanted: bool| flags.iter().count_where(|&flag| flag == wanted);
        let members = if own.members.is_empty() {
            &[id]
        } else {
            &own.members[..]
        };
        let (mut paths, mut input, mut width) = (Vec::new(), 0, 0);
        for member in members {
            let signature = &signatures.all[member.index()];
            let mut path = Self {
                head: signature.nonterminal,
                ..Self::default()
            };
            path.new_registers(RESERVED + count(&own.is_input, true) as u32);
            let mut call = shape::most_general(grammar, path.head).head;
            for (argument, &is_input) in call.arguments.iter_mut().zip(&signature.is_input) {
                *argument = RuleTerm::Variable(Variable::new(if is_input {
                    RESERVED as usize + own.sources.get(input).unwrap_or(&input)
                } else {
                    path.slots.len()
                }));
                if is_input {
                    input += 1;
                } else {
                    path.slots.push(Slot::Free(None));
                    path.outputs.push(argument.clone());
                }
            }
            path.tasks.push_back(Task::Match(Item::Call(call)));
            width = width.max(path.outputs.len());
            paths.push(path);
        }
        if !own.members.is_empty() {
            for (member, path) in paths.iter_mut().enumerate() {
                path.outputs.resize(width, RuleTerm::Atom(Name::NIL));
                path.outputs.push(RuleTerm::Int(member as i64));
            }
        }
        paths
    }

    /// Turns the call just made into one of a union, which names the member in the register `tag`.
    pub fn expect_member(&mut self, member: usize, tag: u32) {
        self.new_registers(tag + 1 - self.registers());
        let tag = RuleTerm::Variable(Variable::new(self.slots.len() - 1));
        self.equations
            .push_front((tag, RuleTerm::Int(member as i64)));
    }

    pub fn names(&self) -> &[Option<Name>] {
        &self.names
    }

    fn registers(&self) -> u32 {
        self.names.len() as u32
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
        path.slots
            .push_mapped(rule.variables.iter(), |&name| Slot::Free(name));
        if path.tasks.is_empty() {
            path.rule = completion.map_or(path.rule, |done| done.rule);
        }
        let rename = |term: &mut RuleTerm| {
            shape::replace_variables(term, &mut |variable| Variable::new(base + variable.index()));
        };
        let mut head = rule.head.arguments.clone();
        head.iter_mut().for_each(rename);
        for (own, given) in head.into_iter().zip(call.arguments) {
            path.name(&own, &given);
            path.equations.push_back((own, given));
        }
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
        if let Some(completion) = completion {
            tasks.push_back(Task::Complete(completion));
        }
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
            Item::SpanStart(offset) => match self.look_here(offset, context)? {
                Some(step) => step,
                None => Step::SpanStart(self.receive(offset)),
            },
            Item::Gap(skips, start) => match self.values(start.as_slice(), context)? {
                Ok(mut start) => Step::Gap(*skips, start.pop()),
                Err(free) => self.fresh(free),
            },
            Item::SpanEnd([start, offset]) => {
                match self.values(std::slice::from_ref(start), context)? {
                    Ok(mut start) => Step::SpanEnd(start.remove(0), self.receive(offset)),
                    Err(free) => self.fresh(free),
                }
            }
            Item::Goal(..) => unreachable!("goals are kept apart"),
            Item::Indent(_) | Item::RegionStart(_) | Item::RegionEnd(..) => {
                unreachable!("such a grammar has no plan")
            }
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
        let mut terms = Vec::new();
        for (_, arguments) in &self.goals {
            terms.extend_from_slice(arguments);
        }
        terms.extend_from_slice(&self.outputs);
        Ok(match self.values(&terms, context)? {
            Ok(outputs) => Next::Return(std::mem::take(&mut self.completed), outputs),
            Err(free) => Next::Step(self.fresh(free)),
        })
    }

    fn scan(&mut self, terminal: TerminalId, pattern: Option<&RuleTerm>) -> Step {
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
        // The other arguments of a `once` are unified after its choice.
        let is_once = context.grammar.is_once(call.nonterminal);
        let is_input = call
            .arguments
            .iter()
            .enumerate()
            .map(|(index, argument)| match is_once {
                true => index + 1 == call.arguments.len(),
                false => (self.as_free(argument))
                    .is_none_or(|own| free.iter().count_where(|&other| other == own) > 1),
            });
        let (function, is_input) = context
            .signatures
            .find(call.nonterminal, is_input.collect_vec());
        let pick = |wanted: bool| -> Vec<RuleTerm> {
            let mut picked = Vec::new();
            for (at, argument) in call.arguments.iter().enumerate() {
                if is_input[at] == wanted {
                    picked.push(argument.clone());
                }
            }
            picked
        };
        let inputs = match self.values(&pick(true), context)? {
            Ok(inputs) => inputs,
            Err(free) => return Ok(self.fresh(free)),
        };
        let first = self.registers();
        for output in &pick(false) {
            _ = self.receive(output);
        }
        Ok(Step::Call(Invoke {
            completed: std::mem::take(&mut self.completed),
            function,
            inputs,
            outputs: first..self.registers(),
            subquery: is_once.then_some(Subquery::Once),
        }))
    }

    /// The `not` or `peek` that waits for this mark, where it waits for nothing else.
    fn look_here(
        &mut self,
        mark: &RuleTerm,
        context: &mut Context<'_>,
    ) -> Result<Option<Step>, TooLarge> {
        for (index, (goal, terms)) in self.goals.iter().enumerate() {
            if let Some(predicate) = context.grammar.goals[goal.index()].kind.predicate()
                && terms[0] == *mark
                && self.as_free(mark).is_some()
                && let Ok(inputs) = self.values(&terms[1..], context)?
            {
                self.goals.remove(index);
                return Ok(Some(self.look(predicate, None, inputs, context)));
            }
        }
        Ok(None)
    }

    fn look(
        &mut self,
        (body, must_match): (NonterminalId, bool),
        offset: Option<Register>,
        inputs: Vec<RuleTerm>,
        context: &mut Context<'_>,
    ) -> Step {
        if let (Some(terminal), None) = (context.sets.sole_terminals[body.index()], offset) {
            return Step::Test(terminal, must_match);
        }
        let starts = (offset.is_none() && !context.sets.nullable[body.index()])
            .then(|| context.alphabet.symbols(&context.sets.first[body.index()]));
        Step::Call(Invoke {
            completed: Vec::new(),
            function: context.signatures.find(body, vec![true; inputs.len()]).0,
            inputs,
            outputs: self.new_registers(0),
            subquery: Some(Subquery::Look {
                must_match,
                offset,
                starts,
            }),
        })
    }

    /// A test runs as soon as it can. A goal that only makes a value runs when that is needed, so
    /// that it does not keep rules with a common prefix apart.
    fn post_goal(&mut self, context: &mut Context<'_>) -> Result<Option<Step>, TooLarge> {
        for index in 0..self.goals.len() {
            let (goal, terms) = &self.goals[index];
            let (inputs, output) = context.grammar.goals[goal.index()].kind.split(terms);
            let Ok(mut inputs) = self.values(inputs, context)? else {
                continue;
            };
            if let Some(predicate) = context.grammar.goals[goal.index()].kind.predicate() {
                self.goals.remove(index);
                let offset = inputs.remove(0).as_variable();
                return Ok(Some(self.look(predicate, offset, inputs, context)));
            }
            if let Some(made) = output.and_then(|output| self.as_free(output)) {
                let mut items = self.items();
                let next = items.next();
                let is_last =
                    next.is_none_or(|item| item.as_call().is_some() && items.next().is_none());
                let mut needed = Vec::new();
                for other in 0..self.goals.len() {
                    let terms = if other != index {
                        &self.goals[other].1
                    } else {
                        next.map_or(&[][..], Item::terms)
                    };
                    for term in terms {
                        self.value(term, 0, &mut needed, &mut context.effort)?;
                    }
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
}
