//! The pieces of a derivation in; out, the text of each terminal and what may stand after it.
//!
//! A `within` is spelled and laid out first, by itself, since its length is the value of an earlier
//! terminal. It then counts as one segment. A new `indented` block goes one step further in.

use super::derivation::Piece;
use super::gaps::Gaps;
use super::layout::{Layout, Lookahead, Segment};
use super::spelling;
use super::values::{Opening, Texts};
use crate::error::Error;
use crate::limits::Exceeded;
use crate::solver::Solver;
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{InputKind, SkipId, Terminal, TerminalId};

/// Why a derivation has no segments.
pub(super) enum Unspelled {
    /// No text was found that has this derivation.
    NoText,
    /// The terminal with this value needs a text, and there is no source of those.
    Unbound(TerminalId, Word),
    Error(Error),
}

/// The whole sentence, or a `within` that is open.
struct Level {
    /// Each with the value of its terminal, until it has its text.
    segments: Vec<(Segment, Option<Word>)>,
    /// The stated length.
    length: Word,
}

pub(super) struct Speller<'a, 'g> {
    solver: &'a mut Solver<'g>,
    gaps: &'a Gaps,
    most_bytes: usize,
    /// The bytes of the terminals so far.
    bytes: usize,
}

type Source<'s, 't> = &'s mut Option<&'t mut dyn Texts>;

impl<'a, 'g> Speller<'a, 'g> {
    #[inline]
    pub fn new(solver: &'a mut Solver<'g>, gaps: &'a Gaps, most_bytes: usize) -> Self {
        Self {
            solver,
            gaps,
            most_bytes,
            bytes: 0,
        }
    }

