//! An entry and a length in; out, short sentences that have two parses, and how far the search got.
//!
//! Whether a grammar is ambiguous is undecidable, so the search is bounded. The generator proposes
//! sentences and the chart engine counts their parses: what is reported is ambiguous, whatever
//! arguments, lookahead and overlapping tokens the grammar has.
//!
//! | Module | Job |
//! |---|---|
//! | `overlaps` | Texts for the tokens and classes that a derivation leaves open |
//! | `symbols` | A derivation as a row of spelled terminals |
//! | `counter` | Parses such a row in each spacing, and says how two parses differ |
//! | `shrink` | The edits that make an ambiguous row shorter |
//! | `search` | Every sentence while those are few, then longer ones at random |

mod counter;
mod overlaps;
mod search;
mod shrink;
mod symbols;

use super::Generate;
use crate::error::Error;
use std::fmt;

/// What [`Generate::ambiguities`] found, and how far it looked.
///
/// `Display` gives both, so that it can be the message of an assertion.
#[derive(Clone, Debug, Default)]
pub struct Ambiguities {
    found: Vec<Ambiguity>,
    exhausted: Option<usize>,
    is_whole_language: bool,
    longer: usize,
    longest: usize,
}

/// A sentence with two parses.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    bytes: Vec<u8>,
    sentence: String,
    terminals: usize,
    readings: [String; 2],
    rules: Vec<u32>,
    fault: Option<Error>,
}

impl Generate<'_> {
    /// Searches for the shortest sentences that have two parses. Needs the `ambiguity` feature.
    ///
    /// It tries every sentence in order of length while those are few, with sample text for each
    /// token and class, and with and without white space between terminals.
    /// Then it tries longer ones at random, and shortens those that are ambiguous.
    /// The limit on [steps](crate::Limits::steps) bounds the whole search, and the result is the
    /// same on every run. It stops at eight ambiguities, no two between the same rules.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub e/1;
    ///     e(A - B) --> e(A), "-", e(B).
    ///     e(x) --> "x".
    /// }
    ///
    /// let search = g::generate::e(9).ambiguities()?;
    /// assert_eq!(search.found()[0].sentence(), "x-x-x");
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where a bound value is wrong, or a limit is passed before the search can start.
    pub fn ambiguities(self) -> Result<Ambiguities, Error> {
        search::run(&self)
    }
}

impl Ambiguities {
    /// Shortest first. That none was found is no proof that there is none.
    #[must_use]
    pub fn found(&self) -> &[Ambiguity] {
        &self.found
    }

    /// Every sentence with at most this many terminals was tried.
    #[must_use]
    pub fn exhausted(&self) -> Option<usize> {
        self.exhausted
    }

    /// How far the search got, in words.
    #[must_use]
    pub fn extent(&self) -> String {
        let Self {
            longer, longest, ..
        } = self;
        let every = match self.exhausted {
            _ if self.is_whole_language => return "every sentence".to_owned(),
            Some(1) => "every sentence of up to 1 terminal".to_owned(),
            Some(length) => format!("every sentence of up to {length} terminals"),
            None => return format!("{longer} sentences of up to {longest} terminals"),
        };
        match longer {
            0 => every,
            _ => format!("{every}, and {longer} of up to {longest}"),
        }
    }
}

impl Ambiguity {
    /// The input, as a [`Sentence`](crate::Sentence) prints it. Tokens are a Prolog list.
    #[must_use]
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// The input with nothing escaped: for a `bytes` grammar, what to parse.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Two ways to read the smallest stretch that has several, as [`Error::readings`] gives them.
    #[must_use]
    pub fn readings(&self) -> [&str; 2] {
        self.readings.each_ref().map(String::as_str)
    }

    /// The rules in which the first two parses differ, in order, numbered as by
    /// [`Node::rule`](crate::Node::rule).
    #[must_use]
    pub fn rules(&self) -> &[u32] {
        &self.rules
    }

    /// The fault of one of those parses, such as an error from a closure. Such a parse counts,
    /// as it does for [`unique`](crate::Query::unique).
    #[must_use]
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = &self.readings;
        let rules: Vec<String> = self.rules.iter().map(u32::to_string).collect();
        writeln!(f, "ambiguous: {}", self.sentence)?;
        write!(
            f,
            "  1. {first}\n  2. {second}\n  rules: {}",
            rules.join(", ")
        )
    }
}

impl fmt::Display for Ambiguities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ambiguity in &self.found {
            writeln!(f, "{ambiguity}")?;
        }
        write!(f, "tried {}", self.extent())
    }
}
