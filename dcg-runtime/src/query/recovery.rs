//! A query in; out, every error in its input, and the parse of that input as repaired.
//!
//! The backtracker runs to an error, the chart proposes repairs there, and the one after which the
//! backtracker gets furthest is kept. The turns of loops that lie behind are omitted from then on,
//! so each stretch of input is read only a few times, however many errors there are.

use super::draft::{Content, Draft, Piece};
use super::posed::Posed;
use crate::error::{Error, ErrorKind};
use crate::memo::{self, Edit, Repairs};
use crate::parse::{Derivation, Parse};
use crate::term::{Kind, Store, Word};
use dcg_grammar::{Terminal, TerminalId};
use std::ops::Range;
use std::sync::Arc;

const MOST_ERRORS: usize = 100;
/// A repair can fail to help, and is then followed by another.
const MOST_REPAIRS: usize = 3 * MOST_ERRORS;

/// Every error of an input, and what it would have been without them. From
/// [`Query::recover`](crate::Query::recover).
#[derive(Clone, Debug)]
pub struct Recovery<'i> {
    errors: Vec<Error>,
    parse: Option<Parse<'i>>,
}

impl<'i> Recovery<'i> {
    /// At most 100, in the order of the input. It is empty where the input has a parse.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The first parse of the input as repaired, with spans in the original. An inserted token has
    /// a made-up value and an empty span.
    ///
    /// There is none where the errors are too many, or the last is a fault.
    #[must_use]
    pub fn parse(&self) -> Option<&Parse<'i>> {
        self.parse.as_ref()
    }

    #[inline]
    pub(super) fn new(posed: &Posed<'i>) -> Result<Self, Error> {
        let mut recovery = Self {
            errors: Vec::new(),
            parse: None,
        };
        let outcome = match posed.first() {
            Ok(Ok(parse)) => Ok(Some(parse)),
            Ok(Err(furthest)) => recovery.repair(Draft::new(posed), furthest),
            Err(error) => Err(error),
        };
        match outcome {
            Ok(parse) => recovery.parse = parse,
            Err(fault) if fault.kind() == ErrorKind::Fault => {
                let place = recovery
                    .errors
                    .partition_point(|error| error.offset() <= fault.offset());
                recovery
                    .errors
                    .insert(place.max(recovery.errors.len().min(1)), fault);
                recovery.errors.truncate(MOST_ERRORS);
            }
            Err(error) if recovery.errors.is_empty() => return Err(error),
            Err(_) => {}
        }
        Ok(recovery)
    }

    #[inline]
    fn repair(
        &mut self,
        mut draft: Draft<'i>,
        mut furthest: usize,
    ) -> Result<Option<Parse<'i>>, Error> {
        for _ in 0..MOST_REPAIRS {
            let mut found = None;
            draft.ask_near(furthest, &mut |posed, near| {
                found = memo::repairs(&posed.problem, posed.memo.tables(&posed.problem), near)?;
                Ok(found.is_some())
            })?;
            let Repairs {
                error,
                stop,
                mut choices,
            } = found.ok_or_else(Error::impure)?;
            if self
                .errors
                .last()
                .is_none_or(|last| last.offset() < error.offset())
            {
                if self.errors.len() == MOST_ERRORS {
                    break;
                }
                self.errors.push(error);
            } else if !stop.is_empty() {
                // The last repair has not helped. Dropping input always does in the end.
                choices.push(vec![Edit {
                    positions: stop,
                    inserted: Vec::new(),
                }]);
            }
            let Some((repaired, failure)) = draft.best_of(&choices)? else {
                break;
            };
            draft = repaired;
            if let Some(failure) = failure {
                furthest = failure;
                continue;
            }
            for piece in &mut draft.pieces {
                piece.is_omitted = false;
            }
            match draft.first()? {
                Ok(parse) => return Ok(Some(parse)),
                Err(failure) => furthest = failure,
            }
        }
        Ok(None)
    }
}

impl<'i> Draft<'i> {
    /// The draft with the edits that leave least of it unread, and where it then fails, if it does.
    #[inline]
    fn best_of(&self, choices: &[Vec<Edit>]) -> Result<Option<(Self, Option<usize>)>, Error> {
        let (mut best, mut least) = (None, usize::MAX);
        for edits in choices {
            let (mut draft, mut outcome, mut end) = (self.clone(), Ok(None), 0);
            for edit in edits.iter().rev() {
                draft.apply(edit);
            }
            draft.pose(&mut |posed| (outcome, end) = (posed.failure(), posed.problem.input.end));
            let Some(failure) = outcome? else {
                return Ok(Some((draft, None)));
            };
            if end - failure < least {
                (best, least) = (Some((draft, Some(failure))), end - failure);
            }
        }
        Ok(best)
    }

