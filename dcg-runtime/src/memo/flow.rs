//! Finds the argument positions that only carry a result.
//!
//! Each position gets a direction. One that flows *out* has a variable in every call, and one that
//! flows *in* has a variable in every head; that variable is *produced* there. If nothing else can
//! bind a produced variable, and no value flows round a cycle, every unification at these positions
//! binds a fresh variable. It can neither fail nor make another fail, so the chart may ignore it.

use super::roles::Positions;
use super::rows::Rows;
use crate::grammar::{Call, Grammar, Item, Rule, Term, Variable};
use crate::graph;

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

/// One argument of a rule's head or of one of its calls.
#[derive(Clone, Copy)]
struct Argument<'g> {
    position: usize,
    term: &'g Term,
    /// The direction in which this argument would produce its variable.
    produces: Flow,
}

struct Analysis<'g> {
    grammar: &'g Grammar,
    positions: &'g Positions,
    flows: Vec<Flow>,
}

/// Whether each position is free. Those in `fixed` are not.
pub(super) fn free_positions(
    grammar: &Grammar,
    positions: &Positions,
    fixed: &[usize],
) -> Vec<bool> {
    let mut analysis = Analysis {
        grammar,
        positions,
        flows: vec![Flow::Either; positions.count()],
    };
    for &position in fixed {
        analysis.flows[position] = Flow::Constraining;
    }
    analysis.apply_shapes();
    let shapes = analysis.flows.clone();
    if shapes.iter().any(|&flow| flow != Flow::Constraining) {
        let users = analysis.users();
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
    }
    let is_free = |&flow: &Flow| flow == Flow::Free;
    analysis.flows.iter().map(is_free).collect()
}

fn opposite(flow: Flow) -> Flow {
    if flow == Flow::In {
        Flow::Out
    } else {
        Flow::In
    }
}

impl<'g> Analysis<'g> {
    fn of_call(
        &self,
        call: &'g Call,
        produces: Flow,
    ) -> impl Iterator<Item = Argument<'g>> + use<'g> {
        let positions = self.positions.of(call.nonterminal);
        positions
            .zip(&call.arguments)
            .map(move |(position, term)| Argument {
                position,
                term,
                produces,
            })
    }

    fn arguments(&self, rule: &'g Rule) -> impl Iterator<Item = Argument<'g>> {
        let calls = rule.calls().flat_map(|call| self.of_call(call, Flow::Out));
        self.of_call(&rule.head, Flow::In).chain(calls)
    }

    /// Only a variable can be produced.
    fn apply_shapes(&mut self) {
        let mut flows = std::mem::take(&mut self.flows);
        for rule in self
            .grammar
            .rules
            .iter()
            .filter(|_| self.positions.count() > 0)
        {
            self.arguments(rule).for_each(|argument| {
                let flow = &mut flows[argument.position];
                if *flow != Flow::Constraining && argument.term.as_variable().is_none() {
                    *flow = if *flow == argument.produces {
                        Flow::Constraining
                    } else {
                        opposite(argument.produces)
                    };
                }
            });
        }
        self.flows = flows;
    }

    /// For each position that may be free, the rules that could produce a variable there.
    fn users(&self) -> Rows<u32> {
        let mut uses = Vec::new();
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            self.arguments(rule).for_each(|argument| {
                if self.flows[argument.position] != Flow::Constraining {
                    uses.push((argument.position, index as u32));
                }
            });
        }
        Rows::new(self.flows.len(), uses.into_iter())
    }

    fn replace(&mut self, old: Flow, new: Flow) {
        for flow in self.flows.iter_mut().filter(|flow| **flow == old) {
            *flow = new;
        }
    }

    /// Makes free the largest set of positions that flow soundly in their present directions.
    fn prove(&mut self, users: &Rows<u32>) {
        self.replace(Flow::Either, Flow::Out);
        self.settle(users, Self::refute);
        self.replace(Flow::In, Flow::Free);
        self.replace(Flow::Out, Flow::Free);
    }

