//! The grammar compiler behind the `dcg` crate: read, expand, check, transform, plan.
//!
//! Use it through the `dcg` crate or the `dcg` command. Its interface changes from release to
//! release.

pub mod bounded;
pub mod diagnostic;
pub mod precedence;
pub mod print;
pub mod prolog;
pub mod shape;
pub mod transform;
pub mod unify;

pub use dcg_runtime::{grammar, graph, skeleton};
