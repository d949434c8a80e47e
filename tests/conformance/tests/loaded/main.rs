//! Grammars that are loaded at run time. `DCG_SEED` and `DCG_GRAMMARS` choose other random ones.

mod corpus;
mod random;
mod reports;
