//! The terminals and goals of a grammar.

use crate::dfa::Dfa;
use crate::id::TokenId;

/// What a grammar reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Text split at white space, or a slice of strings.
    #[default]
    Words,
    /// Text, character by character.
    Str,
    /// Bytes.
    Bytes,
    /// Values from another lexer.
    Tokens,
}

impl InputKind {
    /// Whether positions count whole words or tokens rather than bytes.
    #[doc(hidden)]
    pub fn is_split(self) -> bool {
        matches!(self, Self::Words | Self::Tokens)
    }
}

/// A way to match one non-empty piece of input. Each has at most one match at a position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// In `words` and `tokens`: an element whose [`key`](crate::Word::key) is this.
    /// Its value is the element.
    Element(u32),
    /// In `str` and `bytes`: these bytes. It has no value.
    Literal {
        bytes: Vec<u8>,
        /// The `except keywords` tokens whose pattern matches these bytes. The literal does not
        /// match where one of their patterns matches more.
        keyword_of: Vec<TokenId>,
    },
    /// In `str` and `bytes`: a character or byte in one of these sorted, disjoint, inclusive
    /// ranges. Its value is the character as text, or the byte as an integer.
    Class(Vec<(u32, u32)>),
    /// Any one word, character, byte or token, which is its value.
    Any,
    /// The longest match of a token's pattern; in `words`, a whole word that it matches.
    Token(TokenId),
}

/// What a token's text becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenValue {
    Text,
    Int,
    Float,
}

/// A `token` declaration.
#[derive(Clone, Debug)]
pub struct Token {
    pub name: String,
    /// What "expected …" calls it, where the grammar says.
    pub label: Option<String>,
    pub pattern: Dfa,
    pub value: TokenValue,
    /// Sorted. A longest match that is one of these is no match.
    pub keywords: Vec<Vec<u8>>,
}

/// An arithmetic comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

/// What a goal does with its arguments. An output is always the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// Evaluates the first argument and unifies the second with the result.
    Is,
    /// Evaluates both arguments and compares them.
    Compare(Comparison),
    /// The two arguments never become equal.
    Dif,
    /// The Rust closure with this number holds of the arguments.
    Test(u32),
    /// The Rust closure with this number maps the other arguments to the last.
    Function(u32),
}

impl GoalKind {
    /// The arguments that the goal waits for, and the one that it binds.
    pub fn split<T>(self, arguments: &[T]) -> (&[T], Option<&T>) {
        match (self, arguments) {
            (Self::Is | Self::Function(_), [inputs @ .., output]) => (inputs, Some(output)),
            _ => (arguments, None),
        }
    }
}

/// A goal as written at one place in the grammar.
#[derive(Clone, Debug)]
pub struct Goal {
    pub kind: GoalKind,
    /// The goal as the user wrote it, for messages.
    pub text: String,
    /// Whether the compiler added it to enforce precedence.
    pub internal: bool,
}

/// The functions that `is` and the comparisons evaluate, by name and arity.
pub const ARITHMETIC: &[(&str, usize)] = &[
    ("+", 2),
    ("-", 2),
    ("*", 2),
    ("/", 2),
    ("//", 2),
    ("div", 2),
    ("mod", 2),
    ("rem", 2),
    ("min", 2),
    ("max", 2),
    ("^", 2),
    ("**", 2),
    ("<<", 2),
    (">>", 2),
    ("/\\", 2),
    ("\\/", 2),
    ("xor", 2),
    ("+", 1),
    ("-", 1),
    ("\\", 1),
    ("abs", 1),
    ("sign", 1),
    ("sqrt", 1),
    ("float", 1),
    ("truncate", 1),
    ("round", 1),
    ("floor", 1),
    ("ceiling", 1),
];
