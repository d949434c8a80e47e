//! The lexer for rules that are written as Rust tokens.
//!
//! In: token trees. Out: the tokens of one clause, and its closures. Rust's lexer has already cut
//! the text, so this one joins punctuation into operators and splits the `.` off a final `0.`.

use super::token::{self, Bracket, Token, TokenKind};
use super::{Reader, closure, parser};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::trees::is_punct;

use dcg_grammar::MOST_DEPTH;
use proc_macro2::{Delimiter, Group, Literal, Punct, Spacing, TokenTree};

/// Each comes before those that it starts with.
const JOINED: &[&str] = &[
    "-->", "*->", "=:=", "=..", "..=", ":-", "?-", "->", "=>", "=<", "<=", ">=", "==", "!=", "..",
    "**", "<<", ">>", "&&",
];

pub(super) struct RustLexer<'r> {
    reader: &'r mut Reader,
    source: SourceId,
    pub tokens: Vec<Token>,
    /// The first error.
    pub error: Option<Diagnostic>,
    nesting: usize,
    open_braces: usize,
}

impl<'r> RustLexer<'r> {
    pub fn new(reader: &'r mut Reader, source: SourceId) -> Self {
        Self {
            reader,
            source,
            tokens: Vec::new(),
            error: None,
            nesting: 0,
            open_braces: 0,
        }
    }

