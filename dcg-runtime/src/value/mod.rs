//! Between terms and Rust values: the borrowed view, printing, and conversion both ways.

mod builder;
pub mod derived;
mod from;
mod into;
mod nesting;
mod print;
#[cfg(feature = "serde")]
mod serialize;
mod size;
pub mod types;
mod view;

pub use builder::{Builder, Built};
pub(crate) use builder::{write_borrowed, write_temporary};
pub use from::FromTerm;
pub use into::IntoTerm;
pub use view::{Arguments, Elements, Term, View};
