//! The input of a query, and how terminals match it.
//!
//! A position counts bytes in `str` and `bytes`, and elements in `words` and `tokens`. An offset
//! is what users see: bytes of a text, or an index into a slice.

mod edited;
mod long_reads;
mod number;
mod source;

pub(crate) use edited::{Edited, Stretch};
pub use long_reads::LONG_READ;
pub(crate) use number::{parse_float, parse_int};
pub(crate) use source::BYTE_ORDER_MARK;
pub use source::{Source, Words};

use crate::error::Place;
use crate::term::{Store, Word};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, SkipId, Terminal, TerminalId, TokenId, TokenValue};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// Input that is ready to be matched. Its elements are terms of the store that it was read into.
#[derive(Debug)]
pub(crate) struct Input<'i> {
    pub grammar: &'i Grammar,
    /// The whole source, where it is text or bytes.
    pub bytes: &'i [u8],
    /// The whole source, where it is text.
    pub text: Option<&'i str>,
    /// In `words` and `tokens`, each element. Text that the grammar has as a name is that atom.
    pub elements: Vec<Word>,
    /// Where each element is, if they were split or lexed from a text.
    pub ranges: Cow<'i, [Range<usize>]>,
    /// The first position: 0, or past a byte-order mark.
    pub start: usize,
    /// The last position.
    pub end: usize,
    pub long_reads: long_reads::LongReads,
    /// Whether anything has looked past the last element. It matters where those are only the first few.
    pub saw_end: AtomicBool,
    pub edited: Option<Edited<'i>>,
    /// Whether offsets differ from positions: in words split from a text, and in an edited input.
    pub has_own_offsets: bool,
}

impl<'i> Input<'i> {
    /// Bytes to scan, with nothing known of their encoding.
    #[inline]
    pub fn of_bytes(grammar: &'i Grammar, bytes: &'i [u8]) -> Self {
        Self {
            grammar,
            bytes,
            text: None,
            elements: Vec::new(),
            ranges: Cow::Borrowed(&[]),
            start: 0,
            end: bytes.len(),
            long_reads: long_reads::LongReads::default(),
            saw_end: AtomicBool::new(false),
            edited: None,
            has_own_offsets: false,
        }
    }

    #[inline]
    pub fn element(&self, at: usize) -> Option<Word> {
        let element = self.elements.get(at).copied();
        if element.is_none() {
            self.saw_end.store(true, Ordering::Relaxed);
        }
        element
    }

    /// The end of a pattern's longest match, or `at` where there is none.
    #[inline]
    pub fn longest(&self, pattern: &Dfa, at: usize, steps: &mut u64) -> usize {
        self.long_reads.longest(pattern, self.bytes, at, steps)
    }

    /// Passes over what the patterns of a set match. Bytes read are added to `steps`.
    #[inline]
    pub fn skip(&self, set: SkipId, mut position: usize, steps: &mut u64) -> usize {
        loop {
            let end = self.skip_once(set, position, steps);
            if std::mem::replace(&mut position, end) == end {
                return end;
            }
        }
    }

    /// The end of the longest match of the patterns of a set, or `at` where there is none.
    #[inline]
    pub fn skip_once(&self, set: SkipId, at: usize, steps: &mut u64) -> usize {
        (self.grammar.skip_set(set).pattern.as_ref())
            .map_or(at, |pattern| self.longest(pattern, at, steps))
    }

    /// Where the terminal ends, if it matches at `at`. Nothing is skipped, before or after.
    pub fn scan(
        &self,
        store: &Store<'_>,
        terminal: TerminalId,
        at: usize,
        steps: &mut u64,
    ) -> Option<usize> {
        let terminal = &self.grammar.terminals[terminal.index()];
        if self.grammar.input.is_split() {
            let element = self.element(at)?;
            let matches = match terminal {
                Terminal::Element(key) => element.key() == *key,
                Terminal::Token(token) => store.bytes(element).is_some_and(|word| {
                    Input::of_bytes(self.grammar, word).token_length(*token, 0, steps)
                        == Some(word.len())
                }),
                Terminal::Any => true,
                Terminal::Literal { .. } | Terminal::Class(_) => false,
            };
            return matches.then_some(at + 1);
        }
        let rest = &self.bytes[at..];
        let length = match terminal {
            Terminal::Literal { bytes, keyword_of } => (rest.starts_with(bytes)
                && !self.is_outrun(keyword_of, at, bytes.len(), steps))
            .then_some(bytes.len()),
            Terminal::Class(ranges) => self.unit(at).and_then(|(unit, length)| {
                let range = ranges.get(ranges.partition_point(|&(_, last)| last < unit))?;
                (range.0 <= unit).then_some(length)
            }),
            Terminal::Any => self.unit(at).map(|(_, length)| length),
            Terminal::Token(token) => self.token_length(*token, at, steps),
            Terminal::Element(_) => None,
        };
        Some(at + length?)
    }

