//! Grammars run backwards: sentences, and the search for ambiguous ones.

#[cfg(all(feature = "ambiguity", feature = "load"))]
mod ambiguity;
#[cfg(feature = "load")]
mod property;
mod sentences;
