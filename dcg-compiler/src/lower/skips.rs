//! `skip` declarations and the marks on rules in; out, the grammar's sets of skips, and the set of
//! each marked rule.

use super::Lowerer;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Span};
use crate::pattern;
use crate::syntax::{Form, Kind, Node, Pattern};
use dcg_grammar::{
    Call, Name, Nonterminal, NonterminalId, NonterminalKind, Origin, SkipId, SkipSet,
};
use std::collections::HashMap;

impl Lowerer<'_> {
    pub(super) fn skip_sets(&mut self) -> HashMap<Span, Option<SkipId>> {
        let program = self.program;
        let default = self.skip_set(&program.skips, &program.skip_rules);
        self.grammar.default_skip = default;
        (program.skip_marks.iter())
            .map(|&(span, skips)| (span, default.filter(|_| skips)))
            .collect()
    }

    fn skip_set(&mut self, patterns: &[Pattern], rules: &[(Name, Span)]) -> Option<SkipId> {
        if self.grammar.input.is_split() {
            let spans = patterns.iter().map(|pattern| pattern.span);
            for span in spans.chain(rules.iter().map(|rule| rule.1)) {
                let error = Diagnostic::error(span, "`skip` needs a grammar for `str` or `bytes`")
                    .note("words and tokens come with the space between them already taken out");
                self.diagnostics.push(error);
            }
            return None;
        }
        let mut set = SkipSet::default();
        match pattern::skip(patterns, self.grammar.input) {
            Ok(pattern) => set.pattern = pattern,
            Err(errors) => self.diagnostics.extend(errors),
        }
        set.rules = (rules.iter())
            .map(|&(name, span)| self.skip_rule(name, span))
            .collect();
        (!set.is_empty()).then(|| {
            self.grammar.skip_sets.push(set);
            SkipId::new(self.grammar.skip_sets.len() - 1)
        })
    }

    /// A nonterminal of its own lets the name be a token's too.
    fn skip_rule(&mut self, name: Name, span: Span) -> NonterminalId {
        let nonterminal = self.grammar.add_nonterminal(Nonterminal {
            name,
            arity: 0,
            kind: NonterminalKind::Derived,
            label: None,
            has_reach: false,
            has_indent: false,
        });
        let mut scope = Scope::new(Origin { number: 0, span });
        self.item(
            &Node::leaf(Kind::Name(name), span),
            &[],
            Form::Rule,
            &mut scope,
        );
        let head = Call {
            nonterminal,
            arguments: Vec::new(),
        };
        self.finish(head, scope, None);
        nonterminal
    }
}
