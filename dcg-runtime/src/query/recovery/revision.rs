//! A query and edits of its input in; the same query of the edited input out.
//!
//! It is a piece table. The pieces point into the original, and are joined up only to be parsed.

use crate::input::{Edited, Input, Stretch};
use crate::problem::Problem;
use crate::query::Posed;
use crate::term::{Store, Word};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) enum Content<'i> {
    /// This many units of the original.
    Copied(usize),
    Text(&'i [u8]),
    /// A word or a token, with its text or name.
    Element(Word, &'i [u8]),
}

/// A stretch of the edited input. It is never empty.
#[derive(Clone, Copy)]
pub(super) struct Piece<'i> {
    /// The position in the original that it starts at, or was inserted at.
    pub origin: usize,
    pub content: Content<'i>,
}

/// A query's input, as edited so far.
#[derive(Clone)]
pub(super) struct Revision<'i> {
    pub original: Posed<'i>,
    /// The problem's store, with the elements that were inserted.
    pub store: Store<'i>,
    /// The arguments of those elements, which are variables.
    pub placeholders: Vec<Word>,
    pub pieces: Vec<Piece<'i>>,
}

impl Content<'_> {
    #[inline]
    pub fn length(self) -> usize {
        match self {
            Self::Copied(length) => length,
            Self::Text(text) => text.len(),
            Self::Element(..) => 1,
        }
    }
}

impl<'i> Revision<'i> {
    #[inline]
    pub fn new(original: &Posed<'i>) -> Self {
        let (origin, content) = (0, Content::Copied(original.problem.input.end));
        Self {
            original: original.clone(),
            store: original.problem.store.clone(),
            placeholders: Vec::new(),
            pieces: Vec::from_iter((content.length() > 0).then_some(Piece { origin, content })),
        }
    }

    #[inline]
    pub fn length(&self) -> usize {
        self.pieces.iter().map(|piece| piece.content.length()).sum()
    }

    /// The byte at a position, in `str` and `bytes`.
    #[inline]
    pub fn byte(&self, mut position: usize) -> Option<u8> {
        let input = &self.original.problem.input;
        for piece in self
            .pieces
            .iter()
            .filter(|_| !input.grammar.input.is_split())
        {
            match piece.content {
                content if position >= content.length() => position -= content.length(),
                Content::Text(text) => return Some(text[position]),
                _ => return Some(input.bytes[piece.origin + position]),
            }
        }
        None
    }

    /// Puts `contents` in place of some positions.
    #[inline]
    pub fn replace(&mut self, positions: Range<usize>, contents: &[Content<'i>]) {
        if positions.is_empty() && contents.is_empty() {
            return;
        }
        let (first, end) = (self.split_at(positions.start), self.split_at(positions.end));
        let last_origin = self.original.problem.input.end;
        let origin = (self.pieces.get(first)).map_or(last_origin, |piece| piece.origin);
        let inserted = contents.iter().filter(|content| content.length() > 0);
        (self.pieces).splice(
            first..end,
            inserted.map(|&content| Piece { origin, content }),
        );
    }

    /// Makes a piece start at a position, and gives its index.
    #[inline]
    fn split_at(&mut self, mut position: usize) -> usize {
        for (index, piece) in self.pieces.iter_mut().enumerate() {
            let (mut rest, length) = (*piece, piece.content.length());
            if position == 0 {
                return index;
            } else if position >= length {
                position -= length;
                continue;
            }
            if let Content::Text(text) = piece.content {
                piece.content = Content::Text(&text[..position]);
                rest.content = Content::Text(&text[position..]);
            } else {
                piece.content = Content::Copied(position);
                rest.content = Content::Copied(length - position);
                rest.origin += position;
            }
            self.pieces.insert(index + 1, rest);
            return index + 1;
        }
        self.pieces.len()
    }

    /// Joins the pieces up, and hands `read` the same query of that input.
    #[inline]
    pub fn with_query<T>(&self, read: impl FnOnce(&Posed<'_>) -> T) -> T {
        let (problem, grammar) = (&*self.original.problem, self.original.problem.grammar);
        let original = &problem.input;
        let is_copied = |piece: &Piece<'_>| matches!(piece.content, Content::Copied(_));
        if self.pieces.iter().all(is_copied) && self.length() == original.end {
            return read(&self.original);
        }
        let (mut bytes, mut elements, mut stretches, mut end) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for piece @ &Piece { origin, content } in &self.pieces {
            stretches.push(Stretch {
                start: end,
                origin,
                is_inserted: !is_copied(piece),
            });
            end += content.length();
            match content {
                Content::Copied(length) if grammar.input.is_split() => {
                    elements.extend_from_slice(&original.elements[origin..][..length])
                }
                Content::Copied(length) => {
                    bytes.extend_from_slice(&original.bytes[origin..][..length])
                }
                Content::Text(text) => bytes.extend_from_slice(text),
                Content::Element(element, _) => elements.push(element),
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
            has_own_offsets: grammar.input.is_split(),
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
            ..self.original
        };
        if grammar.is_open_ended && posed.find_end().is_err() {
            posed.engines = None;
        }
        read(&posed)
    }
}
