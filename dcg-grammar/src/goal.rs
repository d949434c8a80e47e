//! The goals of a grammar.

use crate::NonterminalId;
use crate::codec::{Code, enums, structs};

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

impl Comparison {
    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }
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
    /// `not` (false) or `peek` (true): whether the nonterminal has a match. The first argument
    /// is the offset of a mark just before the goal, and the others are the nonterminal's.
    Predicate(NonterminalId, bool),
    /// The last argument is the input between two offsets.
    Matched,
}

impl GoalKind {
    /// For a `not` or a `peek`: its body, and whether that has to match.
    pub fn predicate(self) -> Option<(NonterminalId, bool)> {
        match self {
            Self::Predicate(body, must_match) => Some((body, must_match)),
            _ => None,
        }
    }

    /// The arguments that the goal waits for, and the one that it binds.
    pub fn split<T>(self, arguments: &[T]) -> (&[T], Option<&T>) {
        match (self, arguments) {
            (Self::Is | Self::Function(_) | Self::Matched, [inputs @ .., output]) => {
                (inputs, Some(output))
            }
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

structs! {
    Goal { kind, text, internal }
}

enums! {
    Comparison { 0 Less, 1 LessOrEqual, 2 Equal, 3 NotEqual, 4 GreaterOrEqual, 5 Greater }
    GoalKind { 0 Is, 1 Compare(how), 2 Dif, 3 Test(closure), 4 Function(closure), 20 Predicate(body, must_match), 21 Matched }
}
