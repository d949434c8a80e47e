//! A path in; out, the next thing that it does which can fail or reads input.

use super::build::Building;
use super::{Context, Path, Task};
use crate::program::{Completion, Invoke, Register, Step, Subquery};
use crate::traced::Mode;
use dcg_grammar::unify::TooLarge;
use dcg_grammar::{Call, GoalKind, Item, NonterminalId, RuleTerm, TerminalId, Variable};

/// What a path does next.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    Step(Step),
    /// The call is still the path's next item: what it builds depends on which paths share it.
    Call(Callee),
    Return,
    Fail,
}

/// The part of a call that decides.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Callee {
    pub nonterminal: NonterminalId,
    /// For each argument, its value if it decides and is an input.
    pub inputs: Vec<Option<RuleTerm>>,
    /// For a callee that extends the latest subtree, the rules that have to be noted first.
    completed: Vec<Completion>,
}

impl Path {
    /// Takes one step. Paths that have taken the same steps have the same registers.
    pub fn advance(&mut self, context: &mut Context<'_>) -> Result<Next, TooLarge> {
        context.effort.spend(1 + self.goals.len())?;
        while let Some((left, right)) = self.equations.pop_front() {
            if let Some(next) = self.equate(&left, &right, context)? {
                return Ok(next);
            }
        }
        self.pass_what_builds();
        if let Some(step) = self.needed_span_start(context)? {
            return Ok(Next::Step(step));
        } else if let Some(next) = self.post_goal(context)? {
            return Ok(next);
        }
        let Some(Task::Match(item, builds)) = self.tasks.front().cloned() else {
            // A goal that is still here has an input that only a caller can bind. It has to wait.
            let waiting = self.goals.iter().flat_map(|(_, terms)| terms);
            return Ok(match self.values(waiting, &mut context.effort)? {
                Ok(_) => Next::Return,
                Err(free) => Next::Step(self.fresh(free[0])),
            });
        };
        let input = match &item {
            Item::Call(call) => return self.callee(call, context),
            Item::Gap(_, start) => start.as_ref(),
            Item::SpanEnd([input, _])
            | Item::RegionStart([input, _])
            | Item::RegionEnd(_, input) => Some(input),
            _ => None,
        };
        let mut input = match self.values(input, &mut context.effort)? {
            Ok(input) => input,
            Err(free) => return Ok(Next::Step(self.fresh(free[0]))),
        };
        self.tasks.pop_front();
        Ok(Next::Step(match &item {
            Item::Terminal(terminal, pattern) => self.scan(*terminal, pattern.as_ref(), builds),
            Item::SpanStart(offset) => match self.look_here(offset, context)? {
                Some(step) => step,
                None => Step::SpanStart(self.position, self.receive(offset, false)),
            },
            Item::SpanEnd([_, offset]) => Step::SpanEnd(
                input.remove(0),
                self.last_end(),
                self.receive(offset, false),
            ),
            Item::Gap(skips, _) => Step::Gap(*skips, input.pop()),
            Item::Indent(blanks) => Step::Indent(self.receive(blanks, false)),
            Item::RegionStart([_, outer]) => {
                Step::RegionStart(input.remove(0), self.receive(outer, false))
            }
            Item::RegionEnd(skips, _) => Step::RegionEnd(*skips, input.remove(0)),
            Item::Call(_) | Item::Goal(..) => unreachable!("goals are kept apart"),
        }))
    }

    /// The step for a start that was put off, once it is compared, is needed, or is all that is left.
    /// So every goal runs when it would have, as one that guards a recursion must.
    fn needed_span_start(&mut self, context: &mut Context<'_>) -> Result<Option<Step>, TooLarge> {
        if self.span_starts.is_empty() {
            return Ok(None);
        }
        let offsets = self
            .span_starts
            .iter()
            .map(|(_, offset)| self.as_free(offset));
        let starts = Vec::from_iter(offsets);
        let mut missing = |terms| {
            Ok(self
                .values(terms, &mut context.effort)?
                .err()
                .unwrap_or_default())
        };
        let mut needed = match self.tasks.front() {
            Some(Task::Match(item, _)) => missing(item.terms())?,
            _ => starts.iter().flatten().copied().collect(),
        };
        for (goal, terms) in &self.goals {
            let kind = context.traced.grammar.goals[goal.index()].kind;
            // The first input of a `not` or a `peek` is its own mark.
            let free = missing(&kind.split(terms).0[usize::from(kind.predicate().is_some())..])?;
            if free
                .iter()
                .all(|&variable| starts.contains(&Some(variable)))
            {
                needed.extend(free);
            }
        }
        let index = (starts.iter()).position(|start| start.is_none_or(|own| needed.contains(&own)));
        Ok(index.map(|index| {
            let (position, offset) = self.span_starts.remove(index);
            Step::SpanStart(position, self.receive(&offset, false))
        }))
    }

