//! `'$misfit'(integer(X), list(Y))` in; out, one goal that tests the arguments which are bound.
//!
//! An unbound argument has no type yet, so a call with only those costs nothing.

use super::modes::{Bindings, Mode};
use super::walk::Walk;
use dcg_grammar::{Name, Primitive, RuleTerm};

/// Whether some argument may be of the wrong type. If so, the rule goes on only with a fault.
pub(super) fn test(tests: &[RuleTerm], walk: &mut Walk, bindings: &mut Bindings) -> bool {
    let nothing = RuleTerm::Atom(Name::NIL);
    let mut list = nothing.clone();
    for test in tests.iter().rev() {
        if let RuleTerm::Compound(_, arguments) = test
            && (arguments[0].as_variable().is_none() || bindings.mode(test) == Mode::Ground)
        {
            list = RuleTerm::Compound(Name::CONS, vec![grounded(test, false, bindings), list]);
        }
    }
    if list == nothing {
        return false;
    }
    walk.push_primitive(Primitive::Misfit, vec![list, nothing]);
    walk.fault(bindings);
    true
}

/// The term with a constant that fits in place of each variable that may be unbound: `[]` for the
/// tail of a list, and else 0, which is a weight and a character.
fn grounded(term: &RuleTerm, is_tail: bool, bindings: &mut Bindings) -> RuleTerm {
    match term {
        RuleTerm::Variable(_) if bindings.mode(term) == Mode::Ground => term.clone(),
        RuleTerm::Variable(_) if is_tail => RuleTerm::Atom(Name::NIL),
        RuleTerm::Variable(_) => RuleTerm::Int(0),
        RuleTerm::Compound(name, arguments) => {
            let each = arguments.iter().enumerate();
            let parts =
                each.map(|(at, part)| grounded(part, (*name, at) == (Name::CONS, 1), bindings));
            RuleTerm::Compound(*name, parts.collect())
        }
        _ => term.clone(),
    }
}
