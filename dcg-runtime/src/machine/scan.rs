//! The input, as generated code reads it. Positions are those at which a terminal can start.

use super::{Halt, Machine, decimal};
use crate::input::{LONG_READ, Region};
use crate::term::Word;
use dcg_grammar::TerminalId;

/// One of the grammar's automata, by the index of its token or of its set of skips.
#[derive(Clone, Copy)]
pub enum Pattern {
    Token(usize),
    Skip(usize),
}

impl<'i> Machine<'i> {
    #[inline]
    fn region(&self) -> Region<'_, 'i> {
        self.input().until(self.end)
    }

    #[inline]
    pub fn bytes(&self) -> &'i [u8] {
        self.bytes
    }

    #[inline]
    pub fn byte(&self, at: usize) -> Option<u8> {
        self.bytes.get(at).copied()
    }

    /// The key of the word or token at a position.
    #[inline]
    pub fn key(&self, at: usize) -> Option<u32> {
        let element = self.input().element(at).filter(|_| at < self.end);
        element.map(Word::key)
    }

    #[inline]
    pub fn element(&self, at: usize) -> Word {
        self.input().elements[at]
    }

    /// Where a terminal ends, by its table: for what generated code does not match itself.
    #[inline(never)]
    pub fn scan(&mut self, terminal: u32, at: usize) -> Option<usize> {
        let mut read = 0;
        let end = self
            .region()
            .scan(&self.solver.store, TerminalId(terminal), at, &mut read);
        self.charge_reading(at, read as usize);
        end
    }

    /// The end of the longest match of a pattern, by its table.
    #[cold]
    #[inline(never)]
    pub fn longest(&mut self, pattern: Pattern, at: usize) -> usize {
        let grammar = self.solver.grammar;
        let pattern = match pattern {
            Pattern::Token(token) => Some(&grammar.tokens[token].pattern),
            Pattern::Skip(set) => grammar.skip_sets[set].pattern.as_ref(),
        };
        let mut read = 0;
        let end = pattern.map_or(at, |pattern| self.region().longest(pattern, at, &mut read));
        self.charge_reading(at, read as usize);
        end
    }

    /// Whether a pattern that starts here has to go by its table, which remembers long reads.
    #[inline]
    pub fn is_overrun(&self, at: usize) -> bool {
        at < self.overrun
    }

    /// Ends the match of a pattern that has read from `at` to `next`.
    #[inline]
    pub fn end_pattern(&mut self, at: usize, end: usize, next: usize) -> usize {
        if next - at >= LONG_READ {
            self.note_long_read(at, end, next);
        }
        end
    }

    #[cold]
    fn note_long_read(&mut self, at: usize, end: usize, next: usize) {
        self.charge_reading(at, next - at);
        if next - end >= LONG_READ {
            self.overrun = self.overrun.max(next);
        }
    }

    /// Whether repetitions give up the exits that no first parse takes.
    #[inline]
    pub fn is_greedy(&self) -> bool {
        self.is_greedy
    }

    /// Takes a loop's turns all at once, unless they are being noted. `run` gives their end.
    #[inline(always)]
    pub fn run_over(&mut self, at: usize, run: impl FnOnce(&[u8], usize) -> usize) -> usize {
        if self.is_tracing() || self.turns.is_some() {
            return at;
        }
        let end = run(self.bytes, at);
        if end > at {
            self.last_end = end;
        }
        self.end_pattern(at, end, end)
    }

    /// Applies `once`, which is one match of this set of skips, for as long as it gets further.
    #[inline(always)]
    pub fn skip_repeatedly(
        &mut self,
        set: usize,
        start: usize,
        once: impl Fn(&mut Self, usize) -> usize,
    ) -> usize {
        if self.skipped.0 != (set, start) {
            let (mut at, mut end) = (start, once(self, start));
            while end != at {
                (at, end) = (end, once(self, end));
            }
            self.skipped = ((set, start), end);
        }
        self.skipped.1
    }

    /// Whether a terminal has been read since this mark.
    #[inline]
    pub fn has_read_since(&self, start: Word) -> bool {
        self.small_int(start).is_some_and(|start| {
            self.last_end > 0 && self.input().end_offset(self.last_end) as i64 > start
        })
    }

    #[inline]
    pub fn last_end(&self) -> usize {
        self.last_end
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
    fn charge_reading(&mut self, at: usize, bytes: usize) {
        self.furthest = self.furthest.max(at + bytes);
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
    pub fn int_value<const ARE_DIGITS: bool>(
        &mut self,
        terminal: u32,
        start: usize,
        end: usize,
    ) -> Word {
        let value = decimal::integer::<ARE_DIGITS>(self.bytes, start, end)
            .and_then(|value| Word::small_int(value.into()));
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

    /// The offset of a terminal that starts at this position.
    #[inline]
    pub fn span_start(&mut self, at: Word) -> Word {
        self.int(self.input().start_offset(at.0 as usize) as i64)
    }

    /// The offset at which a span ends, given its start and the end of the last terminal.
    #[inline]
    pub fn span_end(&mut self, start: Word, last_end: Word) -> Word {
        let end = self.input().end_offset(last_end.0 as usize) as i64;
        self.int(self.small_int(start).unwrap_or(0).max(end))
    }

    /// The white space before this position, if that is all there is on its line before it.
    pub fn indentation(&mut self, at: usize) -> Option<Word> {
        let blanks = self.input().indentation(at)?;
        self.charge_reading(at, blanks.len());
        Some(self.text(blanks.start, blanks.end))
    }

    /// Whether something stands at this position, first on its line after just this white space.
    pub fn is_in_block(&mut self, at: usize, blanks: Word) -> bool {
        let Some(found) = self.input().indentation(at).filter(|_| at < self.end) else {
            return false;
        };
        self.charge_reading(at, found.len());
        self.solver.store.bytes(self.resolve(blanks)) == Some(&self.input().bytes[found])
    }

    /// Makes the input end `length` units on, and gives where it ended until now.
    pub fn start_region(&mut self, at: usize, length: Word) -> Option<Word> {
        let (length, mut counted) = (self.resolve(length), 0);
        if length.is_variable() {
            self.stop(Halt::NeedsChart);
        }
        let end = self
            .region()
            .advance(at, self.solver.store.as_int(length)?, &mut counted)?;
        self.fuel -= counted as i64;
        let outer = self.int(self.end as i64);
        self.set_end(end);
        self.last_end = at;
        Some(outer)
    }

    /// If this is the end of the input, makes it end at `outer` again.
    pub fn end_region(&mut self, at: usize, outer: Word) -> bool {
        let outer = self.small_int(outer).filter(|_| at == self.end);
        self.last_end = at;
        outer
            .inspect(|&outer| self.set_end(outer as usize))
            .is_some()
    }

    #[inline]
    pub(super) fn set_end(&mut self, end: usize) {
        if std::mem::replace(&mut self.end, end) != end {
            let input = &self.problem.input;
            if !input.grammar.input.is_split() {
                self.bytes = &input.bytes[..end];
            }
            self.skipped = ((0, usize::MAX), 0);
        }
    }
}