    /// Binds what it chooses: the values of terminals, lengths and indentation.
    #[inline]
    pub fn segments(
        mut self,
        pieces: &[Piece],
        mut texts: Option<&mut dyn Texts>,
    ) -> Result<Vec<Segment>, Unspelled> {
        let grammar = self.solver.grammar;
        // An empty segment stands for the start, after which the first line may be indented.
        let start = Segment {
            skips_after: grammar.default_skip,
            ..Segment::default()
        };
        let mut level = Level {
            segments: vec![(start, None)],
            length: Word::NIL,
        };
        let mut outer: Vec<Level> = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            let last = level.segments.last_mut().map(|(segment, _)| segment);
            match (piece, last) {
                (Piece::Terminal(id, value), _) => {
                    let segment = Segment {
                        terminal: Some(id),
                        skips_after: grammar.skips_after(id),
                        ..Segment::default()
                    };
                    level.segments.push((segment, Some(value)));
                }
                (Piece::Gap(skips), Some(last)) => last.skips_after = skips,
                (Piece::Lookahead(body, must_match), Some(last)) => {
                    let skips = last.skips_after;
                    last.lookaheads.push(Lookahead {
                        body,
                        must_match,
                        skips,
                    });
                }
                (Piece::Indent(blanks), _) => {
                    let mut levels = outer.iter_mut().chain([&mut level]).rev();
                    if let Some((last, _)) = levels.find_map(|level| level.segments.last_mut()) {
                        last.indent = self.indent(blanks, last.skips_after, index);
                    }
                }
                (Piece::RegionStart(length), _) => {
                    outer.push(std::mem::replace(
                        &mut level,
                        Level {
                            segments: Vec::new(),
                            length,
                        },
                    ));
                }
                (Piece::RegionEnd(skips), _) => {
                    let around = outer.pop().expect("a region ends after it starts");
                    let region =
                        self.region(std::mem::replace(&mut level, around), skips, &mut texts)?;
                    level
                        .segments
                        .extend(region.into_iter().map(|segment| (segment, None)));
                }
                _ => {}
            }
        }
        let mut segments = self.spell(level, &mut texts)?;
        if segments[0].indent.as_ref().is_none_or(Vec::is_empty) {
            segments.remove(0);
        }
        Ok(segments)
    }

    /// The white space that a line must start with. `None` where terminals must spell it.
    #[inline]
    fn indent(&mut self, blanks: Word, skips: Option<SkipId>, deepest: usize) -> Option<Vec<u8>> {
        let (solver, set) = (&mut *self.solver, skips?);
        if solver.store.resolve(blanks).is_variable() {
            let set = solver.grammar.skip_set(set);
            let step = [&b"  "[..], b"\t"]
                .into_iter()
                .find(|step| set.may_start(step[0]))?;
            // A goal waits to see that it is deeper than the enclosing block's.
            (1..=deepest + 1).find(|&depth| {
                let mark = solver.mark();
                let text = solver.store.heap.owned_text(&step.repeat(depth));
                let holds = solver.unify(blanks, text);
                match holds {
                    true => solver.release(mark),
                    false => solver.undo_and_release(mark),
                }
                holds
            })?;
        }
        solver
            .store
            .bytes(solver.store.resolve(blanks))
            .map(<[u8]>::to_vec)
    }

    /// Binds or tests the length of a `within`, and gives what stands for it.
    #[inline]
    fn region(
        &mut self,
        level: Level,
        skips_after: Option<SkipId>,
        texts: Source<'_, '_>,
    ) -> Result<Vec<Segment>, Unspelled> {
        let (stated, kind) = (level.length, self.solver.grammar.input);
        let mut segments = self.spell(level, texts)?;
        let length = if kind.is_split() {
            let terminals = &self.solver.grammar.terminals;
            let words = |segment: &Segment| match segment.terminal.map(|id| &terminals[id.index()])
            {
                Some(Terminal::Rest) => String::from_utf8_lossy(&segment.text)
                    .split_whitespace()
                    .count(),
                _ => 1,
            };
            segments.iter().map(words).sum()
        } else {
            let indent = segments.last_mut().and_then(|last| last.indent.take());
            let Layout { text, ranges, .. } =
                Layout::of_text(self.solver, &segments, self.gaps, None, &[])
                    .ok_or(Unspelled::NoText)?;
            let length = match kind {
                InputKind::Bytes => text.len(),
                _ => String::from_utf8_lossy(&text).chars().count(),
            };
            segments.clear();
            segments.extend((length > 0).then(|| Segment {
                text,
                ranges,
                skips_after,
                indent,
                ..Segment::default()
            }));
            length
        };
        let length = self.solver.store.int(length as i64);
        self.solver
            .unify(stated, length)
            .then_some(segments)
            .ok_or(Unspelled::NoText)
    }

    #[inline]
    fn spell(&mut self, level: Level, texts: Source<'_, '_>) -> Result<Vec<Segment>, Unspelled> {
        let length = Term::new(&self.solver.store, level.length).as_int();
        let length = length.map(|length| usize::try_from(length).unwrap_or(0));
        let mut segments: Vec<Segment> = Vec::with_capacity(level.segments.len());
        for (mut segment, value) in level.segments {
            if let (Some(id), Some(value)) = (segment.terminal, value) {
                segment.text = self.text(id, value, segments.last(), length, texts)?;
                self.count(segment.text.len())
                    .map_err(|exceeded| Unspelled::Error(exceeded.into()))?;
            }
            segments.push(segment);
        }
        Ok(segments)
    }

    #[inline]
    fn count(&mut self, bytes: usize) -> Result<(), Exceeded> {
        self.bytes += bytes;
        match self.solver.store.bounds.memory {
            _ if self.bytes > self.most_bytes => Err(Exceeded::InputSize(self.most_bytes)),
            memory if self.bytes > memory => Err(Exceeded::Memory(memory)),
            _ => Ok(()),
        }
    }

    #[inline]
    fn text(
        &mut self,
        terminal: TerminalId,
        value: Word,
        before: Option<&Segment>,
        length: Option<usize>,
        texts: Source<'_, '_>,
    ) -> Result<Vec<u8>, Unspelled> {
        let (solver, mut chosen) = (&mut *self.solver, None);
        while let Some(variable) = solver.find_variable(value, |_| true) {
            let texts = texts
                .as_deref_mut()
                .ok_or(Unspelled::Unbound(terminal, value))?;
            let skips_before = before.and_then(|before| before.skips_after);
            let touches = before
                .filter(|_| skips_before.is_none())
                .and_then(|before| Some((before.terminal?, &before.text[..])));
            let opening = Opening {
                terminal,
                variable,
                skips_before,
                touches,
                length,
            };
            chosen = Some(opening.fill(solver, texts).ok_or(Unspelled::NoText)?);
        }
        match chosen {
            _ if solver.grammar.input == InputKind::Tokens => {
                let text = Term::new(&solver.store, value).try_to_string();
                text.map(String::into_bytes).map_err(Unspelled::Error)
            }
            Some(text) => Ok(text),
            None => {
                let text = spelling::spell(solver, terminal, solver.store.resolve(value));
                text.map(Vec::from).ok_or(Unspelled::NoText)
            }
        }
    }
}
