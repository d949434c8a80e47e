//! The typed tree of a program. Spans are ranges of bytes.

use std::ops::Range;

use dcg::FromTerm;

#[derive(Debug, PartialEq, FromTerm)]
pub struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub struct Statement<'a> {
    pub action: Action<'a>,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Action<'a> {
    Let(Name<'a>, Expr<'a>),
    Assign(Name<'a>, Expr<'a>),
    If {
        test: Expr<'a>,
        then: Box<Statement<'a>>,
        otherwise: Option<Box<Statement<'a>>>,
    },
    While(Expr<'a>, Box<Statement<'a>>),
    Return(Expr<'a>),
    Block(Vec<Statement<'a>>),
    Evaluate(Expr<'a>),
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Expr<'a> {
    Number(i64),
    Variable(Name<'a>),
    Apply(Name<'a>, Vec<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    Binary(Operator, Box<Expr<'a>>, Box<Expr<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq, FromTerm)]
pub enum Operator {
    Or,
    And,
    Equal,
    Less,
    Add,
    Subtract,
    Multiply,
    Divide,
}
