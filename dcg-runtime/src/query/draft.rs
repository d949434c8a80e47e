//! A query's input with edits: terminals that repair it, and stretches that an error can do without.
//!
//! It is a piece table. The pieces point into the original, and are joined up only to be parsed.

use super::posed::Posed;
use crate::input::{Edited, Input, Stretch};
use crate::problem::Problem;
use crate::term::{Store, Word};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) enum Content<'i> {
    /// This many units of the original.
    Copied(usize),
    Text(&'i [u8]),
    Element(Word),
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'i> {
    /// The position in the original that it starts at, or was inserted at.
    pub origin: usize,
    pub content: Content<'i>,
    pub is_omitted: bool,
}

#[derive(Clone)]
pub(super) struct Draft<'i> {
    pub posed: Posed<'i>,
    /// The problem's store, with the elements that were inserted.
    pub store: Store<'i>,
    pub pieces: Vec<Piece<'i>>,
}

impl Piece<'_> {
    /// The units that it adds to the draft.
    pub fn length(&self) -> usize {
        match self.content {
            _ if self.is_omitted => 0,
            Content::Copied(length) => length,
            Content::Text(text) => text.len(),
            Content::Element(_) => 1,
        }
    }
}

impl<'i> Draft<'i> {
    pub fn new(posed: &Posed<'i>) -> Self {
        let content = Content::Copied(posed.problem.input.end);
        Self {
            posed: posed.clone(),
            store: posed.problem.store.clone(),
            pieces: vec![Piece {
                origin: 0,
                content,
                is_omitted: false,
            }],
        }
    }

    /// Cuts the pieces so that none straddles an end of one of these sorted ranges, and omits those
    /// inside them.
    pub fn omit(&mut self, ranges: &[Range<usize>]) {
        let (mut at, mut passed) = (0, 0);
        let boundary = |index: usize| {
            ranges
                .get(index / 2)
                .map_or(usize::MAX, |range| [range.start, range.end][index % 2])
        };
        for mut piece in std::mem::take(&mut self.pieces) {
            let end = at + piece.length();
            loop {
                while boundary(passed) <= at {
                    passed += 1;
                }
                let (mut head, length) = (piece, boundary(passed).min(end) - at);
                at += length;
                if at < end {
                    match (&mut head.content, &mut piece.content) {
                        (Content::Text(head), Content::Text(rest)) => {
                            (*head, *rest) = rest.split_at(length)
                        }
                        (head, rest) => {
                            (*head, *rest) = (Content::Copied(length), Content::Copied(end - at));
                            piece.origin += length;
                        }
                    }
                }
                head.is_omitted |= passed % 2 == 1;
                self.pieces.push(head);
                if at == end {
                    break;
                }
            }
        }
    }

    /// Joins the pieces up, and hands `read` the same question about that input.
    pub fn pose(&self, read: &mut dyn FnMut(&Posed<'_>)) {
        let (problem, grammar) = (&*self.posed.problem, self.posed.problem.grammar);
        let original = &problem.input;
        if let [
            Piece {
                content: Content::Copied(length),
                is_omitted: false,
                ..
            },
        ] = self.pieces[..]
            && length == original.end
        {
            return read(&self.posed);
        }
        let (mut bytes, mut elements, mut stretches, mut end) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for piece in self.pieces.iter().filter(|piece| piece.length() > 0) {
            let (origin, is_inserted) =
                (piece.origin, !matches!(piece.content, Content::Copied(_)));
            stretches.push(Stretch {
                start: end,
                origin,
                is_inserted,
            });
            end += piece.length();
            match piece.content {
                Content::Copied(length) if grammar.input.is_split() => {
                    elements.extend_from_slice(&original.elements[origin..][..length])
                }
                Content::Copied(length) => {
                    bytes.extend_from_slice(&original.bytes[origin..][..length])
                }
                Content::Text(text) => bytes.extend_from_slice(text),
                Content::Element(element) => elements.push(element),
            }
        }
        stretches.push(Stretch {
            start: end,
            origin: original.end,
            is_inserted: true,
        });
        let mut input = Input {
            text: original.text.and(str::from_utf8(&bytes).ok()),
            elements,
            start: original.start,
            end,
            edited: Some(Edited {
                original,
                stretches: &stretches,
            }),
            has_own_offsets: true,
            ..Input::of_bytes(grammar, &bytes)
        };
        let mut store = self.store.clone();
        if grammar.input.is_split() {
            input.text = original.text;
        } else {
            (store.source, store.source_text) = (&bytes, input.text.unwrap_or_default());
        }
        let (closures, bound) = (problem.closures.clone(), problem.bound.clone());
        let problem = Arc::new(Problem {
            closures,
            input,
            end,
            store,
            bound,
            ..*problem
        });
        let mut posed = Posed {
            problem,
            ..self.posed
        };
        if grammar.is_open_ended && posed.find_end().is_err() {
            posed.engines = None;
        }
        read(&posed);
    }
}
