//! The kinds of input, and the terminals that match them.

use crate::Grammar;
use crate::codec::{Code, enums, structs};
use crate::dfa::Dfa;
use crate::id::TokenId;

/// What a grammar reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Text split at white space, or a slice of strings.
    #[default]
    Words,
    /// Text, character by character.
    Str,
    /// Bytes.
    Bytes,
    /// Values from another lexer.
    Tokens,
    /// Text, as Prolog's list of its code points.
    Codes,
    /// Text, as Prolog's list of its characters.
    Chars,
}

impl InputKind {
    /// Whether positions count whole words or tokens rather than bytes.
    #[doc(hidden)]
    pub fn is_split(self) -> bool {
        matches!(self, Self::Words | Self::Tokens)
    }
}

/// A way to match one non-empty piece of input. Each has at most one match at a position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// In `words` and `tokens`: an element whose [`key`](crate::Word::key) is this.
    /// Its value is the element.
    Element(u32),
    /// In `str` and `bytes`: these bytes. It has no value.
    Literal {
        bytes: Vec<u8>,
        /// The `except keywords` tokens whose pattern matches these bytes. The literal does not
        /// match where one of their patterns matches more.
        keyword_of: Vec<TokenId>,
    },
    /// In `str` and `bytes`: a character or byte in one of these sorted, disjoint, inclusive
    /// ranges. Its value is the character as text, or the byte as an integer.
    Class(Vec<(u32, u32)>),
    /// Any one word, character, byte or token, which is its value.
    Any,
    /// The longest match of a token's pattern; in `words`, a whole word that it matches.
    Token(TokenId),
    /// All that is left of the input, which is its value as text. It is what `take` reads in its region.
    Rest,
}

impl Terminal {
    /// The text of a literal, whether its case is ignored or not.
    pub fn literal_text<'g>(&'g self, grammar: &'g Grammar) -> Option<&'g [u8]> {
        match self {
            Self::Literal { bytes, .. } => Some(bytes),
            Self::Token(token) => grammar.tokens[token.index()].literal.as_deref(),
            _ => None,
        }
    }

    /// Whether it is one fixed text, character, word or kind of token.
    pub fn is_fixed(&self, grammar: &Grammar) -> bool {
        match self {
            Self::Element(_) => true,
            Self::Class(ranges) => matches!(ranges[..], [(first, last)] if first == last),
            _ => self.literal_text(grammar).is_some(),
        }
    }
}

/// Whether the ranges of a [`Terminal::Class`] hold a character or a byte.
#[inline]
pub fn class_contains(ranges: &[(u32, u32)], unit: u32) -> bool {
    let range = ranges.get(ranges.partition_point(|&(_, last)| last < unit));
    range.is_some_and(|&(first, _)| first <= unit)
}

/// The ranges of a class that a message shows. One of Unicode's can have hundreds, of which those in
/// ASCII say the most.
pub fn shown_ranges(ranges: &[(u32, u32)]) -> &[(u32, u32)] {
    const MOST: usize = 8;
    match ranges.len() > MOST {
        true => {
            &ranges[..ranges
                .partition_point(|range| range.0 < 0x80)
                .clamp(1, MOST)]
        }
        false => ranges,
    }
}

/// What a token's text becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenValue {
    Text,
    Int,
    Float,
    /// This many bytes, as an unsigned integer with the most significant byte first.
    BigEndian(u8),
    /// The same with the least significant byte first.
    LittleEndian(u8),
}

/// A `token` declaration, a literal whose case is ignored, or a `be` or `le` of one width.
#[derive(Clone, Debug)]
pub struct Token {
    pub name: String,
    /// What "expected …" calls it, where the grammar says.
    pub label: Option<String>,
    pub pattern: Dfa,
    pub value: TokenValue,
    /// Sorted. A longest match that is one of these is no match.
    pub keywords: Vec<Vec<u8>>,
    /// The same for the keywords whose case is ignored: a token, used by no rule, that matches them.
    pub caseless_keywords: Option<TokenId>,
    /// For a literal whose case is ignored: its text as it was first written.
    pub literal: Option<Vec<u8>>,
    /// For such a literal, as for a [`Terminal::Literal`].
    pub keyword_of: Vec<TokenId>,
}

impl Token {
    /// One with no label and no keywords.
    pub fn new(name: String, pattern: Dfa, value: TokenValue) -> Self {
        Self {
            name,
            label: None,
            pattern,
            value,
            keywords: Vec::new(),
            caseless_keywords: None,
            literal: None,
            keyword_of: Vec::new(),
        }
    }
}

structs! {
    Token { name, label, pattern, value, keywords, caseless_keywords, literal, keyword_of }
    Dfa { classes, class_count, transitions, accepting }
}

enums! {
    InputKind { 0 Words, 1 Str, 2 Bytes, 3 Tokens, 4 Codes, 5 Chars }
    TokenValue { 0 Text, 1 Int, 2 Float, 3 BigEndian(width), 4 LittleEndian(width) }
    Terminal { 0 Element(key), 1 Literal { bytes, keyword_of }, 2 Class(ranges), 3 Any, 4 Token(token), 5 Rest }
}
