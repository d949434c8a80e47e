//! Stops recursion among plain clauses, which `bounded_cycles` may have admitted.
//!
//! In: DCG″. Out: the same, where each recursive predicate has a last argument that counts the
//! levels left. A body runs left to right, and may recurse before it meets the goal that ends the
//! cycle. No solution is deeper than [`Grammar::cycle_bound`], so none is lost.

use dcg_grammar::{Grammar, Item, NonterminalKind, RuleTerm, graph, skeleton};

/// `descend(levels, left)` gives items that hold where `levels` is positive and `left` is one less.
/// Says whether any predicate needed them.
pub fn bound_recursion(
    program: &mut Grammar,
    descend: &dyn Fn(RuleTerm, RuleTerm) -> Vec<Item>,
) -> bool {
    let Some(bound) = program.cycle_bound else {
        return false;
    };
    let components = graph::components(&skeleton::call_graph(program, |body| body));
    let mut is_recursive = components.cyclic;
    for (nonterminal, flag) in program.nonterminals.iter_mut().zip(&mut is_recursive) {
        *flag &= nonterminal.kind == NonterminalKind::Clause;
        nonterminal.arity += usize::from(*flag);
    }
    if !is_recursive.contains(&true) {
        return false;
    }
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
                    RuleTerm::Int(bound.into())
                });
            }
        }
        if is_recursive[head] {
            rule.head.arguments.push(levels.clone());
            let mut body = descend(levels, left);
            body.append(&mut rule.body);
            rule.body = body;
        }
    }
    true
}
