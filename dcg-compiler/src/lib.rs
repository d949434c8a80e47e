//! The grammar compiler behind the `dcg` crate: read, expand, check, transform, plan.
//!
//! Use it through the `dcg` crate or the `dcg` command. Its interface changes from release to
//! release.

pub mod bounded;
mod check;
mod compile;
pub mod diagnostic;
pub mod encoding;
pub mod interface;
mod lower;
mod nearest;
mod options;
mod pattern;
pub mod plan;
pub mod precedence;
pub mod print;
pub mod prolog;
mod read;
pub mod shape;
pub mod source;
mod syntax;
pub mod transform;
pub mod unify;

pub use compile::{
    Compilation, Grammars, compile_file, compile_macro_text, compile_prolog_text, compile_tokens,
};
pub use dcg_runtime::{grammar, graph, skeleton};
pub use options::{Allow, Options, Symbol};