    /// Reads one clause, and gives the trees after it.
    pub fn clause<'t>(&mut self, mut trees: &'t [TokenTree]) -> &'t [TokenTree] {
        while !trees.is_empty() {
            trees = &trees[self.next(trees)..];
            if let [
                ..,
                Token {
                    kind: TokenKind::End,
                    ..
                },
            ] = self.tokens[..]
            {
                return trees;
            }
        }
        let (kind, last) = (TokenKind::Missing, self.tokens.last().map(|last| last.span));
        self.tokens.extend(last.map(|span| Token { kind, span }));
        trees
    }

    fn mark(&mut self, span: proc_macro2::Span, text: &str) -> Span {
        self.reader.sources.mark(self.source, span, text)
    }

    fn mark_run(&mut self, trees: &[TokenTree], text: &str) -> Span {
        let ends = [trees[0].span(), trees[trees.len() - 1].span()];
        self.reader.sources.mark_run(self.source, ends, text)
    }

    fn push(&mut self, kind: TokenKind, span: Span) {
        self.tokens.push(Token { kind, span });
    }

    fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    /// Reads a token or a group, and says how many trees that took.
    fn next(&mut self, trees: &[TokenTree]) -> usize {
        match &trees[0] {
            TokenTree::Ident(ident) => {
                let text = ident.to_string();
                let span = self.mark(ident.span(), &text);
                let plain = text.strip_prefix("r#").unwrap_or(&text);
                let kind = token::word(plain, &mut self.reader.program.names);
                self.push(kind, span);
            }
            TokenTree::Literal(literal) => self.literal(literal),
            TokenTree::Group(group) => self.group(group),
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => {
                    let span = self.mark(punct.span(), ",");
                    self.push(TokenKind::Comma, span);
                }
                '|' if self.open_braces > 0
                    && matches!(self.previous(), "{" | "(" | "," | ";" | "=") =>
                {
                    return self.closure(trees);
                }
                _ => return self.punctuation(trees),
            },
        }
        1
    }

    fn previous(&self) -> &str {
        self.tokens
            .last()
            .map_or("", |token| self.reader.sources.text(token.span))
    }

    fn group(&mut self, group: &Group) {
        let bracket = match group.delimiter() {
            Delimiter::Parenthesis => Some(Bracket::Round),
            Delimiter::Bracket => Some(Bracket::Square),
            Delimiter::Brace => Some(Bracket::Curly),
            Delimiter::None => None,
        };
        if self.nesting >= MOST_DEPTH {
            let span = self.mark(group.span_open(), "(");
            return self.fail(parser::too_deep(span));
        }
        if let Some(bracket) = bracket {
            let span = self.mark(group.span_open(), bracket.spelling()[0]);
            match bracket {
                Bracket::Round => self.push(TokenKind::Arguments, span),
                _ => self.push(TokenKind::Open(bracket), span),
            }
        }
        let braces = usize::from(bracket == Some(Bracket::Curly));
        (self.nesting, self.open_braces) = (self.nesting + 1, self.open_braces + braces);
        let trees: Vec<TokenTree> = group.stream().into_iter().collect();
        let mut at = 0;
        while at < trees.len() {
            at += self.next(&trees[at..]);
        }
        (self.nesting, self.open_braces) = (self.nesting - 1, self.open_braces - braces);
        if let Some(bracket) = bracket {
            let span = self.mark(group.span_close(), bracket.spelling()[1]);
            self.push(TokenKind::Close(bracket), span);
        }
    }

    fn punctuation(&mut self, trees: &[TokenTree]) -> usize {
        let mut run = String::new();
        while run.len() < 3
            && let Some(TokenTree::Punct(mark)) = trees.get(run.len())
        {
            run.push(mark.as_char());
        }
        let joined = JOINED
            .iter()
            .find(|&&joined| run.len() > 1 && run.starts_with(joined) && self.joins(joined, trees));
        let text = joined.map_or(&run[..1], |joined| joined);
        let span = self.mark_run(&trees[..text.len()], text);
        let kind = match text {
            "|" => TokenKind::Bar,
            "." if self.nesting == 0 => TokenKind::End,
            _ => TokenKind::Name(self.reader.program.names.intern(text)),
        };
        if text == "'" {
            let error = Diagnostic::error(span, "Rust reads this as a lifetime");
            self.fail(error.help("quote an atom with double quotes, as in \"New York\""));
        }
        self.push(kind, span);
        text.len()
    }

    /// `macro_rules!` forgets which marks touched, so marks that stand apart are joined too where
    /// they have no other reading: not in `{ Op = < }`, nor in `f(a: -1)`.
    fn joins(&self, joined: &str, trees: &[TokenTree]) -> bool {
        let mut inner = trees[..joined.len() - 1].iter().filter_map(as_punct);
        let has_operand = trees
            .get(joined.len())
            .is_some_and(|next| !is_punct(next, ','));
        inner.all(|punct| punct.spacing() == Spacing::Joint)
            || has_operand && (joined != ":-" || self.nesting == 0)
    }

    fn literal(&mut self, literal: &Literal) {
        let text = literal.to_string();
        let span = self.mark(literal.span(), &text);
        let ends_clause = self.nesting == 0 && text.ends_with('.');
        let names = &mut self.reader.program.names;
        let kind = super::literal::kind(literal, ends_clause, names);
        if text.starts_with('-') {
            let minus = names.intern("-");
            self.push(TokenKind::Name(minus), span);
        }
        let end = span.end.saturating_sub(ends_clause.into());
        match kind {
            Ok(kind) => self.push(kind, Span { end, ..span }),
            Err(message) => self.fail(Diagnostic::error(span, message)),
        }
        if ends_clause {
            self.push(TokenKind::End, Span { start: end, ..span });
        }
    }

    fn closure(&mut self, trees: &[TokenTree]) -> usize {
        let is_function = self.previous() == "=";
        let trees = &trees[..closure::length(trees)];
        let span = self.mark_run(trees, &closure::spelling(trees));
        let closure = match closure::read(trees, is_function, span) {
            Ok(closure) => closure,
            Err(error) => {
                self.fail(*error);
                return trees.len();
            }
        };
        self.push(
            TokenKind::Closure(self.reader.interface.closures.len() as u32),
            span,
        );
        for (index, parameter) in closure.parameters.iter().enumerate() {
            self.push(
                if index == 0 {
                    TokenKind::Arguments
                } else {
                    TokenKind::Comma
                },
                span,
            );
            let variable = token::word(&parameter.name.to_string(), &mut self.reader.program.names);
            self.push(variable, span);
        }
        if !closure.parameters.is_empty() {
            self.push(TokenKind::Close(Bracket::Round), span);
        }
        self.reader.interface.closures.push(closure);
        trees.len()
    }
}

fn as_punct(tree: &TokenTree) -> Option<&Punct> {
    match tree {
        TokenTree::Punct(punct) => Some(punct),
        _ => None,
    }
}
