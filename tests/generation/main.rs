//! Grammars run backwards: sentences, and the search for ambiguous ones.

#[cfg(all(feature = "ambiguity", feature = "load"))]
mod ambiguity;
#[cfg(feature = "load")]
mod property;
#[cfg(feature = "load")]
mod samples;
mod sentences;
#[cfg(feature = "load")]
mod spacing;
