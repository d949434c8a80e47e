//! How terms are spelled: Prolog's operators, the quoting of atoms, and `writeq`.
//!
//! The engines print their answers with it, and the compiler its rules.

mod atom;
mod operators;
mod write;

pub use atom::{is_invisible, is_symbol_char, is_word_char, quoted_atom};
pub use operators::{Fixity, OPERATORS, Operator, SWI_OPERATORS};
pub use write::{ARGUMENT_PRIORITY, Shape, TOP_PRIORITY, Terms, write_term};
