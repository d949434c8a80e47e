//! The grammar compiler behind the `dcg` crate: read, lower, check, transform.
//!
//! Use it through the `dcg` crate or the `dcg` command. Its interface changes from release to
//! release.

pub mod bounded;
mod check;
mod compile;
mod constants;
pub mod diagnostic;
pub mod encoding;
mod indentation;
pub mod interface;
mod lines;
mod lower;
mod nearest;
mod options;
mod pattern;
pub mod precedence;
pub mod print;
mod read;
mod skipping;
pub mod source;
mod syntax;
pub mod transform;
pub mod types;
mod without_closures;

pub use compile::{
    Compilation, Grammars, compile_file, compile_macro_text, compile_prolog_text, compile_tokens,
};
use dcg_grammar::{graph, shape, skeleton, unify};
pub use options::{Allow, Options, Symbol};
pub use read::abnf::nonterminal_name as abnf_name;
