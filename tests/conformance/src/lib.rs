//! Checks that each question, on each engine and by each route, has the reference's answer.
//!
//! The tests run small batches of random grammars. This runs 50,000, from seed 0:
//!
//! ```text
//! cargo run --release -p dcg-conformance -- 0 50000
//! ```

mod cases;
mod complaint;
pub mod corpus;
mod entry;
mod long_inputs;
mod questions;
mod routes;
mod seen;
mod wording;

pub use cases::{Finding, check_case, check_loaded, findings};
pub use complaint::{Checked, Complaint, assert_all, same};
pub use entry::{Entry, Input, Token};
pub use long_inputs::check_long_inputs;
pub use questions::Questions;
pub use wording::check_wording;
