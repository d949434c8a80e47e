//! The tree of a Lua chunk. Names and literals borrow their text from the source.

use std::ops::Range;

use dcg::FromTerm;

#[derive(Debug, PartialEq, FromTerm)]
pub struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    pub results: Option<Vec<Expr<'a>>>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub struct Statement<'a> {
    pub action: Action<'a>,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Action<'a> {
    Nothing,
    Assign(Vec<Expr<'a>>, Vec<Expr<'a>>),
    Run(Expr<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Expr<'a>, Block<'a>),
    Repeat(Block<'a>, Expr<'a>),
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    /// The bounds are the first value, the last, and any step.
    Count {
        name: &'a str,
        bounds: Vec<Expr<'a>>,
        body: Block<'a>,
    },
    Iterate(Vec<&'a str>, Vec<Expr<'a>>, Block<'a>),
    Define {
        path: Vec<&'a str>,
        method: Option<&'a str>,
        function: Box<Function<'a>>,
    },
    DefineLocal(&'a str, Box<Function<'a>>),
    /// Each name comes with any attribute, as in `x <const>`.
    Local(Vec<(&'a str, Option<&'a str>)>, Option<Vec<Expr<'a>>>),
}

#[derive(Debug, PartialEq, FromTerm)]
pub struct Function<'a> {
    pub parameters: Vec<&'a str>,
    pub is_variadic: bool,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Number(&'a str),
    /// With its quotes and escapes.
    Quoted(&'a str),
    /// What stands between long brackets.
    Long(&'a str),
    Varargs,
    Closure(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Name(&'a str),
    Index(Box<Self>, Box<Self>),
    Member(Box<Self>, &'a str),
    Call(Box<Self>, Vec<Self>),
    Invoke(Box<Self>, &'a str, Vec<Self>),
    /// Brackets matter: they cut a call down to its first result.
    Bracketed(Box<Self>),
    Binary(&'a str, Box<Self>, Box<Self>),
    Unary(&'a str, Box<Self>),
}

#[derive(Debug, PartialEq, FromTerm)]
pub enum Field<'a> {
    Computed(Expr<'a>, Expr<'a>),
    Named(&'a str, Expr<'a>),
    Positional(Expr<'a>),
}
