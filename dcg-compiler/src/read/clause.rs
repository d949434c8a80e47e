//! From the term of a clause to its head and body.

use super::token::{Token, TokenKind};
use super::{Fallible, Reader};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Clause, Dialect, Form, Kind, Node, Signature};
use dcg_grammar::Name;

impl Reader {
    pub(super) fn clause(&self, mut term: Node, span: Span) -> Fallible<Clause> {
        let form = match term.functor(&self.program.names) {
            Some(("-->", [_, _])) => Some(Form::Rule),
            Some((":-", [_, _])) => Some(Form::Plain),
            Some((":-" | "?-", [_])) => {
                let error = Diagnostic::error(
                    term.span,
                    "a directive can stand only in an included Prolog file",
                );
                return Err(error.into());
            }
            Some(("->" | "=>" | "=" | ":", [_, _]))
                if self.program.dialect(span) == Dialect::Rust =>
            {
                return Err(self.bad_head(&term));
            }
            _ => None,
        };
        let (head, body) = match form {
            Some(_) => (term.children.swap_remove(0), term.children.swap_remove(0)),
            None => (term, Node::leaf(Kind::Sequence, span)),
        };
        let name = match head.kind {
            Kind::Name(name) => name,
            Kind::Sequence if form == Some(Form::Rule) => {
                return Err(Diagnostic::error(head.span, "pushback is not supported")
                    .note("a head of the form `a, [x] --> …` rewrites the input, so its meaning depends on the order of search")
                    .help("pass what was read ahead as an argument")
                    .into());
            }
            _ => return Err(self.bad_head(&head)),
        };
        let signature = Signature {
            name,
            arity: head.children.len(),
            form: form.unwrap_or(Form::Plain),
        };
        Ok(Clause {
            signature,
            head,
            body,
            precedence: None,
            label: None,
            span,
        })
    }

    fn bad_head(&self, head: &Node) -> Box<Diagnostic> {
        let message = format!(
            "`{}` cannot be the head of a rule",
            self.sources.quote(head.span)
        );
        let help = if head.kind.is_variable() {
            "a name that starts with a capital letter or `_` is a variable"
        } else {
            "a rule is written `name(Arguments) --> body.`"
        };
        Diagnostic::error(head.span, message).help(help).into()
    }

    /// Reports a clause that could not be read, and keeps the names that it may have defined, so
    /// that their uses are not reported too.
    pub(super) fn give_up(&mut self, tokens: &[Token], error: Diagnostic) {
        for name in self.defined_by(tokens) {
            self.program.unread_names.insert(name);
        }
        self.diagnostics.push(error);
    }

    /// The names that a clause which could not be read may have defined.
    pub(super) fn defined_by(&self, tokens: &[Token]) -> Vec<Name> {
        let (mut depth, mut head, mut names) = (0_usize, None, Vec::new());
        let mut follows_token = false;
        for (index, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Arguments | TokenKind::Open(_) => depth += 1,
                TokenKind::Close(_) => depth = depth.saturating_sub(1),
                TokenKind::Name(name) | TokenKind::Leaf(Kind::Name(name)) => {
                    let text = self.program.names.text(name);
                    if matches!(text, "-->" | ":-") {
                        names.extend(head);
                    } else if depth == 0 {
                        head = Some(name);
                    }
                    // After a missing `.`, a fact shows only by standing at the start of a line.
                    let before = Span {
                        start: 0,
                        end: token.span.start,
                        ..token.span
                    };
                    let starts_line = self.sources.text(before).ends_with('\n');
                    if index == 0 || follows_token || starts_line && depth == 0 {
                        names.push(name);
                    }
                    follows_token = text == "token";
                }
                _ => {}
            }
        }
        names
    }
}