    fn equate(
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
            let inside = self.values([term], &mut context.effort)?;
            if inside.is_err_and(|free| free.contains(&variable)) {
                return Ok(Some(Next::Fail));
            }
            self.bind(variable, term.clone());
            return Ok(None);
        }
        if let Some((register, term)) =
            (sides.iter()).find_map(|(a, b)| Some((self.as_register(a)?, *b)))
        {
            return Ok(Some(Next::Step(match term {
                RuleTerm::Compound(name, arguments) => self.open(register, *name, arguments, false),
                _ => {
                    let other = self.as_register(term).map(RuleTerm::Variable);
                    Step::Unify(register, other.unwrap_or_else(|| term.clone()))
                }
            })));
        }
        match (left, right) {
            (RuleTerm::Compound(a, left), RuleTerm::Compound(b, right))
                if a == b && left.len() == right.len() =>
            {
                self.equations.extend(left.into_iter().zip(right));
                Ok(None)
            }
            _ => Ok(Some(Next::Fail)),
        }
    }

    pub(super) fn open(
        &mut self,
        register: Register,
        name: dcg_grammar::Name,
        arguments: &[RuleTerm],
        builds: bool,
    ) -> Step {
        let first = self.registers();
        for argument in arguments {
            self.receive(argument, builds);
        }
        Step::Open(register, name, first..self.registers())
    }

    fn scan(&mut self, terminal: TerminalId, pattern: Option<&RuleTerm>, builds: bool) -> Step {
        let register = match pattern {
            Some(RuleTerm::Compound(name, fields)) if builds => {
                let register = Variable(self.new_registers(1).start);
                (self.building).push(Building::Open(register, *name, fields.clone()));
                register
            }
            Some(pattern) => self.receive(pattern, builds),
            None => Variable(self.new_registers(1).start),
        };
        Step::Scan(terminal, register)
    }

    /// An argument that decides is an input, unless it is a variable that is new and alone in the call.
    fn callee(&mut self, call: &Call, context: &mut Context<'_>) -> Result<Next, TooLarge> {
        let (traced, nonterminal) = (context.traced, call.nonterminal);
        let decides = |index: usize| traced.modes(nonterminal)[index] == Mode::Decides;
        let picked = |is_picked: &dyn Fn(usize) -> bool| -> Vec<&RuleTerm> {
            let indices = (0..call.arguments.len()).filter(|&index| is_picked(index));
            indices.map(|index| &call.arguments[index]).collect()
        };
        let free = self.values(picked(&decides), &mut context.effort)?;
        let free = free.err().unwrap_or_default();
        let is_alone = |own: Variable| free.iter().filter(|&&other| other == own).count() == 1;
        let mut is_input: Vec<bool> = (call.arguments.iter().enumerate())
            .map(
                |(index, argument)| match traced.grammar.is_once(nonterminal) {
                    // The other arguments of a `once` are unified after its choice.
                    true => index + 1 == call.arguments.len(),
                    false => decides(index) && !self.as_free(argument).is_some_and(is_alone),
                },
            )
            .collect();
        if !context.signatures.admits(nonterminal, &is_input) {
            is_input = (0..is_input.len()).map(decides).collect();
        }
        let mut values = match self.values(picked(&|index| is_input[index]), &mut context.effort)? {
            Ok(values) => values.into_iter(),
            Err(free) => return Ok(Next::Step(self.fresh(free[0]))),
        };
        let inputs = (is_input.iter()).map(|&is_input| is_input.then(|| values.next())?);
        Ok(Next::Call(Callee {
            nonterminal,
            inputs: inputs.collect(),
            completed: match traced.facts[nonterminal.index()].is_subtree {
                true => Vec::new(),
                false => self.completed.clone(),
            },
        }))
    }

    /// The `not` or `peek` that waits for this mark, where it waits for nothing else.
    fn look_here(
        &mut self,
        mark: &RuleTerm,
        context: &mut Context<'_>,
    ) -> Result<Option<Step>, TooLarge> {
        for (index, (goal, terms)) in self.goals.iter().enumerate() {
            if let Some(predicate) = context.traced.grammar.goals[goal.index()].kind.predicate()
                && terms[0] == *mark
                && self.as_free(mark).is_some()
                && let Ok(inputs) = self.values(&terms[1..], &mut context.effort)?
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
            function: context.signatures.function(body, vec![true; inputs.len()]),
            inputs,
            subquery: Some(Subquery::Look {
                must_match,
                offset,
                starts,
            }),
            ..Invoke::default()
        })
    }

    /// A test runs as soon as it can. A goal that makes a value runs when that is needed, so that it
    /// does not keep rules with a common prefix apart.
    fn post_goal(&mut self, context: &mut Context<'_>) -> Result<Option<Next>, TooLarge> {
        for index in 0..self.goals.len() {
            let (goal, terms) = &self.goals[index];
            let kind = context.traced.grammar.goals[goal.index()].kind;
            let (inputs, output) = kind.split(terms);
            let Ok(mut inputs) = self.values(inputs, &mut context.effort)? else {
                continue;
            };
            if let (GoalKind::Compare(how), [RuleTerm::Int(left), RuleTerm::Int(right)]) =
                (kind, &inputs[..])
            {
                self.goals.remove(index);
                return match how.holds(left.cmp(right)) {
                    true => self.post_goal(context),
                    false => Ok(Some(Next::Fail)),
                };
            } else if let Some(predicate) = kind.predicate() {
                self.goals.remove(index);
                let offset = inputs.remove(0).as_variable();
                return Ok(Some(Next::Step(
                    self.look(predicate, offset, inputs, context),
                )));
            }
            if let Some(made) = output.and_then(|output| self.as_free(output)) {
                let mut items = self.items();
                let next = items.next();
                let is_last =
                    next.is_none_or(|item| item.as_call().is_some() && items.next().is_none());
                let others = (self.goals.iter().enumerate()).filter(|&(other, _)| other != index);
                let users = (others.flat_map(|(_, (_, terms))| terms))
                    .chain(next.map_or(&[][..], Item::terms));
                let needed = self.values(users, &mut context.effort)?;
                if !is_last && !needed.is_err_and(|free| free.contains(&made)) {
                    continue;
                }
            }
            let output = output.cloned();
            let (goal, _) = self.goals.remove(index);
            let output = output.map(|output| self.receive(&output, false));
            return Ok(Some(Next::Step(Step::Goal(goal, inputs, output))));
        }
        Ok(None)
    }
}
