//! Why a grammar has no plan, and how large one may grow.

use dcg_grammar::unify::TooLarge;
use std::fmt;

/// How large a plan may grow.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub(crate) rules: usize,
    pub(crate) items: usize,
    pub(crate) steps: usize,
    /// The term nodes that planning may visit.
    pub(crate) effort: usize,
}

impl Sizes {
    /// Past these, generated code takes too long to compile.
    pub const GENERATED: Self = Self {
        rules: 2000,
        items: 10_000,
        steps: 6000,
        effort: 8_000_000,
    };
    /// Past these, planning takes more than some seconds.
    pub const INTERPRETED: Self = Self {
        rules: 300_000,
        items: 1_000_000,
        steps: 1_000_000,
        effort: 100_000_000,
    };
}

/// The reason that a grammar has no plan. It prints as a clause, to follow "because".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPlan {
    /// It would have more than so many of these parts.
    TooMany(usize, &'static str),
    /// Its terms are too large or too deep to unify in advance.
    LargeTerms,
    /// Only the chart can look at the arguments that end such a recursion.
    RecursionWithoutInput,
    /// Whether it is empty shows only when it runs, and a copy would not stop at its first match.
    OnceBeforeLeftRecursion,
    /// The left corner is read before its rule is chosen, and by then the position has gone.
    LayoutBeforeLeftRecursion,
}

impl From<TooLarge> for NoPlan {
    fn from(_: TooLarge) -> Self {
        Self::LargeTerms
    }
}

impl fmt::Display for NoPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooMany(most, parts) => {
                return write!(f, "its plan has more than {most} {parts}");
            }
            Self::LargeTerms => "its terms are too large to plan",
            Self::RecursionWithoutInput => "it has recursion among rules that read nothing",
            Self::OnceBeforeLeftRecursion => {
                "a `once` that may be empty stands before a left-recursive call"
            }
            Self::LayoutBeforeLeftRecursion => {
                "`aligned` or a length stands before a left-recursive call"
            }
        })
    }
}
