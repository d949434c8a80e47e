//! The encoding: the first algorithm of section 3 of the paper, and DCG′ in its second figure.
//!
//! In: a grammar without empty productions. Out: one with the same parses, whose nonterminals have
//! become terms: `g(A)` parses an `A`; `t(A)` one that starts with a terminal; and `d(B, A)` what
//! extends a `B` to an `A`. As terms, the user's names cannot collide with those three.
//!
//! Goals and plain clauses, which the paper lacks, stay as they are. Those that stood before `B`
//! move into `d`, as constraints may.

use super::Letter::{X, Y};
use super::{
    add_nonterminal, entry_flags, first_solid, is_clause, literal_rule, make_names_distinct,
    span_starts,
};
use dcg_grammar::{Call, Grammar, Item, NonterminalId, NonterminalKind, Rule, RuleTerm};

pub struct Encoded {
    pub grammar: Grammar,
    pub g: NonterminalId,
    pub t: NonterminalId,
    pub d: NonterminalId,
}

pub fn encode(mut grammar: Grammar) -> Encoded {
    span_starts::pass_down(&mut grammar);
    make_names_distinct(&mut grammar, &["g", "t", "d", "d_tc"]);
    let is_entry = entry_flags(&grammar);
    let list = std::mem::take(&mut grammar.rules);
    let [g, t, d] = [("g", 1), ("t", 1), ("d", 2)]
        .map(|(name, arity)| add_nonterminal(&mut grammar, name, arity, NonterminalKind::Derived));
    grammar.rules = vec![
        literal_rule(&mut grammar, &[(g, &[X]), (g, &[Y]), (d, &[Y, X])]),
        literal_rule(&mut grammar, &[(g, &[X]), (t, &[X])]),
    ];
    for mut rule in list {
        let corner = first_solid(&grammar, &rule);
        if let Some(corner) = corner.filter(|_| !is_entry[rule.head.nonterminal.index()]) {
            rule.head = match &rule.body[corner] {
                Item::Call(first) => {
                    let head = wrap(&grammar, d, &[first, &rule.head]);
                    rule.body.remove(corner);
                    head
                }
                _ => wrap(&grammar, t, &[&rule.head]),
            };
        }
        call_through(&grammar, g, &mut rule);
        grammar.rules.push(rule);
    }
    Encoded { grammar, g, t, d }
}

/// Replaces each `C(V1, …, Vm)` in the body by `g(C(V1, …, Vm))`.
fn call_through(grammar: &Grammar, g: NonterminalId, rule: &mut Rule) {
    for item in &mut rule.body {
        if let Item::Call(call) = item
            && !is_clause(grammar, call.nonterminal)
        {
            *call = wrap(grammar, g, &[call]);
        }
    }
}

/// A call whose arguments are these calls, as terms.
pub fn wrap(grammar: &Grammar, nonterminal: NonterminalId, calls: &[&Call]) -> Call {
    let as_term = |call: &&Call| {
        let name = grammar.nonterminal(call.nonterminal).name;
        if call.arguments.is_empty() {
            RuleTerm::Atom(name)
        } else {
            RuleTerm::Compound(name, call.arguments.clone())
        }
    };
    Call {
        nonterminal,
        arguments: calls.iter().map(as_term).collect::<Vec<_>>(),
    }
}
