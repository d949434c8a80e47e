//! `skip` declarations and the marks on rules in; out, the grammar's sets of skips, and the set of
//! each marked rule.

use super::Lowerer;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Span};
use crate::pattern;
use crate::syntax::{Form, Kind, Node, Pattern, Skip, SkipMark, Skipped};
use dcg_grammar::{
    Call, LabelledSkip, Name, Nonterminal, NonterminalId, NonterminalKind, Origin, SkipId, SkipSet,
};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub(crate) struct SkipSets {
    /// The set that each marked rule skips, by the span of the rule.
    pub marks: HashMap<Span, Option<SkipId>>,
    /// The patterns of each set, as they were written.
    pub patterns: Vec<Vec<Pattern>>,
    /// Marks that name the same skips share a set.
    known: Vec<(Vec<Skipped>, Option<SkipId>)>,
}

impl Lowerer<'_> {
    pub(super) fn skip_sets(&mut self) -> SkipSets {
        let (program, mut sets) = (self.program, SkipSets::default());
        self.grammar.default_skip = self.skip_set(&program.skips, &mut sets);
        for mark in &program.skip_marks {
            let set = self.skip_set(mark.skips.as_ref().unwrap_or(&program.skips), &mut sets);
            sets.marks.insert(mark.clause, set);
        }
        let plain = (program.clauses.iter()).filter(|clause| clause.signature.form == Form::Plain);
        let plain: HashSet<Span> = plain.map(|clause| clause.span).collect();
        for mark in &program.skip_marks {
            self.diagnostics
                .extend(self.needless(mark, plain.contains(&mark.clause)));
        }
        sets
    }

    /// The warning for a mark that can have no effect.
    fn needless(&self, mark: &SkipMark, is_on_plain_clause: bool) -> Option<Diagnostic> {
        let names_skips = mark.skips.as_ref().is_some_and(|skips| !skips.is_empty());
        let reason = match self.grammar.input.is_split() {
            true if names_skips => return None,
            true => "words and tokens come with the space between them already taken out",
            false if is_on_plain_clause => "a plain clause reads no input",
            false => return None,
        };
        Some(
            Diagnostic::warning(mark.span, "this attribute has no effect")
                .note(reason)
                .help("remove it"),
        )
    }

    fn skip_set(&mut self, skips: &[Skip], sets: &mut SkipSets) -> Option<SkipId> {
        let own = Vec::from_iter(skips.iter().map(|skip| skip.matcher.clone()));
        let includes = |all: &[Skipped], some: &[Skipped]| some.iter().all(|it| all.contains(it));
        for (known, id) in &sets.known {
            if includes(known, &own) && includes(&own, known) {
                return *id;
            }
        }
        let (set, patterns) = self.build_set(skips);
        let id = (!set.is_empty()).then(|| {
            self.grammar.skip_sets.push(set);
            sets.patterns.push(patterns);
            SkipId::new(sets.patterns.len() - 1)
        });
        sets.known.push((own, id));
        id
    }

    fn build_set(&mut self, skips: &[Skip]) -> (SkipSet, Vec<Pattern>) {
        let (input, mut set, mut patterns) = (self.grammar.input, SkipSet::default(), Vec::new());
        for skip in skips {
            // In a mark, a skip that is declared too has the label of that declaration.
            let mut alike = std::iter::once(skip)
                .chain(&self.program.skips)
                .filter(|other| other.matcher == skip.matcher);
            let (label, span) = (alike.find_map(|skip| skip.label.clone()), skip.span);
            match &skip.matcher {
                _ if input.is_split() => self.diagnostics.push(
                    Diagnostic::error(span, "`skip` needs a grammar for `str` or `bytes`").note(
                        "words and tokens come with the space between them already taken out",
                    ),
                ),
                Skipped::Nonterminal(name) => set.rules.push(self.skip_rule(*name, label, span)),
                Skipped::Pattern(text) => {
                    let written = Pattern {
                        text: text.clone(),
                        span,
                    };
                    if let Some(label) = label
                        && let Ok(Some(pattern)) =
                            pattern::skip(std::slice::from_ref(&written), input)
                    {
                        set.labelled.push(LabelledSkip { label, pattern });
                    }
                    patterns.push(written);
                }
            }
        }
        match pattern::skip(&patterns, input) {
            Ok(pattern) => set.pattern = pattern,
            Err(errors) => self.diagnostics.extend(errors),
        }
        set.update_byte_facts();
        (set, patterns)
    }

    /// A nonterminal of its own lets the name be a token's too.
    fn skip_rule(&mut self, name: Name, label: Option<String>, span: Span) -> NonterminalId {
        let nonterminal = self.grammar.add_nonterminal(Nonterminal {
            name,
            arity: 0,
            kind: NonterminalKind::Derived,
            label,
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
