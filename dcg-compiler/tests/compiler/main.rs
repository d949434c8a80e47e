//! The compiler's passes, each through the crate's interface.

mod analysis;
mod bounded;
mod limits;
mod lowering;
mod patterns;
mod plan;
mod prolog_text;
mod skip_warnings;
mod transform;
#[cfg(not(feature = "prolog"))]
mod without_prolog;
