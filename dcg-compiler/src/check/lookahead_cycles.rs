//! A nonterminal must not reach itself through `not`, `peek` or `once` without reading input.
//!
//! Such a query would need its own answer. Left recursion has a least fixed point, and these do not.

use crate::diagnostic::Diagnostic;
use crate::lower::Lowered;
use dcg_grammar::{Grammar, NonterminalId, NonterminalKind, skeleton};

pub(crate) fn check(grammar: &Grammar, lowered: &Lowered) -> Vec<Diagnostic> {
    let (mut errors, subqueries) = (Vec::new(), skeleton::subqueries(grammar));
    if subqueries.is_empty() {
        return errors;
    }
    let nullable = skeleton::nullable(grammar);
    let leading = skeleton::use_graph(grammar, &|body| skeleton::leading(body, &nullable));
    let (cycles, rules) = (
        skeleton::unguarded_cycles(grammar, leading),
        grammar.rules_by_head(),
    );
    for body in subqueries
        .into_iter()
        .filter(|body| cycles.cyclic[body.index()])
    {
        let members = cycles.members[cycles.of[body.index()]].iter();
        let written = members
            .map(|&member| NonterminalId::new(member))
            .filter(|&member| {
                matches!(
                    grammar.nonterminal(member).kind,
                    NonterminalKind::Written | NonterminalKind::Clause
                )
            });
        let message = format!(
            "{} can reach itself through `{}` without reading input",
            lowered.symbol(written.min_by_key(|member| member.index()).unwrap_or(body)),
            grammar.names.text(grammar.nonterminal(body).name)
        );
        errors.push(
            Diagnostic::error(rules[body.index()][0].origin.span, message)
                .note("whether it matches here would depend on whether it matches here")
                .help("read a terminal first, or look ahead with a rule that does not lead back"),
        );
    }
    errors
}
