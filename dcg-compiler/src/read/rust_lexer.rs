//! The lexer for rules that are written as Rust tokens.
//!
//! In: token trees. Out: the tokens of one clause, and its closures. Rust's lexer has already cut
//! the text, so this one joins punctuation into operators and splits the `.` off a final `0.`.

use super::token::{self, Bracket, Token, TokenKind};
use super::tree::Tree;
use super::{Reader, closure, parser};
use crate::diagnostic::{Diagnostic, SourceId, Span};
use crate::source::Place;
use dcg_grammar::MOST_DEPTH;
use proc_macro2::{Delimiter, Literal, Spacing, TokenTree};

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
    /// Whether the innermost bracket is `[`.
    in_list: bool,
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
            in_list: false,
        }
    }

    /// Reads one clause, and gives the trees after it.
    pub fn clause<'t>(&mut self, mut trees: &'t [Tree]) -> &'t [Tree] {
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

    fn mark(&mut self, place: Place, text: &str) -> Span {
        self.reader.sources.mark(self.source, [place; 2], text)
    }

    fn mark_run(&mut self, trees: &[Tree], text: &str) -> Span {
        let ends = [trees[0].ends[0], trees[trees.len() - 1].ends[1]];
        self.reader.sources.mark(self.source, ends, text)
    }

    fn push(&mut self, kind: TokenKind, span: Span) {
        self.tokens.push(Token { kind, span });
    }

    fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    /// Reads a token or a group, and says how many trees that took.
    fn next(&mut self, trees: &[Tree]) -> usize {
        let (tree, place) = (&trees[0], trees[0].ends[0]);
        let starts_goal =
            self.open_braces > 0 && matches!(self.previous(), "{" | "(" | "," | ";" | "=");
        match &tree.token {
            _ if starts_goal && closure::starts(trees) => return self.closure(trees),
            TokenTree::Ident(ident) => {
                let text = ident.to_string();
                let span = self.mark(place, &text);
                let plain = text.strip_prefix("r#").unwrap_or(&text);
                let kind = token::word(plain, &mut self.reader.program.names);
                self.push(kind, span);
            }
            TokenTree::Literal(literal) => self.literal(literal, place),
            TokenTree::Group(_) => self.group(tree),
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => {
                    let span = self.mark(place, ",");
                    self.push(TokenKind::Comma, span);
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

    fn group(&mut self, group: &Tree) {
        let [open, close] = group.ends;
        let opening = match group.delimiter() {
            Some(Delimiter::Parenthesis) => Some((TokenKind::Arguments, Bracket::Round)),
            Some(Delimiter::Bracket) => Some((TokenKind::Open(Bracket::Square), Bracket::Square)),
            Some(Delimiter::Brace) => Some((TokenKind::Open(Bracket::Curly), Bracket::Curly)),
            _ => (self.needs_parentheses(&group.inside))
                .then_some((TokenKind::Open(Bracket::Round), Bracket::Round)),
        };
        if self.nesting >= MOST_DEPTH {
            let span = self.mark(open, "(");
            return self.fail(parser::too_deep(span));
        }
        let outer = (self.nesting, self.open_braces, self.in_list);
        if let Some((kind, bracket)) = opening {
            let span = self.mark(open, bracket.spelling()[0]);
            self.push(kind, span);
            self.open_braces += usize::from(bracket == Bracket::Curly);
            self.in_list = bracket == Bracket::Square;
        }
        self.nesting += 1;
        let mut at = 0;
        while at < group.inside.len() {
            at += self.next(&group.inside[at..]);
        }
        (self.nesting, self.open_braces, self.in_list) = outer;
        if let Some((_, bracket)) = opening {
            let span = self.mark(close, bracket.spelling()[1]);
            self.push(TokenKind::Close(bracket), span);
        }
    }

    /// A fragment of `macro_rules!` is one term: with `1 + 2` for `$e`, `$e * 2` is 6. A negative
    /// number and a closure are one already, and in a class `'a' | 'b'` is two of its parts.
    fn needs_parentheses(&self, fragment: &[Tree]) -> bool {
        match fragment {
            [minus, number] if minus.is_punct('-') && number.is_literal() => false,
            _ if self.in_list && fragment.iter().any(|tree| tree.is_punct('|')) => false,
            _ => !closure::starts(fragment),
        }
    }

    fn punctuation(&mut self, trees: &[Tree]) -> usize {
        let mut run = String::new();
        while run.len() < 3
            && let Some(mark) = trees.get(run.len()).and_then(Tree::punct)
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
    fn joins(&self, joined: &str, trees: &[Tree]) -> bool {
        let mut inner = trees[..joined.len() - 1].iter().filter_map(Tree::punct);
        let has_operand = trees
            .get(joined.len())
            .is_some_and(|next| !next.is_punct(','));
        inner.all(|punct| punct.spacing() == Spacing::Joint)
            || has_operand && (joined != ":-" || self.nesting == 0)
    }

    fn literal(&mut self, literal: &Literal, place: Place) {
        let text = literal.to_string();
        let span = self.mark(place, &text);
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

    fn closure(&mut self, trees: &[Tree]) -> usize {
        let is_function = self.previous() == "=";
        let length = closure::length(trees);
        let trees = &trees[..*length.as_ref().unwrap_or(&trees.len())];
        let span = self.mark_run(trees, &closure::spelling(trees));
        let read = match length {
            Ok(_) => closure::read(trees, is_function, span),
            Err(cause) => {
                Err(Diagnostic::error(span, format!("this closure cannot be read: {cause}")).into())
            }
        };
        let closure = match read {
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
