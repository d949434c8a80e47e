//! A term of a lowered rule in; out, where the user wrote it. Lowering keeps no place for terms.

use super::reach::Written;
use crate::syntax::{Clause, Kind, Node, Program};
use dcg_grammar::{Grammar, Name, NonterminalKind, Rule, RuleTerm};

/// The `hint` if that spells the term, or else the first argument in its clause that does.
pub(super) fn node<'p>(
    grammar: &Grammar,
    program: &'p Program,
    Written { rule, term, .. }: Written<'_>,
    hint: Option<&'p Node>,
) -> Option<&'p Node> {
    // Equal repetitions share their rules, so those belong to no one clause.
    if grammar.nonterminal(rule.head.nonterminal).kind == NonterminalKind::Repetition {
        return None;
    }
    let clause = clause(program, rule)?;
    let mut found = hint.filter(|hint| spells(hint, term, rule));
    for part in [&clause.head, &clause.body] {
        search(part, false, &|node| spells(node, term, rule), &mut found);
    }
    found
}

pub(super) fn clause<'p>(program: &'p Program, rule: &Rule) -> Option<&'p Clause> {
    (program.clauses).get((rule.origin.number as usize).checked_sub(1)?)
}

fn search<'p>(
    node: &'p Node,
    is_argument: bool,
    is_wanted: &dyn Fn(&Node) -> bool,
    found: &mut Option<&'p Node>,
) {
    if found.is_none() && is_argument && is_wanted(node) {
        *found = Some(node);
    }
    let holds_arguments = is_argument || matches!(node.kind, Kind::Name(_));
    for child in &node.children {
        search(child, holds_arguments, is_wanted, found);
    }
}

fn spells(node: &Node, term: &RuleTerm, rule: &Rule) -> bool {
    match (node.kind, term) {
        (Kind::Variable(name), RuleTerm::Variable(own)) => {
            rule.variables[own.index()] == Some(name)
        }
        (Kind::Int(value), RuleTerm::Int(own)) => value == *own,
        (Kind::Float(bits), RuleTerm::Float(own)) => bits == *own,
        (Kind::Name(name) | Kind::Text(name), RuleTerm::Atom(own)) => {
            name == *own && node.depth == 0
        }
        (Kind::List, RuleTerm::Atom(Name::NIL)) => node.depth == 0,
        (Kind::List | Kind::PartialList, RuleTerm::Compound(Name::CONS, _)) => node.depth > 0,
        (Kind::Name(name), RuleTerm::Compound(own, arguments)) => {
            // `=` may have replaced a variable.
            let agree = |(child, argument): (&Node, &RuleTerm)| {
                child.kind.is_variable() || spells(child, argument, rule)
            };
            name == *own
                && node.children.len() == arguments.len()
                && node.children.iter().zip(arguments).all(agree)
        }
        _ => false,
    }
}

/// Where an argument of the term that `node` spells is written, if it is on its own.
pub(super) fn child(node: Option<&Node>, position: usize) -> Option<&Node> {
    let node = node?;
    let is_one_cell = node.kind == Kind::PartialList && node.children.len() == 2;
    let stands_alone = position == 0 || is_one_cell || matches!(node.kind, Kind::Name(_));
    node.children.get(position).filter(|_| stands_alone)
}
