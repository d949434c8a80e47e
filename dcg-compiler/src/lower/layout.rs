//! `indented` and `aligned`, as tests of the white space that starts a line.
//!
//! ```text
//! aligned               indent("")
//! indented(item, Xs)    indent(Inner), { deeper("", Inner) }, some((indent(""), item), Xs)
//! ```
//!
//! Each `""` stands for the white space of the enclosing `indented`, which [`crate::indentation`]
//! later passes down in its place.

use super::Lowerer;
use super::repetition::Repetition;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::syntax::{Kind, Node};
use dcg_grammar::{GoalKind, Item, RuleTerm};

impl Lowerer<'_> {
    pub(super) fn aligned(&mut self, span: Span, scope: &mut Scope) -> Fallible<()> {
        self.needs_lines("aligned", span)?;
        scope.draft.items.push(Item::Indent(self.no_indent()));
        Ok(())
    }

    /// `arguments` are the item, and any list.
    pub(super) fn indented(
        &mut self,
        arguments: &[Node],
        span: Span,
        scope: &mut Scope,
    ) -> Fallible<()> {
        self.needs_lines("indented", span)?;
        let inner = scope.variable(Kind::Anonymous);
        scope.draft.items.push(Item::Indent(inner.clone()));
        let terms = vec![self.no_indent(), inner];
        self.push_goal(GoalKind::Deeper, terms, span, scope);
        self.repetition(
            Repetition::lines(arguments.len() == 2),
            arguments,
            span,
            scope,
        )
    }

    pub(super) fn no_indent(&mut self) -> RuleTerm {
        RuleTerm::Atom(self.grammar.names.intern(""))
    }

    fn needs_lines(&self, name: &str, span: Span) -> Fallible<()> {
        if self.grammar.input.is_split() {
            let error = Diagnostic::error(
                span,
                format!("`{name}` needs a grammar for `str` or `bytes`"),
            )
            .note("words and tokens come with the space between them already taken out");
            return Err(error.into());
        }
        Ok(())
    }
}
