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
    /// The second argument, a text, starts with the first and is longer.
    Deeper,
    /// The last argument is this function of the others.
    Primitive(Primitive),
}

/// The functions on ground terms that the library for Prolog files is written with. *Text* is an
/// atom, a number as it prints, or a list of codes or of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// 0 for an integer, 1 for a float, 2 for `[]`, 3 for an atom and 4 for a compound.
    Type,
    /// Text as an atom, as codes, and as characters.
    Atom,
    Codes,
    Chars,
    /// The number that an atom spells. It fails where there is none.
    Number,
    /// The same for an atom or a list, after any white space, with a fault where there is none.
    Read,
    /// The atom that joins a list of atoms and numbers.
    Join,
    /// The code of a character, or a code itself.
    Code,
    /// The classes of a character, as bits: letter, upper, lower, space, control, digit and `_`.
    Classes,
    /// Text in the other case, as an atom.
    Upper,
    Lower,
    /// The list of a term's name and arguments, and the term of such a list.
    Parts,
    Compose,
    /// From a name and an arity, `[Term|Arguments]` with new variables as the arguments.
    Skeleton,
    /// -1, 0 or 1, by the standard order of two terms.
    Order,
    /// 1 where the first argument is an element of the second, else 0.
    Member,
    /// The length of a list. Any other term is a fault, here and in `Member`.
    Length,
    /// The elements of a list in reverse, before the second argument.
    Reverse,
    /// A fault, with this text as its cause.
    Raise,
    /// As `Atom`, but a number is a fault.
    Text,
    /// An integer in base 16, as an atom.
    Hexadecimal,
    /// 1 where the first argument is a part of the second, else 0.
    Occurs,
    /// Holds where each of a list such as `[integer(1), list([])]` is of the type that it names.
    Fits,
    /// Fails where `Fits` holds, and is a fault otherwise.
    Misfit,
    /// A list in the standard order of terms.
    Sort,
    /// A list without the elements that it has already had.
    Unique,
    /// From a list and its first index, a balanced tree of `[Before, Index, Element, After]` and `[]`.
    Tree,
}

impl Primitive {
    /// Each with its name in the library.
    pub const ALL: [(Self, &str); 27] = [
        (Self::Type, "$type"),
        (Self::Atom, "$atom"),
        (Self::Codes, "$codes"),
        (Self::Chars, "$chars"),
        (Self::Number, "$number"),
        (Self::Read, "$read"),
        (Self::Join, "$join"),
        (Self::Code, "$code"),
        (Self::Classes, "$classes"),
        (Self::Upper, "$upper"),
        (Self::Lower, "$lower"),
        (Self::Parts, "$parts"),
        (Self::Compose, "$compose"),
        (Self::Skeleton, "$skeleton"),
        (Self::Order, "$order"),
        (Self::Member, "$member"),
        (Self::Length, "$length"),
        (Self::Reverse, "$reverse"),
        (Self::Raise, "$raise"),
        (Self::Text, "$text"),
        (Self::Hexadecimal, "$in_hexadecimal"),
        (Self::Occurs, "$occurs"),
        (Self::Fits, "$fits"),
        (Self::Misfit, "$misfit"),
        (Self::Sort, "$sort"),
        (Self::Unique, "$unique"),
        (Self::Tree, "$tree"),
    ];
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
            (
                Self::Is | Self::Function(_) | Self::Matched | Self::Primitive(_),
                [inputs @ .., output],
            ) => (inputs, Some(output)),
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
    /// Whether it is from a Prolog file, where arithmetic that mixes integers and floats is SWI-Prolog's.
    pub is_prolog: bool,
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
    Goal { kind, text, internal, is_prolog }
}

enums! {
    Comparison { 0 Less, 1 LessOrEqual, 2 Equal, 3 NotEqual, 4 GreaterOrEqual, 5 Greater }
    GoalKind { 0 Is, 1 Compare(how), 2 Dif, 3 Test(closure), 4 Function(closure), 20 Predicate(body, must_match), 21 Matched, 22 Primitive(function), 23 Deeper }
    Primitive {
        0 Type, 1 Atom, 2 Codes, 3 Chars, 4 Number, 5 Join, 6 Code, 7 Classes, 8 Upper, 9 Lower, 10 Parts,
        11 Compose, 12 Skeleton, 13 Order, 14 Member, 15 Length, 16 Reverse, 17 Raise, 18 Read, 19 Text,
        20 Hexadecimal, 21 Occurs, 22 Fits, 23 Misfit, 24 Sort, 25 Unique, 26 Tree
    }
}
