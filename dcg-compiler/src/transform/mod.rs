//! The paper's transformation, stage by stage.
//!
//! In: a grammar that is offline-parsable, or whose cycles are bounded. Out: the paper's DCG, DCG′
//! or DCG″. Each gives every input the same answers, as many times each, though in another order.
//! Each is polynomial in size, and its rules keep the origin of the rule they came from.
//!
//! The entries of a stage are new nonterminals that no rule calls. Their rules start a parse, and
//! answer for the empty input, which the paper leaves out.

mod clauses;
mod distinct_names;
mod empty_production_elimination;
mod encoding;
mod left_recursion_elimination;
mod long_bodies;
mod span_starts;

pub use empty_production_elimination::{WithoutEmpty, eliminate_empty_productions};
pub use encoding::wrap;
pub use encoding::{Encoded, encode};
pub use left_recursion_elimination::eliminate_left_recursion;

use crate::print;
use dcg_grammar::{
    Call, Grammar, Item, Nonterminal, NonterminalId, NonterminalKind, Origin, Rule, Term, Variable,
};

/// A point in the transformation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The paper's DCG.
    NoEmpty,
    /// DCG′.
    Encoded,
    /// DCG″.
    Final,
}

/// The rules of a stage, one a line. Comments after them give LIST2, and how a parse starts.
pub fn show(grammar: &Grammar, stage: Stage) -> String {
    let WithoutEmpty { grammar, list2 } = eliminate_empty_productions(grammar);
    let removed: Vec<String> = list2
        .iter()
        .map(|rule| print::rule(&grammar, rule))
        .collect();
    let grammar = match stage {
        Stage::NoEmpty => grammar,
        Stage::Encoded => encode(grammar).grammar,
        Stage::Final => eliminate_left_recursion(encode(grammar)),
    };
    let is_entry = entry_flags(&grammar);
    let (mut text, mut starts) = (String::new(), Vec::new());
    for rule in &grammar.rules {
        if !is_entry[rule.head.nonterminal.index()] {
            text += &print::rule(&grammar, rule);
            text.push('\n');
        } else if stage != Stage::NoEmpty && first_solid(&grammar, rule).is_some() {
            starts.push(print::rule(&grammar, rule));
        }
    }
    let comments = [
        ("A parse starts from:", starts),
        (
            "Removed (LIST2); these answer for the empty input:",
            removed,
        ),
    ];
    for (title, lines) in comments.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("\n% {title}\n% {}\n", lines.join("\n% "));
    }
    text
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
    })
}

/// A rule that the paper gives literally: the head and then the body, over `X`, `Y` and `Z`.
fn literal_rule(grammar: &mut Grammar, calls: &[(NonterminalId, &[Letter])]) -> Rule {
    let mut calls = calls.iter().map(|&(nonterminal, letters)| {
        let variables = letters.iter().map(|&letter| Variable(letter as u32));
        Call {
            nonterminal,
            arguments: variables.map(Term::Variable).collect(),
        }
    });
    Rule {
        head: calls.next().expect("a rule has a head"),
        body: calls.map(Item::Call).collect(),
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
