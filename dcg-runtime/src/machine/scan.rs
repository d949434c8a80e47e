//! The input, as generated code reads it. Positions are those at which a terminal can start.

use super::{Machine, decimal};
use crate::term::Word;
use dcg_grammar::TerminalId;

impl<'i> Machine<'i> {
    /// The symbol of the end of the input. It is no byte and no key of an element.
    pub const END: u32 = dcg_plan::END;

    #[inline]
    pub fn bytes(&self) -> &'i [u8] {
        self.bytes
    }

    #[inline]
    pub fn next_byte(&self, at: usize) -> u32 {
        self.bytes.get(at).map_or(Self::END, |&byte| byte.into())
    }

    #[inline]
    pub fn next_key(&self, at: usize) -> u32 {
        (self.input().elements.get(at)).map_or(Self::END, |element| element.key())
    }

    #[inline]
    pub fn element(&self, at: usize) -> Word {
        self.input().elements[at]
    }

    /// Where a terminal ends, by its table: for what generated code does not match itself.
    #[inline(never)]
    pub fn scan(&mut self, terminal: u32, at: usize) -> Option<usize> {
        let mut read = 0;
        let end = (self.input()).scan(&self.solver.store, TerminalId(terminal), at, &mut read);
        self.charge_reading(read as usize);
        end
    }

    /// The end of the longest match of a token's pattern, or of `skip`, by its table.
    #[cold]
    #[inline(never)]
    pub fn longest(&mut self, token: Option<usize>, at: usize) -> usize {
        let grammar = self.solver.grammar;
        let pattern = token.map_or(grammar.skip.as_ref(), |token| {
            Some(&grammar.tokens[token].pattern)
        });
        let (length, read) = pattern.map_or((0, 0), |pattern| pattern.longest(&self.bytes[at..]));
        self.charge_reading(read);
        at + length
    }

    /// Whether a token's pattern matches just these bytes.
    #[cold]
    pub fn matches_whole(&self, token: usize, start: usize, end: usize) -> bool {
        self.solver.grammar.tokens[token]
            .pattern
            .matches_whole(&self.bytes[start..end])
    }

    /// Counts bytes that an automaton read, since reading them over and over is not linear.
    #[inline]
    pub fn charge_reading(&mut self, bytes: usize) {
        self.fuel -= (bytes / 16) as i64;
    }

    #[inline(never)]
    pub fn value(&mut self, terminal: u32, start: usize, end: usize) -> Word {
        (self.solver).terminal_value(&self.problem.input, TerminalId(terminal), start..end)
    }

    #[inline]
    pub fn text(&mut self, start: usize, end: usize) -> Word {
        self.solver.store.slice(start..end)
    }

    #[inline]
    pub fn int_value(&mut self, terminal: u32, start: usize, end: usize) -> Word {
        let value = decimal::integer(self.bytes, start, end).and_then(Word::small_int);
        value.unwrap_or_else(|| self.value(terminal, start, end))
    }

    #[inline]
    pub fn float_value(&mut self, terminal: u32, start: usize, end: usize) -> Word {
        match decimal::float(self.bytes, start, end) {
            Some(value) => self.solver.store.float(value),
            None => self.value(terminal, start, end),
        }
    }

    #[inline]
    pub fn set_last_end(&mut self, end: usize) {
        self.last_end = end;
    }

    #[inline]
    pub fn span_start(&mut self, at: usize) -> Word {
        self.int(self.input().start_offset(at) as i64)
    }

    #[inline]
    pub fn span_end(&mut self, start: Word) -> Word {
        let start = self.solver.store.resolve(start).as_small_int();
        let end = self.input().end_offset(self.last_end) as i64;
        self.int(start.unwrap_or(0).max(end))
    }
}
