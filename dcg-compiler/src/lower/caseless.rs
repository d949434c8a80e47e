//! `ignore_case(…)` and `#![ignore_case]`.
//!
//! In: a literal or a word. Out: a token whose pattern is that text in any case, and which
//! remembers the text. A literal that has only one case stays as it is.

use super::Lowerer;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::pattern;
use crate::syntax::{Form, Kind, Node};
use dcg_grammar::{InputKind, Terminal, Token, TokenId, TokenValue};
use regex_syntax::hir::Hir;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Caseless {
    /// Whether the item in hand stands in an `ignore_case(…)`.
    is_inside: bool,
    /// By the first of a text's spellings in the order of code points.
    known: HashMap<(Vec<u8>, bool), TokenId>,
    /// Each token that was made, with its pattern.
    pub tokens: Vec<(TokenId, Hir)>,
}

impl Lowerer<'_> {
    pub(super) fn ignore_case(
        &mut self,
        body: &Node,
        extra: &[Node],
        scope: &mut Scope,
    ) -> Fallible<()> {
        if let Some(other) = first_non_literal(body, false) {
            let message = format!(
                "`ignore_case` takes literals, and `{}` is not one",
                self.sources.quote(other.span)
            );
            let help = r#"write `ignore_case("text")` or `ignore_case([word])`; in a token's pattern, write `(?i)`"#;
            return Err(Diagnostic::error(other.span, message).help(help).into());
        }
        self.caseless.is_inside = true;
        self.item(body, extra, Form::Rule, scope);
        self.caseless.is_inside = false;
        Ok(())
    }

    /// The terminal for a literal whose case is ignored here. `None` for any other element.
    pub(super) fn caseless_terminal(&mut self, node: &Node) -> Fallible<Option<Terminal>> {
        let input = self.grammar.input;
        let (text, is_ascii_only) = match node.kind {
            _ if !self.caseless.is_inside && !self.program.ignores_case => return Ok(None),
            _ if input == InputKind::Tokens => {
                let error = Diagnostic::error(
                    node.span,
                    "a grammar for `tokens(T)` has no text whose case could be ignored",
                );
                return Err(error.help("let your lexer ignore it").into());
            }
            Kind::Name(name) | Kind::Text(name) if node.depth == 0 => {
                (self.grammar.names.text(name).into(), false)
            }
            Kind::Bytes(bytes) if input == InputKind::Bytes => (self.bytes(bytes), true),
            _ => return Ok(None),
        };
        self.in_any_case(text, is_ascii_only, node.span)
    }

    /// The terminal for a text in any case. `None` where it has only one.
    pub(super) fn in_any_case(
        &mut self,
        text: Vec<u8>,
        is_ascii_only: bool,
        span: Span,
    ) -> Fallible<Option<Terminal>> {
        let Some((syntax, folded)) = pattern::in_any_case(&text, is_ascii_only) else {
            return Ok(None);
        };
        let key = (folded, is_ascii_only);
        if let Some(&token) = self.caseless.known.get(&key) {
            return Ok(Some(Terminal::Token(token)));
        }
        let token = TokenId::new(self.grammar.tokens.len());
        let quoted = format!("{:?}", String::from_utf8_lossy(&text));
        let pattern = pattern::literals(&[&syntax], span)?;
        self.grammar.tokens.push(Token {
            label: Some(quoted.clone()),
            literal: Some(text),
            ..Token::new(quoted, pattern, TokenValue::Text)
        });
        self.caseless.known.insert(key, token);
        self.caseless.tokens.push((token, syntax));
        Ok(Some(Terminal::Token(token)))
    }
}

fn first_non_literal(node: &Node, in_list: bool) -> Option<&Node> {
    let in_list = match node.kind {
        Kind::Text(_) | Kind::Bytes(_) => return None,
        Kind::Name(_) | Kind::Int(_) if in_list && node.depth == 0 => return None,
        Kind::List | Kind::Sequence | Kind::Choice(_) if !in_list => node.kind == Kind::List,
        _ => return Some(node),
    };
    node.children
        .iter()
        .find_map(|child| first_non_literal(child, in_list))
}
