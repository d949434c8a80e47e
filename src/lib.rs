//! Definite clause grammars, written inline in Rust.
//!
//! Write the grammar as you think of it, with left recursion, empty rules, ambiguity and
//! agreement. If it compiles, every query terminates and finds every parse.
//!
//! ```
//! #[derive(Debug, PartialEq, dcg::FromTerm)]
//! enum Sum {
//!     Number(i64),
//!     Add(Box<Sum>, i64),
//! }
//!
//! dcg::dcg! {
//!     grammar sums for str;
//!     pub sum(Sum);
//!     skip r"\s+";
//!     token number: i64 = "[0-9]+";
//!
//!     sum(add(A, B)) --> sum(A), "+", number(B).
//!     sum(number(N)) --> number(N).
//! }
//!
//! let sum = sums::parse::sum("1 + 2")?;
//! assert_eq!(sum, Sum::Add(Box::new(Sum::Number(1)), 2));
//! # Ok::<(), dcg::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Learn it, from a first rule to a typed parser | The [`tutorial`] |
//! | Look up a declaration, a terminal or a goal | The [language reference](dcg!) |
//! | Use the grammar in an RFC | [`abnf`] |
//! | Ask for one parse, all of them or their number | [`Query`] |
//! | Read a result | [`Parse`], [`Term`], [`Tree`] and [`trait@FromTerm`] |
//! | Report a failure, or every failure | [`Error`], [`Recovery`] |
//! | Run a grammar backwards | [`Generate`] |
//! | See where the work goes, or what was tried | [`Profile`], [`Trace`] |
//! | Bound the work on untrusted input | [`Limits`] |
//!
//! | Feature | Adds |
//! |---|---|
//! | `ambiguity` | `Generate::ambiguities`, a search for ambiguous sentences that a test can assert |
//! | `load` | The module `load`, for grammars that are read at run time |
//! | `miette` | `miette::Diagnostic` for [`Error`] |
//! | `prolog` | Cuts, tests and library predicates in included Prolog files; `load` has it too |
//! | `serde` | `Serialize` for terms, parses and trees |
//!
//! The `docs` folder of the source has the rest of the manual.

#[cfg(feature = "load")]
pub mod load;

pub use dcg_macros::{FromTerm, IntoTerm};
#[cfg(feature = "ambiguity")]
pub use dcg_runtime::{Ambiguities, Ambiguity};
pub use dcg_runtime::{
    Arguments, Builder, Built, Children, Continuation, Elements, Engine, Error, ErrorKind,
    FromTerm, Generate, IntoTerm, Limits, Node, Parse, Parses, Piece, Profile, Query, Recovery,
    Repair, Samples, Sentence, Sentences, Term, Trace, Tree, Trivia, View, Words,
};

/// Makes a module of parsers from a grammar.
///
#[doc = include_str!("../docs/language.md")]
#[macro_export]
macro_rules! dcg {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { $crate $($grammar)* }
    };
}

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/abnf.md")]
pub mod abnf {}

/// What generated code names. It is no part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use dcg_macros::grammar;
    pub use dcg_runtime::derived;
    pub use dcg_runtime::input::Source;
    pub use dcg_runtime::machine;
    pub use dcg_runtime::parser::Parser;
    pub use dcg_runtime::solver::{ClosureSet, Closures, Invocation, no_closures};
    pub use dcg_runtime::term::Word;
    pub use dcg_runtime::types;
}

/// The other pages whose examples the tests compile.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/from-peg.md")]
    mod from_peg {}
    #[cfg(feature = "prolog")]
    #[doc = include_str!("../docs/from-prolog.md")]
    mod from_prolog {}
    #[doc = include_str!("../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../docs/queries.md")]
    mod queries {}
    #[doc = include_str!("../docs/recipes.md")]
    mod recipes {}
    #[doc = include_str!("../docs/speed.md")]
    mod speed {}
    #[doc = include_str!("../docs/values.md")]
    mod values {}
}
