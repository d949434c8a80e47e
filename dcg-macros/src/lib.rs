//! The procedural macros behind the `dcg` crate.
