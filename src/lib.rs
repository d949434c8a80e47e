//! Definite clause grammars, written inline in Rust.
