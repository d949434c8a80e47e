//! What the chart does with each argument position of each nonterminal.

use super::flow;
use super::rows::Rows;
use crate::grammar::{Grammar, Item, NonterminalId, NonterminalKind, Rule, Variable};
use std::ops::Range;

/// Numbers the argument positions of all nonterminals in one sequence.
#[derive(Clone)]
pub(super) struct Positions(Vec<usize>);

impl Positions {
    fn new(grammar: &Grammar) -> Self {
        let mut starts = vec![0];
        for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
            starts.push(starts[index] + nonterminal.arity);
        }
        Self(starts)
    }

    pub fn count(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    pub fn of(&self, nonterminal: NonterminalId) -> Range<usize> {
        self.0[nonterminal.index()]..self.0[nonterminal.index() + 1]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Only carries a result. The chart leaves it out.
    Free,
    /// Would be free, but its value is compared with one that the query binds.
    Compared,
    /// Part of the category, and unified once the nonterminal is complete.
    Constraining,
    /// As `Constraining`, but the caller's value also goes down: a goal or a table needs it.
    Passed,
}

#[derive(Clone)]
pub(super) struct Roles {
    positions: Positions,
    roles: Vec<Role>,
    /// Whether each nonterminal has a [`Role::Passed`] position.
    passes: Vec<bool>,
    /// Whether there are goals, and they are run.
    pub has_goals: bool,
    /// False for the skeleton, where the values of terminals are ignored too.
    pub has_constraints: bool,
}

impl Roles {
    pub fn new(grammar: &Grammar) -> Self {
        let positions = Positions::new(grammar);
        let free = flow::free_positions(grammar, &positions, &[]);
        let mut passed = demanded(grammar, &positions);
        for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
            if nonterminal.kind == NonterminalKind::Clause {
                passed[positions.of(NonterminalId::new(index))].fill(true);
            }
        }
        let role = |(free, passed)| match (free, passed) {
            (true, _) => Role::Free,
            (false, true) => Role::Passed,
            (false, false) => Role::Constraining,
        };
        let roles: Vec<Role> = free.into_iter().zip(passed).map(role).collect();
        let passes = (0..grammar.nonterminals.len())
            .map(|index| roles[positions.of(NonterminalId::new(index))].contains(&Role::Passed))
            .collect();
        Self {
            positions,
            roles,
            passes,
            has_goals: !grammar.goals.is_empty(),
            has_constraints: true,
        }
    }

    /// The roles for queries that bind these arguments of an entry.
    pub fn with_bound(&self, grammar: &Grammar, entry: NonterminalId, bound: &[usize]) -> Self {
        let first = self.positions.of(entry).start;
        let is_kept = |&position: &usize| self.roles[position] != Role::Free;
        let fixed: Vec<usize> = (0..self.roles.len())
            .filter(is_kept)
            .chain(bound.iter().map(|argument| first + argument))
            .collect();
        let free = flow::free_positions(grammar, &self.positions, &fixed);
        let role = |(&role, free): (&Role, bool)| match role {
            Role::Free if !free => Role::Compared,
            _ => role,
        };
        Self {
            roles: self.roles.iter().zip(free).map(role).collect(),
            ..self.clone()
        }
    }

    /// The roles that leave only the context-free skeleton.
    pub fn skeleton(grammar: &Grammar) -> Self {
        let positions = Positions::new(grammar);
        Self {
            roles: vec![Role::Free; positions.count()],
            positions,
            passes: vec![false; grammar.nonterminals.len()],
            has_goals: false,
            has_constraints: false,
        }
    }

    pub fn of(&self, nonterminal: NonterminalId) -> &[Role] {
        &self.roles[self.positions.of(nonterminal)]
    }

    /// Whether an input can fit the skeleton and still have no parse.
    pub fn can_clash(&self, grammar: &Grammar) -> bool {
        self.has_goals
            || self.roles.iter().any(|&role| role != Role::Free)
            || grammar.rules.iter().any(tests_a_value)
    }

    pub fn passes(&self, nonterminal: NonterminalId) -> bool {
        self.passes[nonterminal.index()]
    }

    /// The roles of the arguments that are in the nonterminal's categories.
    pub fn kept(&self, nonterminal: NonterminalId) -> impl Iterator<Item = Role> {
        let roles = self.of(nonterminal).iter().copied();
        roles.filter(|&role| role != Role::Free)
    }
}

/// Whether a terminal's value or a span mark is unified with anything but a fresh variable.
fn tests_a_value(rule: &Rule) -> bool {
    let mut is_bound = vec![false; rule.variables.len()];
    let values = rule.body.iter().filter(|item| item.as_call().is_none());
    values.filter_map(|item| item.terms().last()).any(|term| {
        (term.as_variable()).is_none_or(|at| std::mem::replace(&mut is_bound[at.index()], true))
    })
}

/// The positions whose value may reach an input of a goal, in the rule or below it.
fn demanded(grammar: &Grammar, positions: &Positions) -> Vec<bool> {
    let mut demanded = vec![false; positions.count()];
    if grammar.goals.is_empty() {
        return demanded;
    }
    let calls = grammar.rules.iter().enumerate().flat_map(|(index, rule)| {
        let callees = rule.body.iter().filter_map(Item::as_call);
        callees.map(move |call| (call.nonterminal.index(), index))
    });
    let callers = Rows::new(grammar.nonterminals.len(), calls);
    let mut queue: std::collections::VecDeque<usize> = (0..grammar.rules.len()).collect();
    let mut queued = vec![true; grammar.rules.len()];
    while let Some(index) = queue.pop_front() {
        queued[index] = false;
        let rule = &grammar.rules[index];
        let needed = needed_variables(grammar, positions, &demanded, rule);
        let is_needed = |variable: Variable| needed[variable.index()];
        let head = &rule.head;
        for (position, term) in positions.of(head.nonterminal).zip(&head.arguments) {
            if !demanded[position] && term.any_variable(&is_needed) {
                demanded[position] = true;
                let callers = callers.row(head.nonterminal.index()).iter();
                queue.extend(callers.filter(|&&rule| !std::mem::replace(&mut queued[rule], true)));
            }
        }
    }
    demanded
}

fn needed_variables(
    grammar: &Grammar,
    positions: &Positions,
    demanded: &[bool],
    rule: &Rule,
) -> Vec<bool> {
    let mut needed = vec![false; rule.variables.len()];
    let mut need = |variable: Variable| needed[variable.index()] = true;
    for item in &rule.body {
        match item {
            Item::Goal(goal, arguments) => {
                let (inputs, _) = grammar.goals[goal.index()].kind.split(arguments);
                inputs.iter().for_each(|term| term.each_variable(&mut need));
            }
            Item::Call(call) => positions
                .of(call.nonterminal)
                .zip(&call.arguments)
                .filter(|&(position, _)| demanded[position])
                .for_each(|(_, term)| term.each_variable(&mut need)),
            _ => {}
        }
    }
    needed
}
