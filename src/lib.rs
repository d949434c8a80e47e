//! Definite clause grammars, written inline in Rust.

pub use dcg_macros::{FromTerm, IntoTerm};
pub use dcg_runtime::{
    Arguments, Builder, Built, Children, Elements, Error, ErrorKind, FromTerm, IntoTerm, Limits,
    Node, Term, Tree, View,
};

/// What generated code names. It is no part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use dcg_runtime::derived;
}
