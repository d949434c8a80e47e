//! Finds the argument positions that only carry a result.
//!
//! Each position gets a direction. One that flows *out* has a variable in every call, and one that
//! flows *in* has a variable in every head; that variable is *produced* there. If nothing else can
//! bind a produced variable, and no value flows round a cycle, every unification at these positions
//! binds a fresh variable. It can neither fail nor make another fail, so the chart may ignore it.

use super::Positions;
use crate::graph;
use crate::rows::{Rows, Run};
use crate::vectors::CollectVec;
use crate::{Call, Grammar, Item, Rule, RuleTerm, Variable};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flow {
    In,
    Out,
    /// Could be either, so far.
    Either,
    Constraining,
    /// Proved free by an earlier round.
    Free,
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

/// Whether each position is free. Those in `fixed` are not.
pub(super) fn free_positions(
    grammar: &Grammar,
    positions: &Positions,
    fixed: &[usize],
) -> Vec<bool> {
    let shapes = shapes(grammar, positions, fixed);
    let mut analysis = Analysis {
        flows: shapes.clone(),
        ..Analysis::default()
    };
    if shapes.iter().any(|&flow| flow != Flow::Constraining) {
        (grammar.rules.iter()).for_each(|rule| analysis.add_rule(positions, rule));
    }
    let uses = analysis.users.iter().enumerate().flat_map(|(index, user)| {
        let arguments = user.arguments.of(&analysis.arguments).iter();
        arguments.map(move |argument| (argument.position, index))
    });
    let users = Rows::new(shapes.len(), uses);
    // Plain results come first, so that a bad guess about an accumulator cannot spoil them.
    analysis.replace(Flow::In, Flow::Constraining);
    analysis.prove(&users);
    for (flow, shape) in analysis.flows.iter_mut().zip(shapes) {
        if *flow == Flow::Constraining {
            *flow = shape;
        }
    }
    analysis.settle(&users, Analysis::direct);
    analysis.prove(&users);
    let is_free = |&flow: &Flow| flow == Flow::Free;
    analysis.flows.iter().map(is_free).collect_vec()
}

/// The directions that the terms at each position allow: only a variable can be produced.
fn shapes(grammar: &Grammar, positions: &Positions, fixed: &[usize]) -> Vec<Flow> {
    let mut term_in_head = vec![false; positions.count()];
    fixed.iter().for_each(|&at| term_in_head[at] = true);
    let mut term_in_call = term_in_head.clone();
    let note = |has_term: &mut [bool], call: &Call| {
        let has_term = &mut has_term[positions.of(call.nonterminal)];
        for (has_term, term) in has_term.iter_mut().zip(&call.arguments) {
            *has_term |= term.as_variable().is_none();
        }
    };
    for rule in grammar.rules.iter().filter(|_| positions.count() > 0) {
        note(&mut term_in_head, &rule.head);
        rule.calls().for_each(|call| note(&mut term_in_call, call));
    }
    let flow = |terms| match terms {
        (false, false) => Flow::Either,
        (false, true) => Flow::In,
        (true, false) => Flow::Out,
        (true, true) => Flow::Constraining,
    };
    term_in_head
        .into_iter()
        .zip(term_in_call)
        .map(flow)
        .collect_vec()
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
        let calls = (0..).map(Some).zip(rule.calls());
        for (call, callee) in calls.chain([(None, &rule.head)]) {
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
        }
        let others = rule.body.iter().filter(|item| item.as_call().is_none());
        (others.flat_map(Item::terms)).for_each(|term| term.each_variable(&mut constrain));
        self.users.push(User {
            arguments: Run::since(first_argument, &self.arguments),
            is_constrained: Run::since(first_variable, &self.is_constrained),
        });
    }

    fn replace(&mut self, old: Flow, new: Flow) {
        for flow in self.flows.iter_mut().filter(|flow| **flow == old) {
            *flow = new;
        }
    }

    /// Makes free the largest set of positions that flow soundly in their present directions.
    fn prove(&mut self, users: &Rows<usize>) {
        self.replace(Flow::Either, Flow::Out);
        self.settle(users, Self::refute);
        self.replace(Flow::In, Flow::Free);
        self.replace(Flow::Out, Flow::Free);
    }

    /// Applies the changes that `revise` asks for, rule by rule, until it asks for none.
    fn settle(&mut self, users: &Rows<usize>, revise: fn(&Self, &User) -> Revision) {
        let mut queue: VecDeque<usize> = (0..self.users.len()).collect();
        let mut is_queued = vec![true; self.users.len()];
        while let Some(user) = queue.pop_front() {
            is_queued[user] = false;
            for (position, flow) in revise(self, &self.users[user]) {
                if std::mem::replace(&mut self.flows[position], flow) != flow {
                    let is_new = |&&user: &&usize| !std::mem::replace(&mut is_queued[user], true);
                    queue.extend(users.row(position).iter().filter(is_new));
                }
            }
        }
    }

    fn arguments(&self, user: &User) -> impl Iterator<Item = (Argument<'g>, Flow)> {
        let arguments = user.arguments.of(&self.arguments).iter();
        arguments.map(|&argument| (argument, self.flows[argument.position]))
    }

    /// The arguments of a rule that are `picked`, and whose variable more than `most` things may bind.
    fn bound_by_more_than(
        &self,
        user: &User,
        most: u32,
        is_picked: impl Fn(Argument<'g>, Flow) -> bool,
    ) -> Vec<Argument<'g>> {
        let picked = || {
            self.arguments(user)
                .filter(|&(argument, flow)| is_picked(argument, flow))
        };
        if picked().next().is_none() {
            return Vec::new();
        }
        let is_constrained = user.is_constrained.of(&self.is_constrained).iter();
        let mut binders: Vec<u32> = is_constrained.map(|&is| u32::from(is)).collect_vec();
        for (argument, flow) in self.arguments(user) {
            if flow == Flow::Constraining || flow == argument.directions().0 {
                (argument.term).each_variable(&mut |variable| binders[variable.index()] += 1);
            }
        }
        let is_over = |variable: Variable| binders[variable.index()] > most;
        let picked = picked().map(|(argument, _)| argument);
        picked
            .filter(|argument| argument.term.any_variable(&is_over))
            .collect_vec()
    }

    /// A position that could flow either way cannot produce a variable that has a binder.
    fn direct(&self, user: &User) -> Revision {
        let bound = self.bound_by_more_than(user, 0, |_, flow| flow == Flow::Either);
        let consume = |argument: &Argument<'_>| (argument.position, argument.directions().1);
        bound.iter().map(consume).collect_vec()
    }

    fn refute(&self, user: &User) -> Revision {
        let produces = |argument: Argument<'_>, flow| flow == argument.directions().0;
        let mut refuted = self.bound_by_more_than(user, 1, produces);
        if refuted.is_empty() {
            refuted = self.circular_inputs(user);
        }
        let constrain = |argument: &Argument<'_>| (argument.position, Flow::Constraining);
        refuted.iter().map(constrain).collect_vec()
    }

    /// The inputs of the calls that may be fed their own outputs, where the occurs check could fail.
    fn circular_inputs(&self, user: &User) -> Vec<Argument<'g>> {
        // The nodes of the graph are the variables, then the calls.
        let variables = user.is_constrained.len();
        let flowing = |wanted: Flow| {
            let arguments = self
                .arguments(user)
                .filter(move |&(_, flow)| flow == wanted);
            arguments.filter_map(|(argument, _)| Some((variables + argument.call?, argument)))
        };
        let last = |flow| flowing(flow).last().map(|(node, _)| node);
        let (Some(last_in), Some(last_out)) = (last(Flow::In), last(Flow::Out)) else {
            return Vec::new();
        };
        let mut feeds = vec![Vec::new(); last_in.max(last_out) + 1];
        for (node, input) in flowing(Flow::In) {
            (input.term).each_variable(&mut |variable| feeds[variable.index()].push(node));
        }
        for (node, output) in flowing(Flow::Out) {
            feeds[node].extend(output.term.as_variable().map(Variable::index));
        }
        let cyclic = graph::components(&feeds).cyclic;
        let circular = flowing(Flow::In).filter(|&(node, _)| cyclic[node]);
        circular.map(|(_, input)| input).collect_vec()
    }
}
