//! The same language, parsed from the tokens of a `logos` lexer.

use std::error::Error;
use std::ops::Range;

use logos::Logos;

use super::tree::Function;

/// As a term, `Token::Number(1)` is `number(1)` and `Token::OpenBrace` is `open_brace`.
#[derive(Clone, Copy, Debug, Logos, dcg::IntoTerm)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Token<'a> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word(&'a str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[token("fn")]
    Fn,
    #[token("let")]
    Let,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("return")]
    Return,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("=")]
    Becomes,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("==")]
    Equal,
    #[token("<")]
    Less,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
}

dcg::dcg! {
    pub grammar language for tokens(Token<'a>);
    pub program(Vec<Function<'_>>);

    program(Functions) --> many(function, Functions).
    function(function(F, Ps, Body)) --> [fn], name(F), [open], separated(name, [comma], Ps), [close], block(Body).
    name(name(Text, Span)) --> spanned([word(Text)], Span).
    block(Statements) --> [open_brace], many(statement, Statements), [close_brace].

    #[label("a statement")]
    statement(statement(Action, Span)) --> spanned(action(Action), Span).
    action(let(X, E)) --> [let], name(X), [becomes], expr(E), [semicolon].
    action(assign(X, E)) --> name(X), [becomes], expr(E), [semicolon].
    action(if(Test, Then, Else)) --> [if, open], expr(Test), [close], statement(Then), optional(otherwise, Else).
    action(while(Test, Body)) --> [while, open], expr(Test), [close], statement(Body).
    action(return(E)) --> [return], expr(E), [semicolon].
    action(block(Statements)) --> block(Statements).
    action(evaluate(E)) --> expr(E), [semicolon].
    otherwise(Else) --> [else], statement(Else).

    #[left(1)] expr(binary(or, A, B)) --> expr(A), [or], expr(B).
    #[left(2)] expr(binary(and, A, B)) --> expr(A), [and], expr(B).
    #[nonassoc(3)] expr(binary(equal, A, B)) --> expr(A), [equal], expr(B).
    #[nonassoc(3)] expr(binary(less, A, B)) --> expr(A), [less], expr(B).
    #[left(4)] expr(binary(add, A, B)) --> expr(A), [plus], expr(B).
    #[left(4)] expr(binary(subtract, A, B)) --> expr(A), [minus], expr(B).
    #[left(5)] expr(binary(multiply, A, B)) --> expr(A), [star], expr(B).
    #[left(5)] expr(binary(divide, A, B)) --> expr(A), [slash], expr(B).
    #[right(6)] expr(negate(A)) --> [minus], expr(A).
    expr(number(N)) --> [number(N)].
    expr(variable(X)) --> name(X).
    expr(apply(F, Arguments)) --> name(F), [open], separated(expr, [comma], Arguments), [close].
    expr(E) --> [open], expr(E), [close].
}

/// The tokens of a text, and the bytes that each covers.
pub struct Lexed<'a> {
    source: &'a str,
    pub tokens: Vec<Token<'a>>,
    bytes: Vec<Range<usize>>,
}

impl<'a> Lexed<'a> {
    pub fn new(source: &'a str) -> Result<Self, Box<dyn Error>> {
        let (mut tokens, mut bytes) = (Vec::new(), Vec::new());
        for (token, range) in Token::lexer(source).spanned() {
            tokens.push(token.map_err(|()| format!("no token at byte {}", range.start))?);
            bytes.push(range);
        }
        Ok(Self {
            source,
            tokens,
            bytes,
        })
    }

    /// With `lexed_from`, spans and errors count bytes of the text rather than tokens.
    pub fn parse(&self) -> Result<Vec<Function<'_>>, dcg::Error> {
        let parse = language::program(&self.tokens)
            .lexed_from(self.source, &self.bytes)
            .first()?;
        parse.get(0).map_err(|error| parse.locate(error))
    }
}
