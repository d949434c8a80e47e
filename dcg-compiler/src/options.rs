//! What a caller may say about a grammar, beside its text.

use dcg_grammar::InputKind;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Replaces the declared entries. With none here and none declared, the entry of Prolog text
    /// or ABNF is its first rule.
    pub entries: Vec<Symbol>,
    /// Adds to the grammar's own `#![allow(…)]`.
    pub allow: Allow,
    /// What Prolog text or ABNF reads: by default words and `str`. A `dcg!` says so itself.
    pub input: Option<InputKind>,
    /// The name of the grammar to take from Rust source that holds several.
    pub grammar: Option<String>,
    /// What `include` is relative to. For a file, the default is the folder of its crate's manifest.
    pub include_root: Option<PathBuf>,
}

/// The settings of `#![allow(…)]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Allow {
    pub bounded_cycles: bool,
    pub joined_words: bool,
    pub overlapping_skips: bool,
    pub singleton_variables: bool,
    pub skipped_prefixes: bool,
    pub skipped_terminals: bool,
    pub unused_rules: bool,
}

impl Allow {
    pub const NAMES: [&str; 7] = [
        "bounded_cycles",
        "joined_words",
        "overlapping_skips",
        "singleton_variables",
        "skipped_prefixes",
        "skipped_terminals",
        "unused_rules",
    ];

    /// Allows whatever `other` does too.
    pub fn include(&mut self, mut other: Self) {
        for name in Self::NAMES {
            if let (Some(own), Some(other)) = (self.setting(name), other.setting(name)) {
                *own |= *other;
            }
        }
    }

    /// The setting with one of [`Allow::NAMES`].
    pub fn setting(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "bounded_cycles" => Some(&mut self.bounded_cycles),
            "joined_words" => Some(&mut self.joined_words),
            "singleton_variables" => Some(&mut self.singleton_variables),
            "overlapping_skips" => Some(&mut self.overlapping_skips),
            "skipped_prefixes" => Some(&mut self.skipped_prefixes),
            "skipped_terminals" => Some(&mut self.skipped_terminals),
            "unused_rules" => Some(&mut self.unused_rules),
            _ => None,
        }
    }
}

/// A name and an arity, written `s/1` or `s//1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: String,
    pub arity: usize,
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.name, self.arity)
    }
}

impl FromStr for Symbol {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.rsplit_once('/').and_then(|(name, arity)| {
            let name = name.strip_suffix('/').unwrap_or(name).trim();
            let unquoted = name
                .strip_prefix('\'')
                .and_then(|name| name.strip_suffix('\''));
            Some((unquoted.unwrap_or(name), arity.trim().parse().ok()?))
        });
        let (name, arity) =
            parts.ok_or_else(|| format!("`{text}` is not a name and an arity, such as `s/1`"))?;
        let name = name.to_owned();
        Ok(Self { name, arity })
    }
}
