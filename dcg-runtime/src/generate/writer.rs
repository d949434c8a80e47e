//! A derivation in; out, a sentence that has it, with its spans and indentation bound.

use super::confirm::Confirmer;
use super::derivation::{Derivation, Piece};
use super::gaps::Gaps;
use super::layout::{Layout, Segment};
use super::segments::{Speller, Unspelled};
use super::values::Texts;
use super::{Generate, Sentence, spelling};
use crate::error::{Error, clipped};
use crate::input::Input;
use crate::solver::Solver;
use crate::term::Word;
use crate::value::Term;
use std::collections::HashSet;

/// The most bytes of a sentence that a message shows.
const MOST_SHOWN: usize = 200;

/// A sentence, or the error that stands in its place.
pub(super) type Outcome<'g> = Result<Sentence<'g>, Error>;

pub(super) struct Writer<'g> {
    entry: usize,
    most_bytes: usize,
    gaps: Gaps,
    confirmer: Option<Confirmer<'g>>,
}

impl<'g> Writer<'g> {
    #[inline]
    pub fn new(generate: &Generate<'g>) -> Result<Self, Error> {
        if generate.parser.grammar().guarded_rule().is_some() {
            let message = "this grammar cannot generate: it has recursion that ends only by what has been read";
            return Err(Error::usage(message.to_owned()));
        }
        Ok(Self {
            entry: generate.entry,
            most_bytes: generate.limits.input_size,
            gaps: Gaps::new(&generate.solver()),
            confirmer: Confirmer::new(generate),
        })
    }

    /// `None` where no text is found that has the derivation. `texts` fill the terminals that have no
    /// value, which are otherwise an error.
    #[inline]
    pub fn write(
        &self,
        solver: &mut Solver<'g>,
        derivation: &Derivation<'g>,
        texts: Option<&mut dyn Texts>,
    ) -> Result<Option<Outcome<'g>>, Error> {
        solver.steps += derivation.pieces.len() as u64;
        if !derivation
            .terminals()
            .all(|(id, value)| spelling::admits(solver, id, value))
        {
            return Ok(None);
        }
        let is_random = texts.is_some();
        let speller = Speller::new(solver, &self.gaps, self.most_bytes);
        let segments = match (speller.segments(&derivation.pieces, texts), &solver.fault) {
            (Ok(segments), _) => segments,
            (Err(Unspelled::Error(error)), _) => return Err(error),
            (Err(Unspelled::NoText), _) => return Ok(None),
            (Err(Unspelled::Unbound(..)), Some(fault)) => {
                return Ok(Some(Err(Error::fault(None, fault.message.clone()))));
            }
            (Err(Unspelled::Unbound(id, value)), None) => {
                return Ok(Some(Err(spelling::unbound(solver, id, value))));
            }
        };
        let Some(text) = self.text(solver, derivation, &segments, is_random)? else {
            return Ok(None);
        };
        solver.settle();
        let sentence = Sentence {
            grammar: solver.grammar,
            entry: solver.grammar.entries[self.entry],
            store: solver.store.clone(),
            answer: derivation.answer,
            terminals: derivation.terminals().map(|(_, value)| value).collect(),
            text,
        };
        let Some(fault) = &solver.fault else {
            return Ok(Some(Ok(sentence)));
        };
        let shown = clipped(&sentence.to_string(), MOST_SHOWN);
        let message = format!("{}, for the sentence {shown:?}", fault.message);
        Ok(Some(Err(Error::fault(None, message))))
    }

    /// The first spacing that has the derivation, with the marks bound to it.
    #[inline]
    fn text(
        &self,
        solver: &mut Solver<'g>,
        derivation: &Derivation<'g>,
        segments: &[Segment],
        is_random: bool,
    ) -> Result<Option<Vec<u8>>, Error> {
        let spacings = if self.confirmer.is_some() {
            usize::MAX
        } else {
            1
        };
        let mut tried = HashSet::new();
        for spacing in self.gaps.spacings(segments).0.take(spacings) {
            let layout = Layout::of_sentence(solver, self.entry, segments, &self.gaps, &spacing);
            let Some(layout) = layout.filter(|layout| tried.insert(layout.text.clone())) else {
                continue;
            };
            let mark = solver.mark();
            solver.offset_text = Some(layout.text.clone().into());
            let mut fits = bind_marks(solver, &derivation.pieces, &layout);
            if let (true, Some(confirmer)) = (fits, &self.confirmer) {
                fits = confirmer.confirms(solver, derivation, &layout.text, is_random)?;
            }
            if fits {
                return Ok(Some(layout.text));
            }
            solver.undo_and_release(mark);
        }
        Ok(None)
    }
}

/// Whether each span and each indentation unifies with what it is in the text.
#[inline]
fn bind_marks(solver: &mut Solver<'_>, pieces: &[Piece], layout: &Layout) -> bool {
    let (mut ranges, mut last_end) = (layout.ranges.iter().peekable(), 0);
    let input = Input::of_bytes(solver.grammar, &layout.text);
    pieces.iter().all(|&piece| {
        let next = ranges.peek().map_or(layout.end, |range| range.start);
        let (term, value): (Word, Word) = match piece {
            Piece::Terminal(..) => {
                last_end = ranges.next().map_or(last_end, |range| range.end);
                return true;
            }
            Piece::SpanStart(start) => (start, solver.store.int(next as i64)),
            Piece::SpanEnd(start, end) => {
                let start = Term::new(&solver.store, start).as_int();
                (
                    end,
                    solver.store.int(start.unwrap_or(0).max(last_end as i64)),
                )
            }
            Piece::Indent(blanks) => match input.indentation(next) {
                Some(range) => (blanks, solver.store.heap.owned_text(&layout.text[range])),
                None => return false,
            },
            Piece::Gap(_) | Piece::Lookahead(..) | Piece::RegionStart(_) | Piece::RegionEnd(_) => {
                return true;
            }
        };
        solver.unify(term, value)
    })
}
