//! What stands in for the mode analysis in a build without the feature `prolog`.

use super::{Marker, callee};
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::Lowerer;
use dcg_grammar::vectors::Consume;
use dcg_grammar::{Rule, graph, skeleton};

impl Lowerer<'_> {
    /// Reports a place in the user's text that needs the analysis. Recursion that is of no use to an
    /// entry needs none, since its rules are dropped.
    pub(super) fn follow_search(
        &mut self,
        callers: &[Vec<usize>],
        ordered: Vec<usize>,
        _ending: Vec<usize>,
    ) {
        let mut grammar = self.grammar.clone();
        if self.prolog.is_pure() {
            skeleton::remove_useless(&mut grammar);
        }
        let rules = grammar.rules_by_head();
        let ordered = ordered
            .into_iter()
            .filter_vec(|&head| !rules[head].is_empty());
        if ordered.is_empty() && self.prolog.is_pure() {
            return;
        }
        let (mut is_own, mut place) = (vec![false; rules.len()], None);
        for rule in &grammar.rules {
            is_own[rule.head.nonterminal.index()] |= !self.program.is_library(rule.origin.span);
        }
        let recursive = ordered
            .iter()
            .find(|&&head| is_own[head])
            .map(|&head| rules[head][0].origin.span);
        let is_ordered = graph::reachable(callers, ordered);
        for rule in &grammar.rules {
            if place.is_none() && is_own[rule.head.nonterminal.index()] {
                place = self.ordered_item(rule, &is_ordered, &is_own);
            }
        }
        let entry = self.entries.first().map(|entry| entry.span);
        let span = place.or(recursive).or(entry).unwrap_or_default();
        let error = Diagnostic::error(span, "this needs the feature `prolog`")
.note("it depends on the order of Prolog's search, as cuts, tests, library predicates and recursive plain clauses do")
.help("run `cargo add dcg --features prolog`");
        self.diagnostics.push(error);
    }

    /// The first marker of the rule; or the rule, where it calls into the library for one.
    fn ordered_item(&self, rule: &Rule, is_ordered: &[bool], is_own: &[bool]) -> Option<Span> {
        rule.body
            .iter()
            .find_map(|item| match self.prolog.marker(item) {
                Some((Marker::Unify | Marker::Fail, _)) => None,
                Some((_, span)) => Some(span),
                None => callee(&self.grammar, item)
                    .filter(|(id, _)| is_ordered[id.index()] && !is_own[id.index()])
                    .map(|_| rule.origin.span),
            })
    }
}
