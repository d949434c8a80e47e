//! The operator-precedence parser for terms, shared by both dialects.
//!
//! In: the tokens of one clause, the last of which is `End` or `Missing`. Out: its term, or the
//! first syntax error. Lists, sequences and alternatives are read by loops; all else may nest
//! [`MOST_DEPTH`] deep.

use super::Fallible;
use super::operators::{Operators, Roles, TOP};
use super::token::{Bracket, INTEGER_TOO_LARGE, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Span};
use crate::source::Sources;
use crate::syntax::{Dialect, Kind, Node, join};
use dcg_grammar::{MOST_DEPTH, Name, Names};

const SEQUENCE: u32 = 1000;
const CHOICE: u32 = 1100;
/// In Prolog text, `|` binds less tightly than `;`.
const BAR: u32 = 1105;

/// Which separators belong to the enclosing brackets, and so are not operators.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Term,
    Arguments,
    List,
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!("this nests more than {MOST_DEPTH} levels deep"),
    )
    .help("move a part of it into a rule of its own")
}

pub(super) fn parse(
    tokens: &[Token],
    dialect: Dialect,
    operators: &Operators,
    names: &mut Names,
    sources: &Sources,
) -> Fallible<Node> {
    let mut parser = Parser {
        tokens,
        at: 0,
        nesting: 0,
        dialect,
        operators,
        semicolon: names.intern(";"),
        names,
        sources,
    };
    let term = parser.term(TOP, Within::Term)?;
    match parser.peek() {
        TokenKind::End => Ok(term),
        _ => Err(parser.unexpected("`,` or `.`")),
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    nesting: usize,
    dialect: Dialect,
    operators: &'a Operators,
    semicolon: Name,
    names: &'a mut Names,
    sources: &'a Sources,
}

impl Parser<'_> {
    fn peek(&self) -> TokenKind {
        self.tokens[self.at].kind
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    fn roles(&self, token: TokenKind) -> Option<&Roles> {
        match token {
            TokenKind::Name(name) => self.operators.roles(name),
            _ => None,
        }
    }

    /// A node that reaches from token `start` to the last one read.
    fn node(&self, kind: Kind, children: Vec<Node>, start: usize) -> Fallible<Node> {
        let span = join(self.tokens[start].span, self.tokens[self.at - 1].span);
        let node = Node::new(kind, children, span);
        if node.depth > MOST_DEPTH {
            return Err(too_deep(span).into());
        }
        Ok(node)
    }

    fn term(&mut self, most: u32, within: Within) -> Fallible<Node> {
        let start = self.at;
        self.nesting += 1;
        if self.nesting > MOST_DEPTH {
            return Err(too_deep(self.tokens[start].span).into());
        }
        let (mut left, mut priority) = self.operand(most, within)?;
        while let Some((kind, next, right)) = self.operator(priority, most, within) {
            let mut children = vec![left];
            loop {
                self.at += 1;
                if let Some(right) = right {
                    children.push(self.term(right, within)?);
                }
                let again = self.separator(within).is_some_and(|(_, same)| same == next);
                if matches!(kind, Kind::Name(_)) || !again {
                    break;
                }
            }
            (left, priority) = (self.node(kind, children, start)?, next);
        }
        self.nesting -= 1;
        Ok(left)
    }

    /// The flat node that the next token would continue, and its priority.
    fn separator(&mut self, within: Within) -> Option<(Kind, u32)> {
        match (self.peek(), within) {
            (TokenKind::Comma, Within::Term) => Some((Kind::Sequence, SEQUENCE)),
            (TokenKind::Bar, Within::Term | Within::Arguments) => {
                let priority = if self.dialect == Dialect::Rust {
                    CHOICE
                } else {
                    BAR
                };
                Some((Kind::Choice(self.names.intern("|")), priority))
            }
            (TokenKind::Name(name), _) if name == self.semicolon => {
                Some((Kind::Choice(name), CHOICE))
            }
            _ => None,
        }
    }

    /// The operator that may follow an operand of priority `left`: what it makes, its priority,
    /// and the most priority of its right operand if it has one.
    fn operator(
        &mut self,
        left: u32,
        most: u32,
        within: Within,
    ) -> Option<(Kind, u32, Option<u32>)> {
        if let Some((kind, priority)) = self.separator(within) {
            return (priority <= most && left < priority).then_some((
                kind,
                priority,
                Some(priority - 1),
            ));
        }
        let TokenKind::Name(name) = self.peek() else {
            return None;
        };
        let roles = self.operators.roles(name)?;
        let infix = roles
            .infix
            .filter(|_| roles.postfix.is_none() || self.starts_term(self.at + 1));
        let operator = infix.or(roles.postfix)?;
        let right = infix.map(|infix| infix.right);
        let fits = operator.priority <= most && left <= operator.left;
        fits.then_some((Kind::Name(name), operator.priority, right))
    }

    /// Whether the token at `index` is better read as the start of an operand than as what follows one.
    fn starts_term(&self, index: usize) -> bool {
        match self.tokens[index].kind {
            TokenKind::Name(name) if name == self.semicolon => false,
            name @ TokenKind::Name(_) => {
                let follows_operand = |roles: &Roles| {
                    roles
                        .infix
                        .is_some_and(|infix| roles.prefix.is_none() || infix.priority == TOP)
                };
                let next = self.tokens[index + 1].kind;
                matches!(
                    next,
                    TokenKind::Arguments | TokenKind::Close(_) | TokenKind::End
                ) || !self.roles(name).is_some_and(follows_operand)
            }
            TokenKind::Close(_) | TokenKind::Comma | TokenKind::Bar => false,
            TokenKind::End | TokenKind::Missing => false,
            _ => true,
        }
    }

    fn operand(&mut self, most: u32, within: Within) -> Fallible<(Node, u32)> {
        let start = self.at;
        let Token { kind, span } = self.tokens[start];
        self.at += 1;
        let node = match kind {
            TokenKind::Name(name) | TokenKind::Leaf(Kind::Name(name))
                if self.eat(TokenKind::Arguments) =>
            {
                self.compound(Kind::Name(name), start)
            }
            TokenKind::Leaf(text @ Kind::Text(name)) => match self.eat(TokenKind::Arguments) {
                true => self.compound(Kind::Name(name), start),
                false => Ok(Node::leaf(text, span)),
            },
            TokenKind::Closure(number) if self.eat(TokenKind::Arguments) => {
                self.compound(Kind::Closure(number), start)
            }
            TokenKind::Closure(number) => Ok(Node::leaf(Kind::Closure(number), span)),
            TokenKind::Name(name) if name != self.semicolon || !self.starts_term(self.at) => {
                return self.name(name, most, within);
            }
            TokenKind::Leaf(leaf) => Ok(Node::leaf(leaf, span)),
            TokenKind::Magnitude(magnitude) => self.integer(magnitude.into(), start),
            TokenKind::Arguments => self.bracketed(Bracket::Round, start),
            TokenKind::Open(bracket) => self.bracketed(bracket, start),
            _ => {
                self.at = start;
                Err(self.unexpected("a term"))
            }
        };
        node.map(|node| (node, 0))
    }

    /// After a name without arguments: a negative number, a prefix operator's term, or an atom.
    fn name(&mut self, name: Name, most: u32, within: Within) -> Fallible<(Node, u32)> {
        let start = self.at - 1;
        let (this, next) = (self.tokens[start], self.tokens[self.at]);
        let prefix = self.operators.roles(name).and_then(|roles| roles.prefix);
        let Some(prefix) = prefix.filter(|_| self.starts_term(self.at)) else {
            return Ok((Node::leaf(Kind::Name(name), this.span), 0));
        };
        let touches = self.dialect == Dialect::Rust || this.span.end == next.span.start;
        match (self.names.text(name), next.kind) {
            ("-", TokenKind::Magnitude(magnitude)) if touches => {
                self.at += 1;
                Ok((self.integer(-i128::from(magnitude), start)?, 0))
            }
            ("-", TokenKind::Leaf(Kind::Float(bits))) if touches => {
                self.at += 1;
                let negated = Kind::Float((-f64::from_bits(bits)).to_bits());
                Ok((self.node(negated, Vec::new(), start)?, 0))
            }
            _ => {
                let operand = self.term(prefix.right.min(most), within)?;
                let node = self.node(Kind::Name(name), vec![operand], start)?;
                Ok((node, prefix.priority.min(most)))
            }
        }
    }

    fn integer(&self, value: i128, start: usize) -> Fallible<Node> {
        let span = join(self.tokens[start].span, self.tokens[self.at - 1].span);
        let value = i64::try_from(value).map_err(|_| Diagnostic::error(span, INTEGER_TOO_LARGE))?;
        Ok(Node::leaf(Kind::Int(value), span))
    }

    fn compound(&mut self, kind: Kind, start: usize) -> Fallible<Node> {
        let arguments = self.separated(Within::Arguments)?;
        self.close(Bracket::Round, "`,` or `)`")?;
        self.node(kind, arguments, start)
    }

    /// SWI-Prolog reads `f(a :- b)`. In the macro, an arrow there shows that a bracket was left open.
    fn argument(&mut self, within: Within) -> Fallible<Node> {
        self.term(TOP - u32::from(self.dialect == Dialect::Rust), within)
    }

    fn separated(&mut self, within: Within) -> Fallible<Vec<Node>> {
        let mut terms = vec![self.argument(within)?];
        while self.eat(TokenKind::Comma) {
            terms.push(self.argument(within)?);
        }
        Ok(terms)
    }

    fn bracketed(&mut self, bracket: Bracket, start: usize) -> Fallible<Node> {
        let is_empty = self.peek() == TokenKind::Close(bracket);
        let (kind, children, expected) = match bracket {
            Bracket::Round => {
                let inner = self.term(TOP, Within::Term)?;
                self.close(bracket, "`,` or `)`")?;
                return self.node(inner.kind, inner.children, start);
            }
            Bracket::Square if is_empty => (Kind::List, Vec::new(), "`]`"),
            Bracket::Square => {
                let mut elements = self.separated(Within::List)?;
                if self.eat(TokenKind::Bar) {
                    elements.push(self.argument(Within::Arguments)?);
                    (Kind::PartialList, elements, "`]`")
                } else {
                    (Kind::List, elements, "`,`, `|` or `]`")
                }
            }
            Bracket::Curly if is_empty => (Kind::Braces, Vec::new(), "`}`"),
            Bracket::Curly => (
                Kind::Braces,
                vec![self.term(TOP, Within::Term)?],
                "`,` or `}`",
            ),
        };
        self.close(bracket, expected)?;
        self.node(kind, children, start)
    }

    fn close(&mut self, bracket: Bracket, expected: &str) -> Fallible<()> {
        if self.eat(TokenKind::Close(bracket)) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let token = self.tokens[self.at];
        let found = self.sources.quote(token.span);
        let previous = self.at.checked_sub(1).map(|index| self.tokens[index]);
        let before = previous.map_or("", |token| self.sources.text(token.span));
        let error = match token.kind {
            TokenKind::Missing => format!("expected {expected} after this"),
            _ => format!("expected {expected}, found `{found}`"),
        };
        let is_neck = |token: &Token| matches!(self.sources.text(token.span), "-->" | ":-");
        let undeclared = |token: Token| match token.kind {
            TokenKind::Name(name) if self.dialect == Dialect::Prolog => {
                let roles = self.roles(token.kind).copied().unwrap_or_default();
                roles
                    .infix
                    .or(roles.prefix)
                    .is_none()
                    .then(|| self.names.text(name))
            }
            _ => None,
        };
        let help = match (before, &*found, previous.map(|token| token.kind)) {
            _ if token.kind == TokenKind::Missing => "a rule ends with `.`",
            _ if self.tokens[self.at..].iter().any(is_neck)
                && self.tokens[..self.at].iter().any(is_neck) =>
            {
                "the rule before this one must end with `.`"
            }
            ("*" | "+", ..) | (_, "?", _) if self.dialect == Dialect::Rust => {
                "to repeat an item or leave it out, write `many(item, Xs)`, `some(item, Xs)` or `optional(item, X)`"
            }
            (_, "&&", _) | ("|", "|", _) => "join goals with `,` for \"and\", or `;` for \"or\"",
            (_, ")", Some(TokenKind::Arguments)) => {
                "a name without arguments has no parentheses, and `[]` matches nothing"
            }
            ("-->", ".", _) => "an empty body is written `[]`",
            (_, "(", Some(TokenKind::Leaf(Kind::Variable(_)))) => {
                "a name that starts with a capital letter or `_` is a variable; to apply one, write `call(P, X)`"
            }
            (_, "(", Some(TokenKind::Name(_))) => "no space may come between a name and its `(`",
            _ if self
                .roles(token.kind)
                .is_some_and(|roles| roles.infix.is_some()) =>
            {
                "these operators do not associate: add parentheses"
            }
            _ if let Some(name) = [Some(token), previous]
                .into_iter()
                .flatten()
                .find_map(undeclared) =>
            {
                let help = format!(
                    "if `{name}` is an operator, declare it with `op/3`, as in `:- op(700, xfx, {name}).`"
                );
                return Diagnostic::error(token.span, error).help(help).into();
            }
            _ => return Diagnostic::error(token.span, error).into(),
        };
        Diagnostic::error(token.span, error).help(help).into()
    }
}
