//! What the engine works out once for a grammar.

pub(super) mod first_follow;
pub(super) mod spellings;
pub(super) mod tables;
