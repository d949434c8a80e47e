//! Between terms and Rust values: the borrowed view, printing, and conversion both ways.

mod builder;
pub mod derived;
mod from;
mod into;
mod meter;
mod nesting;
mod print;
#[cfg(feature = "serde")]
mod serialize;
mod size;
mod tokens;
pub mod types;
mod view;

pub(crate) use builder::write_temporary;
pub use builder::{Builder, Built};
pub use from::FromTerm;
pub use into::IntoTerm;
pub(crate) use tokens::TokenWriter;
pub use view::{Arguments, Elements, Term, View};
