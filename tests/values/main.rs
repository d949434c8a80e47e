//! What a parse gives: terms, Rust values and trees.

mod conversion;
mod derive_syntax;
mod printing;
mod tokens;
mod trees;
mod typed;
