//! Terms: tagged words in one vector.

mod store;

pub use dcg_grammar::{Kind, Word};
pub(crate) use store::Heap;
pub use store::Store;
