//! What a parser made by `dcg` links: the term arena, the engines and the query API.
//!
//! Use it through the `dcg` crate. The modules here are shared with generated code,
//! and change from release to release.

mod error;
mod generate;
pub mod input;
mod limits;
pub mod machine;
mod memo;
mod parse;
pub mod parser;
mod problem;
mod query;
mod replay;
pub mod solver;
mod tally;
pub mod term;
pub mod thresholds;
mod tree;
mod value;

pub use dcg_grammar::InputKind;
pub use error::{Error, ErrorKind};
#[cfg(feature = "ambiguity")]
pub use generate::{Ambiguities, Ambiguity};
pub use generate::{Generate, Samples, Sentence, Sentences};
pub use input::Words;
pub use limits::Limits;
pub use memo::Continuation;
pub use parse::Parse;
pub use query::{Engine, Parses, Profile, Query, Recovery, Repair, Trace};
pub use tree::{Children, Node, Piece, Tree, Trivia};
pub use value::{
    Arguments, Builder, Built, Elements, FromTerm, IntoTerm, Term, View, derived, types,
};
