//! The text of each terminal in; out, one text that scans back to just those terminals, with the
//! range of each. Text that `skip` matches goes between them where they would run together, where a
//! lookahead needs it, or where the next must start a line.

use super::gaps::Gaps;
use super::spelling;
use crate::input::{BYTE_ORDER_MARK, Input};
use crate::solver::Solver;
use dcg_grammar::{InputKind, NonterminalId, SkipId, TerminalId};
use std::ops::Range;

pub(super) struct Layout {
    pub text: Vec<u8>,
    /// The offsets of each terminal, as a parse of the sentence would give them.
    pub ranges: Vec<Range<usize>>,
    /// The offset of the end of the input.
    pub end: usize,
}

/// A terminal or a whole `within`, with what is asked of the gap after it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Segment {
    pub terminal: Option<TerminalId>,
    pub text: Vec<u8>,
    /// For a `within`, where its terminals are in its text.
    pub ranges: Vec<Range<usize>>,
    pub skips_after: Option<SkipId>,
    /// Where the next segment must start a line: after this white space.
    pub indent: Option<Vec<u8>>,
    pub lookaheads: Vec<Lookahead>,
}

/// A `not` or a `peek` just after a segment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lookahead {
    pub body: NonterminalId,
    pub must_match: bool,
    /// What is skipped before it looks.
    pub skips: Option<SkipId>,
}

impl Layout {
    /// The sentence of the entry with this index, with the gaps of `spacing` where they fit.
    #[inline]
    pub fn of_sentence(
        solver: &mut Solver<'_>,
        entry: usize,
        segments: &[Segment],
        gaps: &Gaps,
        spacing: &[usize],
    ) -> Option<Self> {
        let grammar = solver.grammar;
        let mut layout = match grammar.input.is_split() {
            true => Self::of_elements(grammar.input, segments),
            false => Self::of_text(solver, segments, gaps, grammar.default_skip, spacing)?,
        };
        if matches!(grammar.input, InputKind::Words | InputKind::Str) && !grammar.is_verbatim(entry)
        {
            layout.double_byte_order_mark();
        }
        Some(layout)
    }

    /// In `words` and `tokens`. Tokens count as elements, and their text is only for show.
    #[inline]
    fn of_elements(kind: InputKind, segments: &[Segment]) -> Self {
        let (mut text, mut ranges) = (Vec::new(), Vec::new());
        for (index, Segment { text: word, .. }) in segments.iter().enumerate() {
            if index > 0 {
                text.push(b' ');
            }
            ranges.push(match kind {
                InputKind::Tokens => index..index + 1,
                _ => text.len()..text.len() + word.len(),
            });
            text.extend_from_slice(word);
        }
        let end = ranges.last().map_or(0, |last| last.end);
        Self { text, ranges, end }
    }

    /// In `str` and `bytes`, after a place where `skips_first` is skipped. It goes right to left,
    /// since a match depends only on what follows.
    #[inline]
    pub fn of_text(
        solver: &mut Solver<'_>,
        segments: &[Segment],
        gaps: &Gaps,
        skips_first: Option<SkipId>,
        spacing: &[usize],
    ) -> Option<Self> {
        let widest = gaps.texts.iter().map(Vec::len).max().unwrap_or(0);
        let room = |segment: &Segment| {
            segment.text.len()
                + segment
                    .indent
                    .as_ref()
                    .map_or(widest, |blanks| blanks.len() + 1)
        };
        let mut at = segments.iter().map(room).sum();
        let (mut buffer, mut ranges, mut steps) = (vec![0; at], Vec::new(), 0);
        for (index, segment) in segments.iter().enumerate().rev() {
            let skips_before = index
                .checked_sub(1)
                .map_or(skips_first, |before| segments[before].skips_after);
            let line_start = segment
                .indent
                .as_ref()
                .map(|blanks| match segment.text.last() {
                    None | Some(b'\n') => blanks.clone(),
                    Some(_) => [b"\n", &blanks[..]].concat(),
                });
            let (preferred, others) = match &line_start {
                Some(gap) => (gap, &gaps.texts[..1]),
                None => (
                    &gaps.texts[spacing.get(index).copied().unwrap_or(0)],
                    &gaps.texts[..],
                ),
            };
            let mut candidates = [preferred]
                .into_iter()
                .chain(others.iter().filter(|&gap| gap != preferred));
            let found = candidates.find_map(|gap| {
                let end = at - gap.len();
                let start = end - segment.text.len();
                buffer[start..end].copy_from_slice(&segment.text);
                buffer[end..at].copy_from_slice(gap);
                let input = Input::of_bytes(solver.grammar, &buffer);
                let mut check = Check {
                    solver,
                    input,
                    gaps,
                    steps: &mut steps,
                };
                let is_kept = start == end || check.skip(skips_before, start) == start;
                (is_kept && check.reads(segment, [start, end, at])).then_some(start)
            });
            solver.steps += 1 + std::mem::take(&mut steps);
            at = found?;
            ranges.extend(segment.terminal.map(|_| at..at + segment.text.len()));
            ranges.extend(
                segment
                    .ranges
                    .iter()
                    .rev()
                    .map(|range| at + range.start..at + range.end),
            );
        }
        let text = buffer.split_off(at);
        let ranges = ranges
            .iter()
            .rev()
            .map(|range| range.start - at..range.end - at);
        Some(Self {
            ranges: ranges.collect(),
            end: text.len(),
            text,
        })
    }

