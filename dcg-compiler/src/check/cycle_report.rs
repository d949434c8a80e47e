//! The error for a cycle, in the words of the user's own rules.

use super::offline_parsability::UnitEdge;
use super::some_of;
use crate::diagnostic::Diagnostic;
use crate::lower::Lowered;
use crate::source::Sources;
use crate::syntax::{Dialect, Program};
use dcg_grammar::{Grammar, NonterminalId, NonterminalKind, Rule, RuleId};
use std::collections::HashSet;

/// How many rules of a cycle, or of an empty derivation, a message shows.
const MOST_SHOWN: usize = 8;

pub(super) struct Report<'a> {
    pub grammar: &'a Grammar,
    pub lowered: &'a Lowered,
    pub program: &'a Program,
    pub sources: &'a Sources,
    /// The rule through which each nonterminal can be empty.
    pub empty: Vec<Option<RuleId>>,
}

impl Report<'_> {
    fn rule(&self, id: RuleId) -> &Rule {
        &self.grammar.rules[id.index()]
    }

    fn kind(&self, nonterminal: NonterminalId) -> NonterminalKind {
        self.grammar.nonterminal(nonterminal).kind
    }

    fn is_named(&self, nonterminal: NonterminalId) -> bool {
        matches!(
            self.kind(nonterminal),
            NonterminalKind::Written | NonterminalKind::Clause
        )
    }

    /// A rule in the user's own words.
    fn quote(&self, rule: RuleId) -> String {
        let span = self.rule(rule).origin.span;
        match self.program.dialect(span) {
            Dialect::Rust => format!("`{}`", self.sources.quote(span)),
            Dialect::Prolog | Dialect::Abnf => format!(
                "`{}` ({})",
                self.sources.quote(span),
                self.sources.place(span)
            ),
        }
    }

    pub fn error(&self, cycle: &[UnitEdge]) -> Diagnostic {
        let named: Vec<UnitEdge> = cycle
            .iter()
            .copied()
            .filter(|step| self.is_named(step.from))
            .collect();
        let first = *named.first().unwrap_or(&cycle[0]);
        let span = self.rule(first.rule).origin.span;
        let empty_items = self.empty_items(cycle);
        let mut error = if named.is_empty() {
            let construct = self.sources.quote(span);
            Diagnostic::error(
                span,
                format!(
                    "this grammar is not offline-parsable: `{construct}` repeats something that can be empty"
                ),
            )
        } else {
            let name = self.lowered.symbol(first.from);
            let mut path: Vec<String> = named
                .iter()
                .take(MOST_SHOWN)
                .map(|step| self.lowered.symbol(step.from))
                .collect();
            path.extend((named.len() > MOST_SHOWN).then(|| "…".to_owned()));
            let rules: String = named
                .iter()
                .take(MOST_SHOWN)
                .map(|step| format!("\n    {}", self.quote(step.rule)))
                .collect();
            Diagnostic::error(
                span,
                format!("this grammar is not offline-parsable: {name} can rewrite to just itself"),
            )
            .note(format!(
                "the cycle is {} → {name}, through{rules}",
                path.join(" → ")
            ))
        };
        error.notes.extend(
            empty_items
                .iter()
                .take(MOST_SHOWN)
                .map(|&item| self.why_empty(item)),
        );
        let help = match self.kind(first.from) {
            NonterminalKind::Repetition => {
                "make the item match at least one terminal: the repetition already allows for none"
            }
            NonterminalKind::Clause if self.program.dialect(span) == Dialect::Prolog => {
                "a plain clause may recurse only on a part of an argument that is known at the call, or on a smaller count"
            }
            NonterminalKind::Clause => {
                "a plain clause matches no input, so it cannot recurse: write a Rust closure, or list the cases as facts"
            }
            _ if empty_items.is_empty() => {
                "make a rule of the cycle match a terminal, or give the inner nonterminal a name of its own"
            }
            _ => {
                "make a rule of the cycle match a terminal, or call a version of the empty item that cannot be empty"
            }
        };
        error
            .note("with the arguments dropped, some input would have endlessly many parses")
            .help(help)
    }

    /// What stands beside the cycle in its rules.
    fn empty_items(&self, cycle: &[UnitEdge]) -> Vec<NonterminalId> {
        let (mut items, mut seen) = (Vec::new(), HashSet::new());
        for step in cycle {
            let mut calls: Vec<NonterminalId> = self
                .rule(step.rule)
                .calls()
                .map(|call| call.nonterminal)
                .collect();
            calls
                .iter()
                .position(|&callee| callee == step.to)
                .map(|index| calls.remove(index));
            items.extend(calls.into_iter().filter(|&callee| seen.insert(callee)));
        }
        items
    }

    fn why_empty(&self, item: NonterminalId) -> String {
        let (mut found, mut rules, mut next) = (vec![item], Vec::new(), 0);
        while let Some(&nonterminal) = found.get(next)
            && rules.len() < MOST_SHOWN
        {
            next += 1;
            let Some(witness) = self.empty[nonterminal.index()] else {
                continue;
            };
            rules.extend(self.is_named(nonterminal).then(|| self.quote(witness)));
            for call in self.rule(witness).calls().take(MOST_SHOWN) {
                found.extend(Some(call.nonterminal).filter(|callee| !found.contains(callee)));
            }
        }
        let name = match self.empty[item.index()] {
            Some(witness) if !self.is_named(item) => self.quote(witness),
            _ => self.lowered.symbol(item),
        };
        match (self.kind(item), &rules[..]) {
            (NonterminalKind::Clause, _) => {
                format!("{name} is a plain clause, which matches no input")
            }
            (_, []) => format!("{name} can be empty"),
            _ => format!(
                "{name} can be empty, through {}",
                some_of(&rules, MOST_SHOWN)
            ),
        }
    }
}