    /// The index of the piece that starts at a position, after any that are omitted there.
    #[inline]
    fn cut(&mut self, position: usize) -> usize {
        self.omit(std::slice::from_ref(&(position..position)));
        let mut end = 0;
        let is_past = |piece: &Piece<'_>| {
            end += piece.length();
            end > position
        };
        self.pieces
            .iter()
            .position(is_past)
            .unwrap_or(self.pieces.len())
    }

    #[inline]
    fn apply(&mut self, edit: &Edit) {
        let (first, end) = (self.cut(edit.positions.start), self.cut(edit.positions.end));
        let problem = Arc::clone(&self.posed.problem);
        let origin = self
            .pieces
            .get(first)
            .map_or(problem.input.end, |piece| piece.origin);
        let piece = |content| Piece {
            origin,
            content,
            is_omitted: false,
        };
        let bytes = |piece: &Piece<'i>| match piece.content {
            Content::Copied(length) if !problem.grammar.input.is_split() => {
                &problem.input.bytes[piece.origin..][..length]
            }
            Content::Text(text) => text,
            _ => &[],
        };
        let skips_spaces = (problem
            .grammar
            .skip_sets
            .iter()
            .flat_map(|set| &set.pattern))
        .any(|skip| skip.matches_whole(b" "));
        let mut left = self.pieces[..first]
            .iter()
            .rev()
            .find_map(|piece| bytes(piece).last().copied());
        let right = self.pieces[end..]
            .iter()
            .find_map(|piece| bytes(piece).first().copied());
        let mut inserted = Vec::new();
        for index in 0..=edit.inserted.len() {
            let next = edit
                .inserted
                .get(index)
                .map(|&terminal| piece(self.spell(terminal)));
            let start = next
                .as_ref()
                .map_or(right, |next| bytes(next).first().copied());
            if skips_spaces
                && left
                    .zip(start)
                    .is_some_and(|(left, right)| memo::would_join(left, right))
            {
                inserted.push(piece(Content::Text(b" ")));
            }
            left = next.as_ref().and_then(|next| bytes(next).last().copied());
            inserted.extend(next);
        }
        self.pieces = [&self.pieces[..first], &inserted, &self.pieces[end..]].concat();
    }

    /// Something that the terminal matches.
    #[inline]
    fn spell(&mut self, terminal: TerminalId) -> Content<'i> {
        let (grammar, store) = (self.posed.problem.grammar, &mut self.store);
        let text = self
            .posed
            .memo
            .tables(&self.posed.problem)
            .spellings(grammar)
            .text(terminal);
        Content::Element(match grammar.terminals[terminal.index()] {
            _ if !grammar.input.is_split() => return Content::Text(text),
            Terminal::Element(key) => match Word::from_key(key) {
                atom if atom.arity() == 0 => atom,
                functor => {
                    let arguments: Vec<Word> =
                        (0..functor.arity()).map(|_| store.variable()).collect();
                    store.compound(functor, &arguments)
                }
            },
            _ => store.borrowed_text(text),
        })
    }

    /// As [`Posed::first`], with a parse that borrows from the original alone.
    #[inline]
    fn first(&self) -> Result<Result<Parse<'i>, usize>, Error> {
        let (mut store, mut outcome) = (self.store.clone(), Ok(Err(0)));
        self.pose(&mut |posed| {
            outcome = posed
                .first()
                .map(|found| found.map(|parse| self.adopt(parse, &mut store)));
        });
        let draft = self.clone();
        let tree = move || {
            let mut tree = None;
            draft.pose(&mut |posed| {
                tree = posed
                    .first()
                    .ok()
                    .and_then(Result::ok)
                    .map(|parse| parse.tree())
            });
            tree.expect("a grammar's closures must be pure")
        };
        Ok(outcome?.map(|answer| Parse {
            store,
            answer,
            problem: Arc::clone(&self.posed.problem),
            derivation: Derivation::Repaired(Arc::new(tree)),
            end: None,
        }))
    }

    /// Moves the terms of a parse of this draft to `store`, and gives its answer.
    #[inline]
    fn adopt(&self, mut parse: Parse<'_>, store: &mut Store<'i>) -> Word {
        (store.heap, store.shares) = (std::mem::take(&mut parse.store.heap), parse.store.shares);
        let (mut starts, mut end, lasting) = (Vec::new(), 0, store.borrowed.len());
        for piece in &self.pieces {
            starts.push(end);
            end += piece.length();
        }
        let (mut is_seen, mut pending) = (vec![false; store.heap.cells.len()], vec![parse.answer]);
        while let Some(word) = pending.pop() {
            let cells = if word.is_variable() { 1 } else { word.arity() };
            #[expect(
                clippy::needless_range_loop,
                reason = "the cell is an index into the arena too"
            )]
            for cell in word.index()..word.index() + cells {
                let word = store.heap.cells[cell];
                let text = match word.kind() {
                    _ if std::mem::replace(&mut is_seen[cell], true) => continue,
                    Kind::Slice => &parse.store.source[word.slice_range()],
                    Kind::Text if word.is_borrowed_text() && word.index() >= lasting => {
                        parse.store.borrowed[word.index()]
                    }
                    _ => {
                        pending.extend((word.is_variable() || word.arity() > 0).then_some(word));
                        continue;
                    }
                };
                store.heap.cells[cell] =
                    match (within(text, store.source), within(text, parse.store.source)) {
                        (Some(range), _) => store.slice(range),
                        (_, Some(range)) => {
                            let index = starts.partition_point(|&start| start <= range.start) - 1;
                            let (piece, start, end) = (
                                self.pieces[index],
                                range.start - starts[index],
                                range.end - starts[index],
                            );
                            match piece.content {
                                Content::Copied(length) if end <= length => {
                                    store.slice(piece.origin + start..piece.origin + end)
                                }
                                Content::Text(whole) if end <= whole.len() => {
                                    store.borrowed_text(&whole[start..end])
                                }
                                _ => store.heap.owned_text(text),
                            }
                        }
                        _ => store.heap.owned_text(text),
                    };
            }
        }
        parse.answer
    }
}

/// Where one slice lies in another, if it is a part of it.
#[inline]
fn within(part: &[u8], whole: &[u8]) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then_some(start..start + part.len())
}
