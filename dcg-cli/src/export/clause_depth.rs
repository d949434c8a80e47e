//! Stops recursion among plain clauses, which `bounded_cycles` may have admitted.

use super::{call, predicate};
use dcg_compiler::transform::bound_recursion;
use dcg_grammar::Grammar;

const SUPPORT: &str = "
dcg_descend(Levels, Left) :- Levels > 0, Left is Levels - 1.
";

pub(super) fn bound(program: &mut Grammar, support: &mut String) {
    let descend = predicate(program, "dcg_descend", 2);
    if bound_recursion(program, &|levels, left| vec![call(descend, [levels, left])]) {
        support.push_str(SUPPORT);
    }
}