    /// The character or byte at a position, with its length.
    #[inline]
    pub fn unit(&self, at: usize) -> Option<(u32, usize)> {
        match self.text {
            Some(text) => {
                let character = text.get(at..)?.chars().next()?;
                Some((character.into(), character.len_utf8()))
            }
            None => Some((u32::from(*self.bytes.get(at)?), 1)),
        }
    }

    /// The length of the token's match at a position, unless that is a keyword.
    pub fn token_length(&self, token: TokenId, at: usize, steps: &mut u64) -> Option<usize> {
        let token = &self.grammar.tokens[token.index()];
        let length = self.longest(&token.pattern, at, steps) - at;
        let text = &self.bytes[at..at + length];
        let is_keyword = token
            .keywords
            .binary_search_by(|keyword| keyword.as_slice().cmp(text))
            .is_ok()
            || (token.caseless_keywords)
                .is_some_and(|id| self.grammar.tokens[id.index()].pattern.matches_whole(text));
        (length > 0 && !is_keyword && !self.is_outrun(&token.keyword_of, at, length, steps))
            .then_some(length)
    }

    /// Whether a keyword of this length is only the start of a match of one of its tokens.
    fn is_outrun(&self, tokens: &[TokenId], at: usize, keyword: usize, steps: &mut u64) -> bool {
        tokens.iter().any(|token| {
            self.longest(&self.grammar.tokens[token.index()].pattern, at, steps) > at + keyword
        })
    }

    /// The value of a terminal that matched these positions; `None` for a number that does not
    /// fit, which is a fault.
    pub fn value(
        &self,
        store: &mut Store<'_>,
        terminal: TerminalId,
        matched: Range<usize>,
    ) -> Option<Word> {
        let terminal = &self.grammar.terminals[terminal.index()];
        let text = match (self.grammar.input, terminal) {
            (InputKind::Words | InputKind::Tokens, _) => self.elements[matched.start],
            (InputKind::Bytes, Terminal::Class(_) | Terminal::Any) => {
                return Some(store.int(self.bytes[matched.start].into()));
            }
            (_, Terminal::Class(_) | Terminal::Any) if self.grammar.reads_codes => {
                return Some(store.int(self.unit(matched.start)?.0.into()));
            }
            _ => store.slice(matched),
        };
        match self.value_kind(terminal) {
            TokenValue::Text => Some(text),
            TokenValue::Int => parse_int(store.bytes(text)?).map(|value| store.int(value)),
            TokenValue::Float => {
                let text = str::from_utf8(store.bytes(text)?).ok()?;
                parse_float(text).map(|value| store.float(value))
            }
        }
    }

    pub fn value_kind(&self, terminal: &Terminal) -> TokenValue {
        match terminal {
            Terminal::Token(token) => self.grammar.tokens[token.index()].value,
            _ => TokenValue::Text,
        }
    }

    /// The offset of a terminal that starts at this position.
    #[inline]
    pub fn start_offset(&self, at: usize) -> usize {
        if self.has_own_offsets {
            self.offset(at, false)
        } else {
            at
        }
    }

    /// The offset just past a terminal that ends at this position.
    #[inline]
    pub fn end_offset(&self, end: usize) -> usize {
        if self.has_own_offsets {
            self.offset(end, true)
        } else {
            end
        }
    }

    #[inline]
    fn offset(&self, at: usize, is_end: bool) -> usize {
        match (self.edited, is_end) {
            (Some(edited), true) => edited.original.end_offset(edited.origin(at, true)),
            (Some(edited), false) => edited.original.start_offset(edited.origin(at, false)),
            (None, true) => at.checked_sub(1).map_or(0, |last| self.ranges[last].end),
            (None, false) => self
                .ranges
                .get(at)
                .map_or(self.bytes.len(), |range| range.start),
        }
    }

    /// The inverse of [`start_offset`](Self::start_offset).
    pub fn position(&self, offset: usize) -> usize {
        match self.edited {
            Some(edited) => edited.position(edited.original.position(offset)),
            None if self.has_own_offsets => {
                self.ranges.partition_point(|range| range.start < offset)
            }
            None => offset,
        }
    }

    /// The input that offsets are of.
    #[inline]
    pub fn original(&self) -> &Self {
        self.edited.map_or(self, |edited| edited.original)
    }

    /// The offsets of a stretch of positions. An empty one sits where the next terminal starts.
    pub fn offsets(&self, positions: Range<usize>) -> Range<usize> {
        let start = self.start_offset(positions.start);
        start..self.end_offset(positions.end).max(start)
    }

    /// A stretch of positions, for an error.
    pub fn place(&self, positions: Range<usize>) -> Place {
        self.place_of_offsets(self.offsets(positions))
    }

    pub fn place_of_offsets(&self, offsets: Range<usize>) -> Place {
        match (self.original().text, self.grammar.input) {
            (Some(text), _) => Place::in_text(text, offsets),
            (None, InputKind::Bytes) => Place::in_bytes(self.original().bytes, offsets),
            (None, _) => Place::in_slice(offsets),
        }
    }
}
