//! What a grammar means, worked out by brute force, and random grammars to ask about.
//!
//! This crate depends on no other: its terms, unifier, scanner and order of parses share no logic
//! with the product. It suits small grammars and short inputs only.
//!
//! ```
//! use dcg_reference::{Case, Dice, Features};
//!
//! let case = Case::random(&mut Dice::new(1), Features::PLAIN);
//! for example in &case.examples {
//!     let answers = case.grammar.parses(&example.input, example.binding.as_ref());
//!     assert_eq!(answers.as_ref(), Some(&example.answers));
//! }
//! ```

pub mod corpus;
mod grammar;
mod meaning;
mod random;
mod rewrite;
mod term;
mod text;

pub use grammar::{
    Associativity, Call, Goal, Grammar, Integer, Item, Lexis, Lookahead, Precedence, Repetition,
    Rule, Skips, Terminal, Text, Token,
};
pub use meaning::{Answer, Binding, Tree};
pub use random::{Case, Dice, Example, Features, seeds, seeds_named};
pub use rewrite::Rewrite;
pub use term::OwnedTerm;
