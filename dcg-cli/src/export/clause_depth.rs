//! Stops recursion among plain clauses, which `bounded_cycles` may have admitted.
//!
//! In: a program. Out: one in which each recursive predicate has a last argument that counts the
//! levels left. Prolog runs a body left to right, and may recurse before it meets the goal that
//! ends the cycle. No solution is deeper than [`Grammar::cycle_bound`], so none is lost.

use super::{call, predicate};
use dcg_grammar::{Grammar, Item, NonterminalKind, Term};
use dcg_grammar::{graph, skeleton};

const SUPPORT: &str = "
dcg_descend(Levels, Left) :- Levels > 0, Left is Levels - 1.
";

pub(super) fn bound(program: &mut Grammar, support: &mut String) {
    let components = graph::components(&skeleton::call_graph(program, |body| body));
    let kinds = program
        .nonterminals
        .iter()
        .map(|nonterminal| nonterminal.kind);
    let is_recursive: Vec<bool> = (kinds.zip(&components.cyclic))
        .map(|(kind, &cyclic)| cyclic && kind == NonterminalKind::Clause)
        .collect();
    let Some(bound) = program.cycle_bound.filter(|_| is_recursive.contains(&true)) else {
        return;
    };
    let descend = predicate(program, "dcg_descend", 2);
    for rule in &mut program.rules {
        let head = rule.head.nonterminal.index();
        let (levels, left) = (rule.fresh_variable(), rule.fresh_variable());
        for item in &mut rule.body {
            if let Item::Call(call) = item
                && is_recursive[call.nonterminal.index()]
            {
                let is_inside = components.of[call.nonterminal.index()] == components.of[head];
                call.arguments.push(if is_inside {
                    left.clone()
                } else {
                    Term::Int(bound.into())
                });
            }
        }
        if is_recursive[head] {
            rule.head.arguments.push(levels.clone());
            rule.body.insert(0, call(descend, [levels, left]));
        }
    }
    support.push_str(SUPPORT);
}
