//! Sound unification, in a Prolog that does no occurs check.
//!
//! In: a program. Out: one in which no variable occurs twice in a head, so that a call can never
//! build a cyclic term. Each repeat is a new variable, which the body starts by unifying soundly.

use super::{call, predicate};
use dcg_grammar::shape;
use dcg_grammar::{Grammar, RuleTerm, Variable};

pub(super) fn rewrite(program: &mut Grammar) {
    let unify = predicate(program, "unify_with_occurs_check", 2);
    for rule in &mut program.rules {
        let mut is_seen = vec![false; rule.variables.len()];
        let mut equations = Vec::new();
        for argument in &mut rule.head.arguments {
            shape::replace_variables(argument, &mut |variable| {
                if !std::mem::replace(&mut is_seen[variable.index()], true) {
                    return variable;
                }
                let repeat = Variable::new(rule.variables.len());
                rule.variables.push(None);
                equations.push(call(unify, [variable, repeat].map(RuleTerm::Variable)));
                repeat
            });
        }
        rule.body.splice(0..0, equations);
    }
}
