//! The paper's transformation, stage by stage.
//!
//! In: a grammar that is offline-parsable, or whose cycles are bounded. Out: the paper's DCG, DCG′
//! or DCG″. Each gives every input the same answers, as many times each, though in another order.
//! Each is polynomial in size, and its rules keep the origin of the rule they came from.
//!
//! The entries of a stage are new nonterminals that no rule calls. Their rules start a parse, and
//! answer for the empty input, which the paper leaves out.
//!
//! The paper has no lookahead. The body of a `not`, a `peek` or a `skip` is a query of its own, and
//! is left out: `t` tries every rule, so a body that went through it would start itself again.

mod clause_depth;
mod clauses;
mod distinct_names;
mod empty_production_elimination;
mod encoding;
mod left_recursion_elimination;
mod long_bodies;
mod program;
mod span_starts;
mod stages;

pub use clause_depth::bound_recursion;
pub use distinct_names::make_names_distinct;
pub use empty_production_elimination::{WithoutEmpty, eliminate_empty_productions};
pub use encoding::{Encoded, encode, wrap};
pub use left_recursion_elimination::eliminate_left_recursion;

pub(crate) use program::program;
pub use stages::{Stage, show};

use crate::diagnostic::Diagnostic;
use dcg_grammar::{
    Call, Goal, GoalId, GoalKind, Grammar, Item, Nonterminal, NonterminalId, NonterminalKind,
    Origin, Rule, RuleTerm, Variable, graph, skeleton,
};

/// The error for a grammar that has no DCG″, which is one that uses `once`, a cut, indentation or lengths.
pub fn refusal(grammar: &Grammar) -> Option<Diagnostic> {
    if let Some(rule) = grammar.guarded_rule() {
        let message =
            "the paper's transformation cannot keep the meaning of recursion that reads no input";
        return Some(Diagnostic::error(rule.origin.span, message).note(
            "it ends by what its arguments are at the call, and the transformation changes that",
        ));
    }
    if let Some((rule, what)) = grammar.layout_rule() {
        let message = format!("the paper's transformation cannot keep the meaning of {what}");
        return Some(Diagnostic::error(rule.origin.span, message).note("they depend on where they stand in the input, and the transformation moves what reads none"));
    }
    let (mut rules, is_called) = (grammar.rules.iter(), called(grammar));
    let once = rules.find(|rule| {
        grammar.is_once(rule.head.nonterminal) && is_called[rule.head.nonterminal.index()]
    })?;
    let message = "the paper's transformation cannot keep the meaning of `once` or of a cut";
    Some(Diagnostic::error(once.origin.span, message).note(
        "they pick a match by the order of the rules, and the transformation changes that order",
    ))
}

/// Whether an entry can call each nonterminal, other than through lookahead.
fn called(grammar: &Grammar) -> Vec<bool> {
    let entries = grammar.entries.iter().map(|entry| entry.index());
    graph::reachable(
        &skeleton::call_graph(grammar, |body| body),
        entries.collect::<Vec<_>>(),
    )
}

/// Whether each nonterminal is an entry.
pub fn entry_flags(grammar: &Grammar) -> Vec<bool> {
    let mut flags = vec![false; grammar.nonterminals.len()];
    for entry in &grammar.entries {
        flags[entry.index()] = true;
    }
    flags
}

pub fn is_clause(grammar: &Grammar, nonterminal: NonterminalId) -> bool {
    grammar.nonterminal(nonterminal).kind == NonterminalKind::Clause
}

/// The place of the first item that reads input, in a grammar without empty productions.
pub fn first_solid(grammar: &Grammar, rule: &Rule) -> Option<usize> {
    rule.body.iter().position(|item| match item {
        Item::Call(call) => !is_clause(grammar, call.nonterminal),
        Item::Terminal(..) => true,
        _ => false,
    })
}

pub fn add_nonterminal(
    grammar: &mut Grammar,
    name: &str,
    arity: usize,
    kind: NonterminalKind,
) -> NonterminalId {
    let name = grammar.names.intern(name);
    grammar.add_nonterminal(Nonterminal {
        name,
        arity,
        kind,
        label: None,
        has_reach: false,
        has_indent: false,
    })
}

fn add_goal(grammar: &mut Grammar, kind: GoalKind, text: &str) -> GoalId {
    grammar.goals.push(Goal {
        kind,
        text: text.to_owned(),
        internal: false,
        is_prolog: false,
    });
    GoalId::new(grammar.goals.len() - 1)
}

/// A rule that the paper gives literally: the head and then the body, over `X`, `Y` and `Z`.
fn literal_rule(grammar: &mut Grammar, calls: &[(NonterminalId, &[Letter])]) -> Rule {
    let mut calls = calls.iter().map(|&(nonterminal, letters)| {
        let variables = letters.iter().map(|&letter| Variable(letter as u32));
        Call {
            nonterminal,
            arguments: variables.map(RuleTerm::Variable).collect::<Vec<_>>(),
        }
    });
    Rule {
        head: calls.next().expect("a rule has a head"),
        body: calls.map(Item::Call).collect::<Vec<_>>(),
        variables: ["X", "Y", "Z"]
            .map(|name| Some(grammar.names.intern(name)))
            .into(),
        precedence: None,
        origin: Origin::default(),
    }
}

#[derive(Clone, Copy)]
enum Letter {
    X,
    Y,
    Z,
}