    /// A parse passes over a leading byte-order mark, so a sentence that starts with one needs two.
    #[inline]
    fn double_byte_order_mark(&mut self) {
        let mut buffer = [0; 4];
        let mark = BYTE_ORDER_MARK.encode_utf8(&mut buffer).as_bytes();
        if self.text.starts_with(mark) {
            self.text.splice(..0, mark.iter().copied());
            self.end += mark.len();
            for range in &mut self.ranges {
                *range = range.start + mark.len()..range.end + mark.len();
            }
        }
    }
}

/// Tests of the text from one segment to the end.
struct Check<'a, 'g> {
    solver: &'a Solver<'g>,
    input: Input<'a>,
    gaps: &'a Gaps,
    steps: &'a mut u64,
}

impl Check<'_, '_> {
    #[inline]
    fn skip(&mut self, set: Option<SkipId>, at: usize) -> usize {
        set.map_or(at, |set| self.input.whole().skip(set, at, self.steps))
    }

    #[inline]
    fn scan(&mut self, terminal: TerminalId, at: usize) -> Option<usize> {
        spelling::scan(self.solver, &self.input, terminal, at, self.steps)
    }

    /// Whether a parse would read the segment from `start` to `end`, and go on at `next`.
    #[inline]
    fn reads(&mut self, segment: &Segment, [start, end, next]: [usize; 3]) -> bool {
        // What a `skip` rule takes is not known here. The sentence is parsed afterwards.
        let is_for_a_rule = segment
            .skips_after
            .zip(self.input.bytes[end..next].first())
            .is_some_and(|(set, byte)| {
                self.solver.grammar.skip_set(set).rule_starts.contains(byte)
            });
        segment
            .terminal
            .is_none_or(|terminal| self.scan(terminal, start) == Some(end))
            && (is_for_a_rule || self.skip(segment.skips_after, end) == next)
            && segment
                .lookaheads
                .iter()
                .all(|lookahead| match lookahead.skips {
                    None => self.may_hold(lookahead, end),
                    skips => skips != segment.skips_after || self.may_hold(lookahead, next),
                })
    }

    /// A lookahead that is more than terminals is left to the parse of the whole sentence.
    #[inline]
    fn may_hold(&mut self, lookahead: &Lookahead, at: usize) -> bool {
        let (grammar, Some(rules)) = (
            self.solver.grammar,
            self.gaps.plain_bodies.get(&lookahead.body),
        ) else {
            return true;
        };
        let matches = |terminals: &Vec<TerminalId>| {
            let end = terminals.iter().try_fold(at, |at, &terminal| {
                let end = self.scan(terminal, at)?;
                Some(self.skip(grammar.skips_after(terminal), end))
            });
            end.is_some()
        };
        rules.iter().any(matches) == lookahead.must_match
    }
}
