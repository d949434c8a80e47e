//! The parts of the `dcg` command that its tests and fuzzers call. They are no stable interface.

pub mod export;
