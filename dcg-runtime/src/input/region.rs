//! How terminals and skips match the input, up to the end that the innermost `within` has set.

use super::Input;
use crate::term::{Store, Word};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{SkipId, Terminal, TerminalId, TokenId, class_contains};

/// An input, cut short. Its positions are those of the whole.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a, 'i> {
    input: &'a Input<'i>,
    /// Those before the end, where positions count bytes.
    bytes: &'i [u8],
    pub end: usize,
}

impl<'a, 'i> Region<'a, 'i> {
    #[inline]
    pub(super) fn new(input: &'a Input<'i>, end: usize) -> Self {
        let bytes = input.bytes.get(..end).unwrap_or(input.bytes);
        Self { input, bytes, end }
    }

    #[inline]
    pub fn element(self, at: usize) -> Option<Word> {
        self.input.element(at).filter(|_| at < self.end)
    }

    /// The byte, or the key of the element, at a position; `None` at the end.
    #[inline]
    pub fn symbol(self, at: usize) -> Option<u32> {
        match self.input.grammar.input.is_split() {
            true => self.element(at).map(|element| element.key()),
            false => self.bytes.get(at).map(|&byte| byte.into()),
        }
    }

    /// The position that is `length` bytes, characters or elements on, if there are so many.
    /// Characters that are counted are added to `steps`.
    pub fn advance(self, at: usize, length: i64, steps: &mut u64) -> Option<usize> {
        let length = usize::try_from(length).ok()?;
        if length > self.end - at {
            // A query that has read only the first few elements must know that more were wanted.
            self.input.element(self.end);
            return None;
        }
        match self
            .input
            .text
            .filter(|_| !self.input.grammar.input.is_split())
        {
            Some(text) => {
                *steps += length as u64 / 8;
                let starts = text[at..self.end]
                    .char_indices()
                    .map(|(start, _)| at + start);
                starts.chain([self.end]).nth(length)
            }
            None => Some(at + length),
        }
    }

    /// The end of a pattern's longest match, or `at` where there is none.
    #[inline]
    pub fn longest(self, pattern: &Dfa, at: usize, steps: &mut u64) -> usize {
        self.input
            .long_reads
            .longest(pattern, self.bytes, at, steps)
    }

    /// Passes over what the patterns of a set match. Bytes read are added to `steps`.
    #[inline]
    pub fn skip(self, set: SkipId, mut position: usize, steps: &mut u64) -> usize {
        loop {
            let end = self.skip_once(set, position, steps);
            if std::mem::replace(&mut position, end) == end {
                return end;
            }
        }
    }

    /// The end of the longest match of the patterns of a set, or `at` where there is none.
    #[inline]
    pub fn skip_once(self, set: SkipId, at: usize, steps: &mut u64) -> usize {
        (self.input.grammar.skip_set(set).pattern.as_ref())
            .map_or(at, |pattern| self.longest(pattern, at, steps))
    }

    /// Where the terminal ends, if it matches at `at`. Nothing is skipped, before or after.
    pub fn scan(
        self,
        store: &Store<'_>,
        terminal: TerminalId,
        at: usize,
        steps: &mut u64,
    ) -> Option<usize> {
        let terminal = &self.input.grammar.terminals[terminal.index()];
        if self.input.grammar.input.is_split() {
            let element = self.element(at)?;
            let matches = match terminal {
                Terminal::Element(key) => element.key() == *key,
                Terminal::Token(token) => store.bytes(element).is_some_and(|word| {
                    Input::of_bytes(self.input.grammar, word)
                        .whole()
                        .token_length(*token, 0, steps)
                        == Some(word.len())
                }),
                Terminal::Any => true,
                Terminal::Rest => return Some(self.end),
                Terminal::Literal { .. } | Terminal::Class(_) => false,
            };
            return matches.then_some(at + 1);
        }
        let rest = &self.bytes[at..];
        let length = match terminal {
            Terminal::Literal { bytes, keyword_of } => (rest.starts_with(bytes)
                && !self.is_outrun(keyword_of, at, bytes.len(), steps))
            .then_some(bytes.len()),
            Terminal::Class(ranges) => self
                .unit(at)
                .and_then(|(unit, length)| class_contains(ranges, unit).then_some(length)),
            Terminal::Any => self.unit(at).map(|(_, length)| length),
            Terminal::Token(token) => self.token_length(*token, at, steps),
            Terminal::Rest => Some(rest.len()).filter(|&length| length > 0),
            Terminal::Element(_) => None,
        };
        Some(at + length?)
    }

    #[inline]
    fn unit(self, at: usize) -> Option<(u32, usize)> {
        self.input.unit(at).filter(|_| at < self.end)
    }

    /// The length of the token's match at a position, unless that is a keyword.
    pub fn token_length(self, token: TokenId, at: usize, steps: &mut u64) -> Option<usize> {
        let token = &self.input.grammar.tokens[token.index()];
        let length = self.longest(&token.pattern, at, steps) - at;
        let text = &self.bytes[at..at + length];
        let is_keyword = token
            .keywords
            .binary_search_by(|keyword| keyword.as_slice().cmp(text))
            .is_ok()
            || (token.caseless_keywords).is_some_and(|id| {
                self.input.grammar.tokens[id.index()]
                    .pattern
                    .matches_whole(text)
            });
        (length > 0 && !is_keyword && !self.is_outrun(&token.keyword_of, at, length, steps))
            .then_some(length)
    }

    /// Whether a keyword of this length is only the start of a match of one of its tokens.
    fn is_outrun(self, tokens: &[TokenId], at: usize, keyword: usize, steps: &mut u64) -> bool {
        tokens.iter().any(|token| {
            self.longest(&self.input.grammar.tokens[token.index()].pattern, at, steps)
                > at + keyword
        })
    }
}