    /// Applies the changes that `revise` asks for, rule by rule, until it asks for none.
    fn settle(&mut self, users: &Rows<u32>, revise: fn(&Self, &'g Rule) -> Vec<(usize, Flow)>) {
        let mut queued = vec![false; self.grammar.rules.len()];
        let mut queue = std::collections::VecDeque::new();
        let undecided =
            |&position: &usize| !matches!(self.flows[position], Flow::Constraining | Flow::Free);
        let mut changed: Vec<usize> = (0..self.flows.len()).filter(undecided).collect();
        loop {
            for &rule in changed.drain(..).flat_map(|position| users.row(position)) {
                if !std::mem::replace(&mut queued[rule as usize], true) {
                    queue.push_back(rule as usize);
                }
            }
            let Some(rule) = queue.pop_front() else { break };
            queued[rule] = false;
            for (position, flow) in revise(self, &self.grammar.rules[rule]) {
                if std::mem::replace(&mut self.flows[position], flow) != flow {
                    changed.push(position);
                }
            }
        }
    }

    /// How many things may bind each variable of a rule.
    fn binders(&self, rule: &'g Rule) -> Vec<u32> {
        let mut binders = vec![0; rule.variables.len()];
        let mut bind = |variable: Variable| binders[variable.index()] += 1;
        self.arguments(rule).for_each(|argument| {
            let flow = self.flows[argument.position];
            if flow == Flow::Constraining || flow == argument.produces {
                argument.term.each_variable(&mut bind);
            }
        });
        let others = rule.body.iter().filter(|item| item.as_call().is_none());
        for term in others.flat_map(Item::terms) {
            term.each_variable(&mut bind);
        }
        binders
    }

    /// A position that could flow either way cannot produce a variable that has a binder.
    fn direct(&self, rule: &'g Rule) -> Vec<(usize, Flow)> {
        let binders = self.binders(rule);
        let is_bound = |variable: Variable| binders[variable.index()] > 0;
        self.arguments(rule)
            .filter(|argument| self.flows[argument.position] == Flow::Either)
            .filter(|argument| argument.term.any_variable(&is_bound))
            .map(|argument| (argument.position, opposite(argument.produces)))
            .collect()
    }

    fn refute(&self, rule: &'g Rule) -> Vec<(usize, Flow)> {
        let binders = self.binders(rule);
        let is_contested = |variable: Variable| binders[variable.index()] > 1;
        let contested = self
            .arguments(rule)
            .filter(|argument| self.flows[argument.position] == argument.produces)
            .filter(|argument| argument.term.any_variable(&is_contested))
            .map(|argument| argument.position);
        let mut refuted: Vec<usize> = contested.collect();
        if refuted.is_empty() {
            refuted = self.circular_inputs(rule);
        }
        let constraining = |position| (position, Flow::Constraining);
        refuted.into_iter().map(constraining).collect()
    }

    /// The inputs of the calls that may be fed their own outputs, where the occurs check could fail.
    fn circular_inputs(&self, rule: &'g Rule) -> Vec<usize> {
        let flowing = |call: &'g Call, flow: Flow| {
            self.of_call(call, Flow::Out)
                .filter(move |argument| self.flows[argument.position] == flow)
        };
        if rule
            .calls()
            .all(|call| flowing(call, Flow::In).count() == 0)
        {
            return Vec::new();
        }
        // The nodes are the variables, then the calls.
        let calls = || (rule.variables.len()..).zip(rule.calls());
        let mut feeds = vec![Vec::new(); rule.variables.len() + rule.body.len()];
        for (node, call) in calls() {
            for input in flowing(call, Flow::In) {
                let mut feed = |variable: Variable| feeds[variable.index()].push(node);
                input.term.each_variable(&mut feed);
            }
            let outputs = flowing(call, Flow::Out).filter_map(|output| output.term.as_variable());
            feeds[node].extend(outputs.map(Variable::index));
        }
        let cyclic = graph::components(&feeds).cyclic;
        calls()
            .filter(|&(node, _)| cyclic[node])
            .flat_map(|(_, call)| flowing(call, Flow::In))
            .map(|input| input.position)
            .collect()
    }
}
