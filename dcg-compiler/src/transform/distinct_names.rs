//! Tells apart nonterminals that share a name, as those that a pass has copied or added do.
//!
//! In: a grammar whose entries no rule calls. Out: the same, with a number after some names, so
//! that no two other nonterminals with rules have the same name and arity.

use super::{entry_flags, is_clause};
use dcg_grammar::{Grammar, Name, NonterminalId, NonterminalKind};
use std::collections::{HashMap, HashSet};

/// No plain clause keeps a name in `reserved`.
pub fn make_names_distinct(grammar: &mut Grammar, reserved: &[&str]) {
    let is_entry = entry_flags(grammar);
    let heads = grammar.rules.iter().map(|rule| rule.head.nonterminal);
    let mut defined: Vec<NonterminalId> = heads.filter(|id| !is_entry[id.index()]).collect();
    // The names that the user wrote have the first claim.
    defined.sort_by_cached_key(|&id| {
        let is_made = grammar.nonterminal(id).kind != NonterminalKind::Written;
        (usize::from(is_made), id.index())
    });
    defined.dedup();
    let mut taken: HashSet<(Name, usize)> = HashSet::new();
    defined.retain(|&id| {
        let nonterminal = grammar.nonterminal(id);
        is_clause(grammar, id) && reserved.contains(&grammar.names.text(nonterminal.name))
            || !taken.insert((nonterminal.name, nonterminal.arity))
    });
    let mut last_numbers: HashMap<Name, usize> = HashMap::new();
    for id in defined {
        let nonterminal = &mut grammar.nonterminals[id.index()];
        let stem = grammar.names.text(nonterminal.name).to_owned();
        let number = last_numbers.entry(nonterminal.name).or_insert(1);
        nonterminal.name = loop {
            *number += 1;
            let name = grammar.names.intern(&format!("{stem}_{number}"));
            if taken.insert((name, nonterminal.arity)) {
                break name;
            }
        };
    }
}
