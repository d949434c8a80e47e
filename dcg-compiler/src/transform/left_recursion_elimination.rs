//! Left-recursion elimination: the second algorithm of section 3, and DCG″ in the second figure.
//!
//! In: an encoded grammar. Out: one with the same parses, on which top-down parsing terminates.
//! `d_tc` is the reflexive and transitive closure of `d`.

use super::Letter::{X, Y, Z};
use super::{Encoded, add_nonterminal, literal_rule};
use dcg_grammar::{Grammar, NonterminalKind};

pub fn eliminate_left_recursion(encoded: Encoded) -> Grammar {
    let Encoded {
        mut grammar,
        g,
        t,
        d,
    } = encoded;
    let d_tc = add_nonterminal(&mut grammar, "d_tc", 2, NonterminalKind::Derived);
    grammar.rules.retain(|rule| rule.head.nonterminal != g);
    let replacement = [
        literal_rule(&mut grammar, &[(g, &[X]), (t, &[Y]), (d_tc, &[Y, X])]),
        literal_rule(&mut grammar, &[(d_tc, &[X, X])]),
        literal_rule(
            &mut grammar,
            &[(d_tc, &[X, Z]), (d, &[X, Y]), (d_tc, &[Y, Z])],
        ),
    ];
    let mut others = std::mem::replace(&mut grammar.rules, replacement.into());
    grammar.rules.append(&mut others);
    grammar
}
