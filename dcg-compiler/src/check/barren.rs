//! Nonterminals that can match nothing, and why.

use super::{MOST_ERRORS, some_of};
use crate::diagnostic::Diagnostic;
use crate::graph::{self, Components};
use crate::lower::Lowered;
use crate::skeleton;
use crate::syntax::Program;
use dcg_grammar::{Grammar, NonterminalId, NonterminalKind};

/// Among the nonterminals that match nothing, which need which.
pub(crate) struct Barren {
    productive: Vec<bool>,
    needs: Vec<Vec<usize>>,
    components: Components,
}

impl Barren {
    pub fn find(grammar: &Grammar) -> Self {
        let productive = skeleton::productive(grammar);
        let mut needs = skeleton::call_graph(grammar, |body| body);
        for (head, needed) in needs.iter_mut().enumerate() {
            needed.retain(|&callee| !productive[head] && !productive[callee]);
        }
        let components = graph::components(&needs);
        Self {
            productive,
            needs,
            components,
        }
    }

    /// The sets of nonterminals whose rules all recurse within the set, and need nothing else.
    pub fn endless_recursions(&self) -> impl Iterator<Item = &[usize]> {
        let Components {
            of,
            members,
            cyclic,
        } = &self.components;
        let stays = |&member: &usize| {
            cyclic[member]
                && self.needs[member]
                    .iter()
                    .all(|&next| of[next] == of[member])
        };
        members
            .iter()
            .filter(move |members| members.iter().all(stays))
            .map(Vec::as_slice)
    }

    /// An error for each entry that can match nothing. Where ABNF's prose or an undefined name in it
    /// is a cause, that has a warning instead.
    pub fn entries(&self, lowered: &Lowered, program: &Program) -> Vec<Diagnostic> {
        let grammar = &lowered.grammar;
        let entries = grammar.entries.iter().zip(&lowered.entry_spans);
        let dead_ends = program
            .abnf
            .dead_ends
            .iter()
            .flat_map(|(signature, _)| lowered.copies(*signature));
        let needs_dead_end = |entry: NonterminalId| {
            let needed = graph::reachable(&self.needs, vec![entry.index()]);
            dead_ends.clone().any(|dead_end| needed[dead_end.index()])
        };
        let barren = entries
            .filter(|&(&entry, _)| !self.productive[entry.index()] && !needs_dead_end(entry));
        barren
            .take(MOST_ERRORS)
            .map(|(&entry, &span)| {
                let error = Diagnostic::error(
                    span,
                    format!("the entry {} can match nothing", lowered.symbol(entry)),
                );
                // No edge leads to a later component, so the earliest one needs no other.
                let reached = graph::reachable(&self.needs, vec![entry.index()]);
                let mut components = self.components.members.iter();
                let cause = components
                    .find(|members| reached[members[0]])
                    .map_or(&[][..], Vec::as_slice);
                match *cause {
                    [only] if !self.components.cyclic[only] => {
                        let only = NonterminalId::new(only);
                        let name = match grammar.nonterminal(only).kind {
                            NonterminalKind::Alternatives => {
                                "a set of alternatives that it needs".to_owned()
                            }
                            _ => lowered.symbol(only),
                        };
                        error.note(format!(
                            "{name} has no rule, or none whose `=` goals can hold"
                        ))
                    }
                    _ => explain_recursion(error, lowered, cause),
                }
            })
            .collect()
    }
}

pub(super) fn explain_recursion(
    diagnostic: Diagnostic,
    lowered: &Lowered,
    members: &[usize],
) -> Diagnostic {
    let grammar = &lowered.grammar;
    let mut ids: Vec<NonterminalId> = members
        .iter()
        .map(|&member| NonterminalId::new(member))
        .collect();
    ids.sort_by_cached_key(|id| id.index());
    ids.retain(|&id| {
        matches!(
            grammar.nonterminal(id).kind,
            NonterminalKind::Written | NonterminalKind::Clause
        )
    });
    let names: Vec<String> = ids.iter().map(|&id| lowered.symbol(id)).collect();
    let needed = if names.len() == 1 {
        "it"
    } else {
        "one of them"
    };
    diagnostic
        .note(format!(
            "every rule of {} needs {needed} again",
            some_of(&names, 5)
        ))
        .help("add a rule that ends the recursion")
}
