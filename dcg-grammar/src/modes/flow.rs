//! Finds the argument positions that only carry a result.
//!
//! Each position gets a direction. One that flows *out* has a variable in every call, and one that
//! flows *in* has a variable in every head; that variable is *produced* there. If nothing else can
//! bind a produced variable, and no value flows round a cycle, every unification at these positions
//! binds a fresh variable. It can neither fail nor make another fail, so the chart may ignore it.

use super::{Direction, Positions};
use crate::graph::{self, Worklist};
use crate::rows::{Rows, Run};
use crate::{Call, Grammar, Rule, RuleTerm, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flow {
    In,
    Out,
    /// Could be either, so far.
    Either,
    Constraining,
    /// Proved free by an earlier round.
    Free(Direction),
}

/// An argument in a rule, at a position that may be free.
#[derive(Clone, Copy)]
struct Argument<'g> {
    position: usize,
    term: &'g RuleTerm,
    /// Which call of the body it is in, or `None` for the head.
    call: Option<usize>,
}

/// A rule that has such arguments.
struct User {
    arguments: Run,
    /// For each variable, whether it occurs where it is surely constrained.
    is_constrained: Run,
}

/// New directions for some positions.
type Revision = Vec<(usize, Flow)>;

#[derive(Default)]
struct Analysis<'g> {
    flows: Vec<Flow>,
    users: Vec<User>,
    arguments: Vec<Argument<'g>>,
    is_constrained: Vec<bool>,
}

/// The direction of each position that is free. Those in `fixed` are not.
pub(super) fn free_positions(
    grammar: &Grammar,
    positions: &Positions,
    fixed: &[usize],
) -> Vec<Option<Direction>> {
    let shapes = shapes(grammar, positions, fixed);
    let mut analysis = Analysis {
        flows: shapes.clone(),
        ..Analysis::default()
    };
    if shapes.iter().any(|&flow| flow != Flow::Constraining) {
        for rule in &grammar.rules {
            analysis.add_rule(positions, rule);
        }
    }
    let mut uses = Vec::new();
    for index in 0..analysis.users.len() {
        for argument in analysis.users[index].arguments.of(&analysis.arguments) {
            uses.push((argument.position, index));
        }
    }
    let users = Rows::new(shapes.len(), &uses);
    // Plain results come first, so that a bad guess about an accumulator cannot spoil them.
    analysis.replace(Flow::In, Flow::Constraining);
    analysis.prove(&users);
    for (position, &shape) in shapes.iter().enumerate() {
        if analysis.flows[position] == Flow::Constraining {
            analysis.flows[position] = shape;
        }
    }
    analysis.settle(&users, Analysis::direct);
    analysis.prove(&users);
    let direction = |&flow: &Flow| match flow {
        Flow::Free(direction) => Some(direction),
        _ => None,
    };
    analysis.flows.iter().map(direction).collect()
}

/// The directions that the terms at each position allow: only a variable can be produced.
fn shapes(grammar: &Grammar, positions: &Positions, fixed: &[usize]) -> Vec<Flow> {
    let mut term_in_head = vec![false; positions.count()];
    for &at in fixed {
        term_in_head[at] = true;
    }
    let mut term_in_call = term_in_head.clone();
    let note = |has_term: &mut [bool], call: &Call| {
        for (position, term) in positions.of(call.nonterminal).zip(&call.arguments) {
            has_term[position] |= term.as_variable().is_none();
        }
    };
    for rule in grammar.rules.iter().filter(|_| positions.count() > 0) {
        note(&mut term_in_head, &rule.head);
        for call in rule.calls() {
            note(&mut term_in_call, call);
        }
    }
    let flow = |position: usize| match (term_in_head[position], term_in_call[position]) {
        (false, false) => Flow::Either,
        (false, true) => Flow::In,
        (true, false) => Flow::Out,
        (true, true) => Flow::Constraining,
    };
    (0..positions.count()).map(flow).collect::<Vec<_>>()
}

impl Argument<'_> {
    /// The direction in which this argument produces its variable, and the one in which it does not.
    fn directions(self) -> (Flow, Flow) {
        match self.call {
            None => (Flow::In, Flow::Out),
            Some(_) => (Flow::Out, Flow::In),
        }
    }
}

