//! Tells apart nonterminals that share a name, as those that a pass has copied or added do.
//!
//! In: a grammar whose entries no rule calls. Out: the same, with a number after some names, so
//! that no two other nonterminals with rules have the same name and arity.

use super::{entry_flags, is_clause};
use dcg_grammar::hashed::{Map, Set};
use dcg_grammar::vectors::Consume;
use dcg_grammar::{Grammar, Name, NonterminalId, NonterminalKind, sort};

/// No plain clause keeps a name in `reserved`.
pub fn make_names_distinct(grammar: &mut Grammar, reserved: &[&str]) {
    let is_entry = entry_flags(grammar);
    let heads = grammar.rules.iter().map(|rule| rule.head.nonterminal);
    let mut defined: Vec<NonterminalId> = heads.filter_vec(|id| !is_entry[id.index()]);
    // The names that the user wrote have the first claim.
    sort::by_key(&mut defined, |&id| {
        (grammar.nonterminal(id).kind != NonterminalKind::Written, id)
    });
    defined.dedup();
    let mut taken: Set<(Name, usize)> = Set::default();
    defined.retain(|&id| {
        let nonterminal = grammar.nonterminal(id);
        is_clause(grammar, id) && reserved.contains(&grammar.names.text(nonterminal.name))
            || !taken.insert((nonterminal.name, nonterminal.arity))
    });
    let mut last_numbers: Map<Name, usize> = Map::default();
    for id in defined {
        let nonterminal = &mut grammar.nonterminals[id.index()];
        let stem = grammar.names.text(nonterminal.name).to_owned();
        let number = last_numbers.get_or_insert(nonterminal.name, 1);
        nonterminal.name = loop {
            *number += 1;
            let name = grammar.names.intern(&format!("{stem}_{number}"));
            if taken.insert((name, nonterminal.arity)) {
                break name;
            }
        };
    }
}
