//! The tokens of an ABNF file in, its rules out. A rule with a mistake gives one error.
//!
//! RFCs indent their rules unevenly, so a rule starts wherever a line starts with a name and `=`.

use super::lexer::{Token, TokenKind};
use super::{CORE, Element, ElementKind, Rule};
use crate::diagnostic::{Diagnostic, Fallible, Span};
use crate::source::Sources;
use crate::syntax::join;
use std::collections::HashSet;

/// How deep brackets may nest. Each becomes several levels of a clause.
const MOST_NESTING: usize = 40;

pub(super) fn rules(
    tokens: &[Token],
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Rule> {
    let mut starts: Vec<usize> = (0..tokens.len())
        .filter(|&at| defined_name(&tokens[at..]).is_some())
        .collect();
    let core = CORE
        .lines()
        .filter_map(|line| line.split(' ').next())
        .map(str::to_ascii_lowercase);
    let own = starts
        .iter()
        .filter_map(|&at| defined_name(&tokens[at..]))
        .cloned();
    let known: HashSet<String> = own.chain(core).collect();
    if let Some(first) = tokens.first().filter(|_| starts.first() != Some(&0)) {
        let invalid = tokens.iter().take(2).find_map(mistake);
        diagnostics.push(invalid.unwrap_or_else(|| no_rule(first.span)));
    }
    starts.push(tokens.len());
    let rule = |bounds: &[usize]| {
        let [head, mark, rest @ ..] = &tokens[bounds[0]..bounds[1]] else {
            return None;
        };
        let mut parser = Parser {
            rest,
            previous: mark.span,
            head,
            known: &known,
            sources,
        };
        let body = parser.body().unwrap_or_else(|error| {
            diagnostics.push(*error);
            // The name stays defined, so that no other message follows from the mistake.
            Element {
                kind: ElementKind::Prose,
                span: head.span,
            }
        });
        Some(Rule {
            name: defined_name(&tokens[bounds[0]..])?.clone(),
            extends: mark.kind == TokenKind::Mark("=/"),
            body,
            head: head.span,
            span: join(head.span, parser.previous),
        })
    };
    starts.windows(2).filter_map(rule).collect()
}

/// The name of the rule that starts here, if one does.
fn defined_name(tokens: &[Token]) -> Option<&String> {
    match tokens {
        [
            Token {
                kind: TokenKind::Element(ElementKind::Name(name)),
                indentation: Some(_),
                ..
            },
            Token {
                kind: TokenKind::Mark("=" | "=/"),
                ..
            },
            ..,
        ] => Some(name),
        _ => None,
    }
}

fn mistake(token: &Token) -> Option<Diagnostic> {
    let TokenKind::Invalid((message, help)) = token.kind else {
        return None;
    };
    Some(Diagnostic {
        help: help.map(str::to_owned),
        ..Diagnostic::error(token.span, message)
    })
}

fn no_rule(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected a rule, as in `name = elements`")
        .help("other text must be a comment, after `;`")
}

struct Parser<'a> {
    /// The rest of one rule.
    rest: &'a [Token],
    previous: Span,
    head: &'a Token,
    /// The names that the file or the core rules define.
    known: &'a HashSet<String>,
    sources: &'a Sources,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a TokenKind> {
        self.rest.first().map(|token| &token.kind)
    }

    fn advance(&mut self) {
        (self.previous, self.rest) = (self.rest[0].span, &self.rest[1..]);
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        let is_next = self.peek() == Some(&TokenKind::Mark(mark));
        is_next.then(|| self.advance()).is_some()
    }

    fn body(&mut self) -> Fallible<Element> {
        let body = self.alternation(0)?;
        match self.rest {
            [] => Ok(body),
            _ => Err(self.expected("the next rule, on a line of its own")),
        }
    }

    fn alternation(&mut self, nesting: usize) -> Fallible<Element> {
        let mut parts = vec![self.concatenation(nesting)?];
        while self.eat("/") {
            parts.push(self.concatenation(nesting)?);
        }
        Ok(joined(parts, ElementKind::Alternation))
    }

    fn concatenation(&mut self, nesting: usize) -> Fallible<Element> {
        let mut parts = vec![self.repetition(nesting)?];
        while let Some(TokenKind::Element(_) | TokenKind::Repeat(..) | TokenKind::Mark("(" | "[")) =
            self.peek()
        {
            if nesting == 0 && self.is_other_text(&self.rest[0]) {
                let invalid = self.rest.get(1).and_then(mistake);
                return Err(invalid.unwrap_or_else(|| no_rule(self.rest[0].span)).into());
            }
            parts.push(self.repetition(nesting)?);
        }
        Ok(joined(parts, ElementKind::Concatenation))
    }

    /// A line that starts with an unknown word, and is not indented past its rule, does not
    /// continue that rule. It is a sentence of the RFC, or a rule that lacks its `=`.
    fn is_other_text(&self, token: &Token) -> bool {
        matches!(&token.kind, TokenKind::Element(ElementKind::Name(name)) if !self.known.contains(name))
            && token.indentation.is_some()
            && token.indentation <= self.head.indentation
    }

    fn repetition(&mut self, nesting: usize) -> Fallible<Element> {
        let Some(&TokenKind::Repeat(least, most)) = self.peek() else {
            return self.element(nesting);
        };
        self.advance();
        let start = self.previous;
        let kind = ElementKind::Repetition(least, most, Box::new(self.element(nesting)?));
        Ok(Element {
            kind,
            span: join(start, self.previous),
        })
    }

    fn element(&mut self, nesting: usize) -> Fallible<Element> {
        if let Some(TokenKind::Element(kind)) = self.peek() {
            self.advance();
            return Ok(Element {
                kind: kind.clone(),
                span: self.previous,
            });
        }
        let is_optional = self.eat("[");
        if !is_optional && !self.eat("(") {
            return Err(self.expected("a name, a string, a value or a bracket"));
        }
        let (open, close) = (self.previous, if is_optional { "]" } else { ")" });
        if nesting == MOST_NESTING {
            let error = Diagnostic::error(
                open,
                format!("brackets nest more than {MOST_NESTING} deep here"),
            );
            return Err(error.help("move a part into a rule of its own").into());
        }
        let inner = self.alternation(nesting + 1)?;
        if self.rest.is_empty() {
            return Err(
                Diagnostic::error(open, format!("this bracket has no closing `{close}`")).into(),
            );
        } else if !self.eat(close) {
            return Err(self.expected(&format!("`{close}`")));
        }
        Ok(match is_optional {
            true => Element {
                kind: ElementKind::Repetition(0, Some(1), Box::new(inner)),
                span: join(open, self.previous),
            },
            false => inner,
        })
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        Box::new(match self.rest.first() {
            Some(token) => mistake(token).unwrap_or_else(|| {
                let found = self.sources.quote(token.span);
                Diagnostic::error(token.span, format!("expected {what}, found `{found}`"))
            }),
            None => Diagnostic::error(self.previous, format!("expected {what} after this")),
        })
    }
}

/// One part is itself.
fn joined(mut parts: Vec<Element>, kind: fn(Vec<Element>) -> ElementKind) -> Element {
    let span = join(parts[0].span, parts[parts.len() - 1].span);
    match parts.len() {
        1 => parts.remove(0),
        _ => Element {
            kind: kind(parts),
            span,
        },
    }
}
