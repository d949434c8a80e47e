//! Definite clause grammars, written inline in Rust.

#[cfg(feature = "load")]
pub mod load;

pub use dcg_macros::{FromTerm, IntoTerm};
pub use dcg_runtime::{
    Arguments, Builder, Built, Children, Elements, Engine, Error, ErrorKind, FromTerm, Generate,
    IntoTerm, Limits, Node, Parse, Parses, Query, Sentence, Sentences, Term, Tree, View, Words,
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

/// What generated code names. It is no part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use dcg_macros::grammar;
    pub use dcg_runtime::derived;
    pub use dcg_runtime::input::Source;
    pub use dcg_runtime::machine;
    pub use dcg_runtime::parser::Parser;
    pub use dcg_runtime::solver::{ClosureSet, Invocation, no_closures};
    pub use dcg_runtime::term::Word;
}

/// The pages whose examples the tests compile.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/from-peg.md")]
    mod from_peg {}
    #[doc = include_str!("../docs/from-prolog.md")]
    mod from_prolog {}
    #[doc = include_str!("../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../docs/queries.md")]
    mod queries {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/values.md")]
    mod values {}
}
