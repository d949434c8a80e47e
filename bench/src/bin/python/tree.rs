//! The syntax tree that both grammars build.

#![expect(dead_code, reason = "the tree is built to be timed")]

use dcg::FromTerm;
use std::ops::Range;

pub type Block<'a> = Vec<Stmt<'a>>;
type Sub<'a> = Box<Expr<'a>>;

#[derive(Debug, FromTerm)]
pub struct Stmt<'a> {
    kind: StmtKind<'a>,
    span: Range<usize>,
}

#[derive(Debug, FromTerm)]
pub enum StmtKind<'a> {
    Pass,
    Break,
    Continue,
    Assign(Vec<Expr<'a>>, Sub<'a>),
    AnnAssign(Sub<'a>, Sub<'a>, Option<Sub<'a>>),
    AugAssign(Sub<'a>, BinOp, Sub<'a>),
    Evaluate(Sub<'a>),
    Return(Option<Sub<'a>>),
    Raise(Option<Sub<'a>>, Option<Sub<'a>>),
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    Delete(Vec<Expr<'a>>),
    Assert(Sub<'a>, Option<Sub<'a>>),
    Import(Vec<Alias<'a>>),
    ImportFrom(Vec<u8>, Vec<&'a str>, Vec<Alias<'a>>),
    Def(
        Vec<Expr<'a>>,
        bool,
        &'a str,
        Box<Params<'a>>,
        Option<Sub<'a>>,
        Block<'a>,
    ),
    Class(Vec<Expr<'a>>, &'a str, Vec<Arg<'a>>, Block<'a>),
    If(
        Sub<'a>,
        Block<'a>,
        Vec<(Expr<'a>, Block<'a>)>,
        Option<Block<'a>>,
    ),
    While(Sub<'a>, Block<'a>, Option<Block<'a>>),
    For(bool, Sub<'a>, Sub<'a>, Block<'a>, Option<Block<'a>>),
    With(bool, Vec<(Expr<'a>, Option<Expr<'a>>)>, Block<'a>),
    Try(
        Block<'a>,
        Vec<Handler<'a>>,
        Option<Block<'a>>,
        Option<Block<'a>>,
    ),
    TryStar(
        Block<'a>,
        Vec<Handler<'a>>,
        Option<Block<'a>>,
        Option<Block<'a>>,
    ),
    Match(Sub<'a>, Vec<Case<'a>>),
    /// Statements that share a line. Only the grammar for text groups them.
    Line(Block<'a>),
}

#[derive(Debug, FromTerm)]
pub struct Expr<'a> {
    kind: ExprKind<'a>,
    span: Range<usize>,
}

#[derive(Debug, FromTerm)]
pub enum ExprKind<'a> {
    True,
    False,
    None,
    Ellipsis,
    Name(&'a str),
    Number(&'a str),
    Strings(Vec<&'a str>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<Entry<'a>>),
    Generator(Sub<'a>, Vec<Clause<'a>>),
    ListComp(Sub<'a>, Vec<Clause<'a>>),
    SetComp(Sub<'a>, Vec<Clause<'a>>),
    DictComp(Sub<'a>, Sub<'a>, Vec<Clause<'a>>),
    Attribute(Sub<'a>, &'a str),
    Call(Sub<'a>, Vec<Arg<'a>>),
    Subscript(Sub<'a>, Sub<'a>),
    Slice(Option<Sub<'a>>, Option<Sub<'a>>, Option<Sub<'a>>),
    Await(Sub<'a>),
    Unary(UnOp, Sub<'a>),
    Binary(BinOp, Sub<'a>, Sub<'a>),
    Compare(Sub<'a>, Vec<(CmpOp, Expr<'a>)>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
    Conditional(Sub<'a>, Sub<'a>, Sub<'a>),
    Lambda(Box<Params<'a>>, Sub<'a>),
    Named(Sub<'a>, Sub<'a>),
    Starred(Sub<'a>),
    Yield(Option<Sub<'a>>),
    YieldFrom(Sub<'a>),
}

#[derive(Debug, FromTerm)]
pub enum Pattern<'a> {
    Wildcard,
    True,
    False,
    None,
    Capture(&'a str),
    Value(Expr<'a>),
    Rest(&'a str),
    Sequence(Vec<Pattern<'a>>),
    Mapping(Vec<(Expr<'a>, Pattern<'a>)>, Option<&'a str>),
    Instance(Expr<'a>, Vec<Pattern<'a>>, Vec<(&'a str, Pattern<'a>)>),
    Either(Vec<Pattern<'a>>),
    As(Box<Pattern<'a>>, &'a str),
}

#[derive(Debug, FromTerm)]
pub struct Alias<'a> {
    path: Vec<&'a str>,
    rename: Option<&'a str>,
}

#[derive(Debug, FromTerm)]
pub struct Params<'a> {
    positional_only: Vec<Param<'a>>,
    plain: Vec<Param<'a>>,
    defaulted: Vec<Param<'a>>,
    stars: Option<Stars<'a>>,
}

#[derive(Debug, FromTerm)]
pub struct Stars<'a> {
    rest: Option<Param<'a>>,
    keyword_only: Vec<Param<'a>>,
    keywords: Option<Param<'a>>,
}

#[derive(Debug, FromTerm)]
pub struct Param<'a> {
    name: &'a str,
    annotation: Option<Sub<'a>>,
    default: Option<Sub<'a>>,
}

#[derive(Debug, FromTerm)]
pub struct Handler<'a> {
    class: Option<Expr<'a>>,
    name: Option<&'a str>,
    body: Block<'a>,
}

#[derive(Debug, FromTerm)]
pub struct Case<'a> {
    pattern: Pattern<'a>,
    guard: Option<Expr<'a>>,
    body: Block<'a>,
}

#[derive(Debug, FromTerm)]
pub struct Clause<'a> {
    is_async: bool,
    target: Expr<'a>,
    source: Expr<'a>,
    tests: Vec<Expr<'a>>,
}

#[derive(Debug, FromTerm)]
pub enum Arg<'a> {
    Positional(Expr<'a>),
    Keyword(&'a str, Expr<'a>),
    Unpack(Expr<'a>),
}

#[derive(Debug, FromTerm)]
pub enum Entry<'a> {
    Pair(Expr<'a>, Expr<'a>),
    Unpack(Expr<'a>),
}

#[derive(Debug, FromTerm)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Modulo,
    MatMul,
    Pow,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Debug, FromTerm)]
pub enum UnOp {
    Not,
    Pos,
    Neg,
    Invert,
}

#[derive(Debug, FromTerm)]
pub enum CmpOp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    Is,
    IsNot,
}
