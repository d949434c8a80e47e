//! Terms: tagged words in one vector.

mod store;
mod word;

pub(crate) use store::Heap;
pub use store::Store;
pub use word::{Kind, Word};