impl<'g> Analysis<'g> {
    fn add_rule(&mut self, positions: &Positions, rule: &'g Rule) {
        if rule.variables.is_empty() {
            return;
        }
        let (first_argument, first_variable) = (self.arguments.len(), self.is_constrained.len());
        (self.is_constrained).resize(first_variable + rule.variables.len(), false);
        let is_constrained = &mut self.is_constrained[first_variable..];
        let mut constrain = |variable: Variable| is_constrained[variable.index()] = true;
        let mut add = |callee: &'g Call, call: Option<usize>| {
            for (position, term) in positions.of(callee.nonterminal).zip(&callee.arguments) {
                if self.flows[position] == Flow::Constraining {
                    term.each_variable(&mut constrain);
                } else if term.any_variable(&|_| true) {
                    self.arguments.push(Argument {
                        position,
                        term,
                        call,
                    });
                }
            }
        };
        for (index, callee) in rule.calls().enumerate() {
            add(callee, Some(index));
        }
        add(&rule.head, None);
        for item in &rule.body {
            if item.as_call().is_none() {
                for term in item.terms() {
                    term.each_variable(&mut constrain);
                }
            }
        }
        self.users.push(User {
            arguments: Run::since(first_argument, &self.arguments),
            is_constrained: Run::since(first_variable, &self.is_constrained),
        });
    }

    fn replace(&mut self, old: Flow, new: Flow) {
        for flow in &mut self.flows {
            if *flow == old {
                *flow = new;
            }
        }
    }

    /// Makes free the largest set of positions that flow soundly in their present directions.
    fn prove(&mut self, users: &Rows<usize>) {
        self.replace(Flow::Either, Flow::Out);
        self.settle(users, Self::refute);
        self.replace(Flow::In, Flow::Free(Direction::In));
        self.replace(Flow::Out, Flow::Free(Direction::Out));
    }

    /// Applies the changes that `revise` asks for, rule by rule, until it asks for none.
    fn settle(&mut self, users: &Rows<usize>, revise: fn(&Self, &User) -> Revision) {
        let mut pending = Worklist::full(self.users.len());
        while let Some(user) = pending.pop() {
            for (position, flow) in revise(self, &self.users[user]) {
                if std::mem::replace(&mut self.flows[position], flow) != flow {
                    pending.add(users.row(position));
                }
            }
        }
    }

    fn arguments(&self, user: &User) -> &[Argument<'g>] {
        user.arguments.of(&self.arguments)
    }

    /// The arguments of a rule that are `picked`, and whose variable more than `most` things may bind.
    fn bound_by_more_than(
        &self,
        user: &User,
        most: u32,
        is_picked: fn(Argument<'g>, Flow) -> bool,
    ) -> Vec<Argument<'g>> {
        let mut picked = Vec::new();
        for &argument in self.arguments(user) {
            if is_picked(argument, self.flows[argument.position]) {
                picked.push(argument);
            }
        }
        if picked.is_empty() {
            return picked;
        }
        let is_constrained = user.is_constrained.of(&self.is_constrained).iter();
        let mut binders = is_constrained.map(|&is| u32::from(is)).collect::<Vec<_>>();
        for argument in self.arguments(user) {
            let flow = self.flows[argument.position];
            if flow == Flow::Constraining || flow == argument.directions().0 {
                (argument.term).each_variable(&mut |variable| binders[variable.index()] += 1);
            }
        }
        let is_over = |variable: Variable| binders[variable.index()] > most;
        picked
            .into_iter()
            .filter(|argument| argument.term.any_variable(&is_over))
            .collect::<Vec<_>>()
    }

    /// A position that could flow either way cannot produce a variable that has a binder.
    fn direct(&self, user: &User) -> Revision {
        let bound = self.bound_by_more_than(user, 0, |_, flow| flow == Flow::Either);
        let consume = |argument: &Argument<'_>| (argument.position, argument.directions().1);
        bound.iter().map(consume).collect::<Vec<_>>()
    }

    fn refute(&self, user: &User) -> Revision {
        let produces = |argument: Argument<'_>, flow| flow == argument.directions().0;
        let mut refuted = self.bound_by_more_than(user, 1, produces);
        if refuted.is_empty() {
            refuted = self.circular_inputs(user);
        }
        let constrain = |argument: &Argument<'_>| (argument.position, Flow::Constraining);
        refuted.iter().map(constrain).collect::<Vec<_>>()
    }

    /// The inputs of the calls that may be fed their own outputs, where the occurs check could fail.
    fn circular_inputs(&self, user: &User) -> Vec<Argument<'g>> {
        // The nodes of the graph are the variables, then the calls.
        let variables = user.is_constrained.len();
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for &argument in self.arguments(user) {
            match (argument.call, self.flows[argument.position]) {
                (Some(call), Flow::In) => inputs.push((variables + call, argument)),
                (Some(call), Flow::Out) => outputs.push((variables + call, argument)),
                _ => {}
            }
        }
        let ([.., (last_in, _)], [.., (last_out, _)]) = (&inputs[..], &outputs[..]) else {
            return Vec::new();
        };
        let mut feeds = vec![Vec::new(); last_in.max(last_out) + 1];
        for &(node, input) in &inputs {
            (input.term).each_variable(&mut |variable| feeds[variable.index()].push(node));
        }
        for &(node, output) in &outputs {
            feeds[node].extend(output.term.as_variable().map(Variable::index));
        }
        let (cyclic, mut circular) = (graph::components(&feeds).cyclic, Vec::new());
        for &(node, input) in &inputs {
            if cyclic[node] {
                circular.push(input);
            }
        }
        circular
    }
}
