//! A checked grammar, and what is known of it. The compiler makes one, and the engines run it.
//!
//! Use it through the `dcg` crate. Its interface changes from release to release.

pub mod analysis;
pub mod codec;
pub mod dfa;
pub mod forms;
mod goal;
pub mod graph;
mod id;
pub mod modes;
mod names;
pub mod paper;
pub mod rows;
mod rules;
pub mod shape;
pub mod skeleton;
mod skip;
pub mod syntax;
mod term;
mod terminal;
pub mod unify;
mod word;
pub mod written;

pub use analysis::first;
pub use goal::*;
pub use id::*;
pub use names::*;
pub use rules::*;
pub use skip::*;
pub use term::*;
pub use terminal::*;
pub use word::*;
