//! Why a query has no parse, or more than one.

pub(super) mod ambiguity;
pub(super) mod failure;
