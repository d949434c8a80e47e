//! What both lexers give to the term parser.

use crate::diagnostic::Span;
use crate::syntax::Kind;
use dcg_grammar::Name;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// An unquoted name, which may be an operator.
    Name(Name),
    /// A variable, a float, a string or a quoted atom.
    Leaf(Kind),
    /// An integer without its sign.
    Magnitude(u64),
    /// The closure with this number. Its parameters follow, as the arguments of a compound do.
    Closure(u32),
    /// A `(` that touches the token before it. In Rust every `(` counts as one.
    Arguments,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Bar,
    /// The `.` after a clause.
    End,
    /// The end of the text, where a `.` should be.
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub fn spelling(self) -> [&'static str; 2] {
        match self {
            Self::Round => ["(", ")"],
            Self::Square => ["[", "]"],
            Self::Curly => ["{", "}"],
        }
    }
}

/// A variable or a name, by its first character.
pub(super) fn word(text: &str, names: &mut dcg_grammar::Names) -> TokenKind {
    if text == "_" {
        TokenKind::Leaf(Kind::Anonymous)
    } else if text.starts_with(|first: char| first == '_' || first.is_uppercase()) {
        TokenKind::Leaf(Kind::Variable(names.intern(text)))
    } else {
        TokenKind::Name(names.intern(text))
    }
}

pub(super) const INTEGER_TOO_LARGE: &str = "this integer does not fit in an `i64`";

/// A float from its digits.
pub(super) fn float(digits: &str) -> Result<TokenKind, &'static str> {
    let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
    let value = value.ok_or("this number does not fit in an `f64`")?;
    Ok(TokenKind::Leaf(Kind::Float(value.to_bits())))
}
