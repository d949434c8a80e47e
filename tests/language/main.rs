//! The constructs of the grammar language, through the macro and loaded at run time.

mod abnf;
mod closures;
mod common;
#[cfg(feature = "load")]
mod constants;
// Public, so that the lints on a crate's interface see the generated code.
pub mod hygiene;
mod includes;
#[cfg(feature = "load")]
mod indentation;
#[cfg(feature = "load")]
mod lengths;
#[cfg(feature = "load")]
mod load;
#[cfg(feature = "load")]
mod loaded;
mod lookahead;
#[cfg(feature = "load")]
mod precedence;
#[cfg(feature = "prolog")]
mod prolog_files;
mod rust_syntax;
#[cfg(feature = "load")]
mod skips_and_keywords;
mod text_and_counts;
