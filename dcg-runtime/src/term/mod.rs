//! Terms: tagged words in one vector.

pub(crate) mod spare;
mod store;

pub use dcg_grammar::{Kind, Word};
pub(crate) use store::Heap;
pub use store::Store;
