//! What stands in for the mode analysis in a build without the feature `prolog`.

use super::{Marker, callee};
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::Lowerer;
use dcg_grammar::{Rule, skeleton};

impl Lowerer<'_> {
    /// Reports a place in the user's text that needs the analysis. Recursion that is of no use to an
    /// entry needs none, since its rules are dropped.
    pub(super) fn follow_search(&mut self, is_ordered: Vec<bool>, _is_ending: Vec<bool>) {
        let mut grammar = self.grammar.clone();
        if self.prolog.is_pure() {
            skeleton::remove_useless(&mut grammar);
        }
        let mut is_own = vec![false; is_ordered.len()];
        for rule in &grammar.rules {
            is_own[rule.head.nonterminal.index()] |= !self.program.is_library(rule.origin.span);
        }
        let (mut place, mut fallback) = (None, None);
        for rule in &grammar.rules {
            let head = rule.head.nonterminal.index();
            // A marker must not stay, even in a rule of the library whose caller was dropped.
            if is_own[head] && (is_ordered[head] || fallback.is_none() && !self.prolog.is_pure()) {
                place = place.or(self.ordered_item(rule, &is_ordered, &is_own));
                fallback = Some(rule.origin.span);
            }
        }
        if let Some(span) = place.or(fallback) {
            let error = Diagnostic::error(span, "this needs the feature `prolog`")
.note("it depends on the order of Prolog's search, as cuts, tests, library predicates and recursive plain clauses do")
.help("run `cargo add dcg --features prolog`");
            self.diagnostics.push(error);
        }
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
