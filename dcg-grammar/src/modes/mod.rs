//! Argument modes: which way values flow through each argument position of each nonterminal.

mod deciding;
mod demand;
mod flow;

pub use deciding::{Deciding, is_irrefutable};
pub use demand::entry_inputs;

use crate::graph;
use crate::{Grammar, Item, NonterminalId, Rule, RuleTerm};
use std::ops::Range;

/// Numbers the argument positions of all nonterminals in one sequence.
#[derive(Clone)]
pub struct Positions(Vec<usize>);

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

/// Which way the value of an argument goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the caller, as an accumulator's does.
    In,
    /// To the caller, as a tree's does.
    Out,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Only carries a result. The chart leaves it out.
    Free,
    /// Would be free, but its value is compared with one that the query binds.
    Compared,
    /// Part of the category, and unified once the nonterminal is complete.
    Constraining,
    /// As `Constraining`, but the caller's value also goes down.
    Passed,
}

#[derive(Clone)]
pub struct Roles {
    positions: Positions,
    roles: Vec<Role>,
    /// Whether each position would be passed, if it were not free.
    is_wanted: Vec<bool>,
    /// Whether each nonterminal has a [`Role::Passed`] position.
    passes: Vec<bool>,
    /// Whether the user's goals and the values of terminals are ignored.
    pub is_skeleton: bool,
}

impl Roles {
    pub fn new(grammar: &Grammar) -> Self {
        let positions = Positions::new(grammar);
        let free = flow::free_positions(
            grammar,
            &positions,
            &demand::subquery_inputs(grammar, &positions),
        );
        let passed = demand::passed_positions(grammar, &positions);
        let role = |position: usize| match (free[position].is_some(), passed[position]) {
            (true, _) => Role::Free,
            (false, true) => Role::Passed,
            (false, false) => Role::Constraining,
        };
        let roles = (0..free.len()).map(role).collect::<Vec<_>>();
        Self::of_roles(grammar, positions, roles, passed)
    }

    fn of_roles(
        grammar: &Grammar,
        positions: Positions,
        roles: Vec<Role>,
        is_wanted: Vec<bool>,
    ) -> Self {
        let passes = (0..grammar.nonterminals.len())
            .map(|index| roles[positions.of(NonterminalId::new(index))].contains(&Role::Passed))
            .collect::<Vec<_>>();
        Self {
            positions,
            roles,
            is_wanted,
            passes,
            is_skeleton: false,
        }
    }

    /// The roles for queries that bind these arguments of an entry.
    pub fn with_bound(&self, grammar: &Grammar, entry: NonterminalId, bound: &[usize]) -> Self {
        let first = self.positions.of(entry).start;
        let is_kept = |&position: &usize| self.roles[position] != Role::Free;
        let mut fixed = (0..self.roles.len()).filter(is_kept).collect::<Vec<_>>();
        for argument in bound {
            fixed.push(first + argument);
        }
        let free = flow::free_positions(grammar, &self.positions, &fixed);
        let role = |at: usize| match self.roles[at] {
            Role::Free if free[at].is_none() && self.is_wanted[at] => Role::Passed,
            Role::Free if free[at].is_none() => Role::Compared,
            role => role,
        };
        let roles = (0..free.len()).map(role).collect::<Vec<_>>();
        Self::of_roles(
            grammar,
            self.positions.clone(),
            roles,
            self.is_wanted.clone(),
        )
    }

    /// The roles that leave only the context-free skeleton, and precedence.
    pub fn skeleton(grammar: &Grammar) -> Self {
        let positions = Positions::new(grammar);
        let mut roles = vec![Role::Free; positions.count()];
        for (index, &has) in has_reach(grammar).iter().enumerate() {
            if has {
                roles[positions.of(NonterminalId::new(index)).end - 1] = Role::Constraining;
            }
        }
        Self {
            roles,
            positions,
            is_wanted: Vec::new(),
            passes: vec![false; grammar.nonterminals.len()],
            is_skeleton: true,
        }
    }

    pub fn of(&self, nonterminal: NonterminalId) -> &[Role] {
        &self.roles[self.positions.of(nonterminal)]
    }

    /// Whether an input can fit the `skeleton` and still have no parse under these roles.
    pub fn can_clash(&self, skeleton: &Self, grammar: &Grammar) -> bool {
        grammar.goals.iter().any(|goal| !goal.internal)
            || self.roles != skeleton.roles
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
    rule.body.iter().any(|item| match (item, item.terms()) {
        (Item::Call(_) | Item::Goal(..), _) | (_, []) => false,
        (_, [.., RuleTerm::Variable(at)]) => std::mem::replace(&mut is_bound[at.index()], true),
        _ => true,
    })
}

/// Whether the last argument of each nonterminal is one that the goals for precedence depend on.
fn has_reach(grammar: &Grammar) -> Vec<bool> {
    let (mut tested, mut takes_from) = (Vec::new(), vec![Vec::new(); grammar.nonterminals.len()]);
    for rule in &grammar.rules {
        for call in rule.calls() {
            let Some(last) = call.arguments.last().and_then(RuleTerm::as_variable) else {
                continue;
            };
            let has_last = |term: &RuleTerm| term.any_variable(&|variable| variable == last);
            let tests_last = |item: &Item| {
                matches!(item, Item::Goal(goal, terms)
                    if grammar.goals[goal.index()].internal && terms.iter().any(has_last))
            };
            if rule.body.iter().any(tests_last) {
                tested.push(call.nonterminal.index());
            } else if rule.head.arguments.last().is_some_and(has_last) {
                takes_from[rule.head.nonterminal.index()].push(call.nonterminal.index());
            }
        }
    }
    graph::reachable(&takes_from, tested)
}
