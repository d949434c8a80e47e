//! Tests of every engine against the reference and the corpus.
//!
//! `DCG_SEED` and `DCG_GRAMMARS` choose another batch of random grammars:
//!
//! ```text
//! DCG_SEED=1000 DCG_GRAMMARS=500 cargo test -p dcg-conformance expanded
//! ```
#![cfg(test)]

mod check;
mod corpus;
mod expanded;
mod loaded;
mod long_inputs;
