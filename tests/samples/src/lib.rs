//! Grammars that went through the real macro, each listed by the name of its module.

#![forbid(unsafe_code, clippy::pedantic)]

pub type EntryFunction = fn(&str) -> dcg::Query<'_>;

pub mod corpus {
    include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
}

pub mod random {
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}
