//! The text of each terminal in; out, one text that scans back to just those terminals, with the
//! range of each. Where terminals would run together, text that `skip` matches goes between them.

use crate::input::{BYTE_ORDER_MARK, Input};
use crate::solver::Solver;
use dcg_grammar::analysis::search;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, SkipId, SkipSet, Terminal, TerminalId};
use std::borrow::Cow;
use std::ops::Range;

pub(super) struct Layout {
    pub text: Vec<u8>,
    /// The offsets of each terminal, as a parse of the sentence would give them.
    pub ranges: Vec<Range<usize>>,
    /// The offset of the end of the input.
    pub end: usize,
}

pub(super) struct Spelled<'s> {
    pub terminal: TerminalId,
    pub text: Cow<'s, [u8]>,
    /// The set of skips that may follow it.
    pub skips_after: Option<SkipId>,
}

/// What may go between two terminals, in order of preference. Not every set skips all of them.
#[inline]
pub(super) fn gaps(grammar: &Grammar) -> Vec<Vec<u8>> {
    let mut gaps = vec![Vec::new()];
    for gap in grammar.skip_sets.iter().flat_map(gaps_of) {
        if !gaps.contains(&gap) {
            gaps.push(gap);
        }
    }
    gaps
}

#[inline]
fn gaps_of(set: &SkipSet) -> Vec<Vec<u8>> {
    let mut gaps = Vec::new();
    if let Some(skip) = &set.pattern {
        let plain = [b" ", b"\n", b"\t"].map(Vec::from).into_iter();
        gaps.extend(plain.filter(|gap| skip.matches_whole(gap)));
        let printable_first = (b' '..=u8::MAX).chain(0..b' ');
        gaps.extend(search::ending(skip, Dfa::START, printable_first));
    }
    gaps.extend(set.rule_starts.contains(&b' ').then(|| b" ".into()));
    gaps
}

impl Layout {
    /// In `words` and `tokens`. Tokens count as elements, and their text is only for show.
    #[inline]
    pub fn of_elements(kind: InputKind, terminals: &[Spelled<'_>]) -> Self {
        let (mut text, mut ranges) = (Vec::new(), Vec::new());
        for (index, Spelled { text: word, .. }) in terminals.iter().enumerate() {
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
        Self { text, ranges, end }.keeping_first_character(kind)
    }

    /// In `str` and `bytes`. It goes right to left, since a match depends only on what follows.
    #[inline]
    pub fn of_text(
        solver: &Solver<'_>,
        terminals: &[Spelled<'_>],
        gaps: &[Vec<u8>],
        steps: &mut u64,
    ) -> Option<Self> {
        let widest_gap = gaps.iter().map(Vec::len).max().unwrap_or(0);
        let mut at = (terminals.iter()).fold(0, |room, each| room + each.text.len() + widest_gap);
        let (mut buffer, mut ranges) = (vec![0; at], Vec::new());
        for (
            index,
            Spelled {
                terminal: id,
                text,
                skips_after,
            },
        ) in terminals.iter().enumerate().rev()
        {
            let skips_before = match index {
                0 => solver.grammar.default_skip,
                _ => terminals[index - 1].skips_after,
            };
            let is_spaced = skips_after.is_some() && index + 1 < terminals.len();
            // What a `skip` rule takes is not known here. The sentence is parsed afterwards.
            let is_for_a_rule = |set: SkipId, gap: &[u8]| {
                gap.first()
                    .is_some_and(|byte| solver.grammar.skip_set(set).rule_starts.contains(byte))
            };
            let range = gaps
                .iter()
                .filter(|gap| is_spaced || gap.is_empty())
                .find_map(|gap| {
                    let end = at - gap.len();
                    let range = end - text.len()..end;
                    buffer[range.clone()].copy_from_slice(text);
                    buffer[end..at].copy_from_slice(gap);
                    let input = Input::of_bytes(solver.grammar, &buffer);
                    let is_whole = match solver.grammar.terminals[id.index()] {
                        Terminal::Class(_) | Terminal::Any => true,
                        _ => input.scan(&solver.store, *id, range.start, steps) == Some(end),
                    };
                    let is_apart = skips_before.is_none_or(|set| {
                        input.whole().skip(set, range.start, steps) == range.start
                    }) && skips_after.is_none_or(|set| {
                        is_for_a_rule(set, gap) || input.whole().skip(set, end, steps) == at
                    });
                    (is_whole && is_apart).then_some(range)
                })?;
            at = range.start;
            ranges.push(range);
        }
        let text = buffer.split_off(at);
        let ranges = (ranges.iter().rev()).map(|range| range.start - at..range.end - at);
        let layout = Self {
            ranges: ranges.collect(),
            end: text.len(),
            text,
        };
        Some(layout.keeping_first_character(solver.grammar.input))
    }

    /// A parse passes over a leading byte-order mark, so a sentence that starts with one needs two.
    #[inline]
    fn keeping_first_character(mut self, kind: InputKind) -> Self {
        let mut buffer = [0; 4];
        let mark = BYTE_ORDER_MARK.encode_utf8(&mut buffer).as_bytes();
        if matches!(kind, InputKind::Words | InputKind::Str) && self.text.starts_with(mark) {
            self.text.splice(..0, mark.iter().copied());
            self.end += mark.len();
            for range in &mut self.ranges {
                *range = range.start + mark.len()..range.end + mark.len();
            }
        }
        self
    }
}
