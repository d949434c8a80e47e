//! The input of a query, and how terminals match it.
//!
//! A position counts bytes in `str` and `bytes`, and elements in `words` and `tokens`. An offset
//! is what users see: bytes of a text, or an index into a slice.

mod edited;
mod long_reads;
mod number;
mod region;
mod source;
mod unfinished;

pub(crate) use edited::{Edited, Stretch};
pub use long_reads::LONG_READ;
pub(crate) use number::{parse_binary, parse_float, parse_int};
pub(crate) use region::Region;
pub(crate) use source::BYTE_ORDER_MARK;
pub use source::{Source, Words};
pub(crate) use unfinished::can_go_on;

use crate::error::Place;
use crate::term::{Store, Word};

use dcg_grammar::{Grammar, InputKind, Terminal, TerminalId, TokenValue};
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
    /// Whether the offsets that marks give differ from positions: in words and tokens from a text, and
    /// in edited ones.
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

    /// The input as a `within` sees it, which ends at this position.
    #[inline]
    pub fn until(&self, end: usize) -> Region<'_, 'i> {
        Region::new(self, end)
    }

    /// The input outside any `within`.
    #[inline]
    pub fn whole(&self) -> Region<'_, 'i> {
        self.until(self.end)
    }

    /// See [`Region::scan`].
    #[inline]
    pub fn scan(
        &self,
        store: &Store<'_>,
        terminal: TerminalId,
        at: usize,
        steps: &mut u64,
    ) -> Option<usize> {
        self.whole().scan(store, terminal, at, steps)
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

    /// The spaces and tabs that start the line of a position, unless anything else stands before it
    /// on that line.
    #[inline]
    pub fn indentation(&self, at: usize) -> Option<Range<usize>> {
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let before = &self.bytes[self.start..at];
        let start = at - before.iter().rev().take_while(is_blank).count();
        let starts_line = start == self.start || self.bytes[start - 1] == b'\n';
        starts_line.then(|| start..at + self.bytes[at..].iter().take_while(is_blank).count())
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
            (InputKind::Words, Terminal::Rest) => self.words(store, matched),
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
            TokenValue::BigEndian(_) => {
                parse_binary(store.bytes(text)?.iter()).map(|value| store.int(value))
            }
            TokenValue::LittleEndian(_) => {
                parse_binary(store.bytes(text)?.iter().rev()).map(|value| store.int(value))
            }
            TokenValue::Float => {
                let text = str::from_utf8(store.bytes(text)?).ok()?;
                parse_float(text).map(|value| store.float(value))
            }
        }
    }

    /// Several words as one text: as they stand in the source, or else joined by spaces.
    fn words(&self, store: &mut Store<'_>, positions: Range<usize>) -> Word {
        if self.text.is_some() && self.edited.is_none() {
            return store.slice(self.offsets(positions));
        }
        let words = self.elements[positions].iter();
        let words: Vec<&[u8]> = words.filter_map(|&word| store.bytes(word)).collect();
        let text = words.join(&b' ');
        store.heap.owned_text(&text)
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

    /// The same where offsets are known to differ from positions, or the input is edited.
    #[inline]
    pub fn offset(&self, at: usize, is_end: bool) -> usize {
        match (self.edited, is_end) {
            (Some(edited), true) => edited.original.end_offset(edited.origin(at, true)),
            (Some(edited), false) => edited.original.start_offset(edited.origin(at, false)),
            (None, true) => at.checked_sub(1).map_or(0, |last| self.ranges[last].end),
            (None, false) => match self.ranges.get(at) {
                Some(range) => range.start,
                None => {
                    // A word that is not yet read would start elsewhere.
                    self.saw_end.store(true, Ordering::Relaxed);
                    self.bytes.len()
                }
            },
        }
    }

    /// The inverse of [`start_offset`](Self::start_offset).
    pub fn position(&self, offset: usize) -> usize {
        match self.edited {
            _ if !self.has_own_offsets => offset,
            Some(edited) => edited.position(edited.original.position(offset)),
            None => self.ranges.partition_point(|range| range.start < offset),
        }
    }

    /// The input that offsets are of.
    #[inline]
    pub fn original(&self) -> &Self {
        self.edited.map_or(self, |edited| edited.original)
    }

    /// The offsets in the original of a stretch of positions. An empty one sits where the next terminal
    /// starts.
    #[inline]
    pub fn offsets(&self, positions: Range<usize>) -> Range<usize> {
        if !self.has_own_offsets && self.edited.is_none() {
            return positions.start..positions.end.max(positions.start);
        }
        let start = self.offset(positions.start, false);
        start..self.offset(positions.end, true).max(start)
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
