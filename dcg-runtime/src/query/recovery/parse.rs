//! An edited input in; out, its first parse, which borrows from the original alone, or all its faults.

use super::revision::{Content, Revision};
use crate::error::{Error, ErrorKind};
use crate::memo::{Forest, Keep};
use crate::parse::{Derivation, Parse};
use crate::problem::Problem;
use crate::replay;
use crate::solver::Solver;
use crate::term::{Kind, Store, Word};
use dcg_grammar::RuleId;
use std::ops::Range;
use std::sync::Arc;

pub(super) enum Outcome<'i> {
    NoParse,
    Parse(Box<Parse<'i>>),
    /// The one that the parse meets first, and then a few more in the order of the input.
    Faults(Vec<Error>),
}

impl<'i> Revision<'i> {
    #[inline]
    pub fn first(&self) -> Result<Outcome<'i>, Error> {
        self.with_query(|query| {
            let rules = match query.first() {
                Ok(Ok(parse)) => parse.rules().into_owned(),
                Ok(Err(_)) => return Ok(Outcome::NoParse),
                Err(fault) if fault.kind() == ErrorKind::Fault => {
                    let forest = Forest::build(&query.problem, query.memo, Keep::First);
                    match forest.and_then(|mut forest| forest.next_derivation()) {
                        Ok(Some(rules)) => rules,
                        _ => return Ok(Outcome::Faults(vec![fault])),
                    }
                }
                Err(error) => return Err(error),
            };
            self.replay(&query.problem, rules)
        })
    }

    #[inline]
    fn replay(&self, problem: &Problem<'_>, rules: Vec<RuleId>) -> Result<Outcome<'i>, Error> {
        let (mut solver, answer) = replay::repaired(problem, &rules)?;
        // A goal that waits for the result of one that had a fault is no fault of its own.
        if solver.fault.is_none() && fill_placeholders(&mut solver, &self.placeholders) {
            solver.settle();
        }
        if let Some(mut first) = solver.fault.take() {
            let mut faults = std::mem::take(&mut first.later);
            faults.insert(0, *first);
            faults[1..].sort_by_key(|fault| fault.positions.start);
            let faults = faults.iter().take(super::MOST_ERRORS);
            return Ok(Outcome::Faults(
                faults.map(|fault| problem.error_of(fault)).collect(),
            ));
        }
        let revision = self.clone();
        let tree = move || revision.with_query(|query| replay::tree(&query.problem, &rules));
        Ok(Outcome::Parse(Box::new(Parse {
            store: Box::new(self.rebase(problem, solver.store, answer)),
            answer,
            problem: Arc::clone(&self.original.problem),
            derivation: Derivation::Repaired(Arc::new(tree)),
            end: None,
        })))
    }

    /// The same terms, where no text in the answer borrows from the edited input.
    #[inline]
    fn rebase(&self, problem: &Problem<'_>, terms: Store<'_>, answer: Word) -> Store<'i> {
        let mut store = self.store.clone();
        (store.heap, store.shares) = (terms.heap, terms.shares);
        if !self.placeholders.is_empty() {
            store.heap.extra.get_or_insert_default().has_placeholders = true;
        }
        let (edited, lasting) = (problem.input.edited, store.borrowed.len());
        let (mut is_seen, mut pending) = (vec![false; store.heap.cells.len()], vec![answer]);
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
                    Kind::Slice => &terms.source[word.slice_range()],
                    Kind::Text if word.is_borrowed_text() && word.index() >= lasting => {
                        terms.borrowed[word.index()]
                    }
                    _ => {
                        pending.extend((word.is_variable() || word.arity() > 0).then_some(word));
                        continue;
                    }
                };
                let ranges = (within(text, store.source), within(text, terms.source));
                store.heap.cells[cell] = match ranges {
                    _ if text.is_empty() => store.slice(0..0),
                    (Some(range), _) => store.slice(range),
                    (_, Some(range)) if let Some(edited) = edited => {
                        let (index, original) = (
                            edited.index(range.start),
                            problem.input.offsets(range.clone()),
                        );
                        let start = range.start - edited.stretches[index].start;
                        match self.pieces[index].content {
                            Content::Text(whole)
                                if let Some(part) = whole.get(start..start + text.len()) =>
                            {
                                store.borrowed_text(part)
                            }
                            _ if original.is_empty() => store.heap.owned_text(text),
                            // Text across an edit is given as it was, so that it can still be borrowed.
                            _ => store.slice(original),
                        }
                    }
                    _ => store.heap.owned_text(text),
                };
            }
        }
        store
    }
}

/// Gives each placeholder that goals wait for the first of zero, empty text and `false` that they
/// take. False if they take none for some placeholder, which then stays unbound.
#[inline]
fn fill_placeholders(solver: &mut Solver<'_>, placeholders: &[Word]) -> bool {
    let store = &mut solver.store;
    let values = [
        store.int(0),
        store.slice(0..0),
        store.borrowed_text(b"false"),
    ];
    let mut are_filled = true;
    for &placeholder in placeholders {
        let word = solver.store.resolve(placeholder);
        if word.is_variable() && solver.store.heap.cells[word.index()].kind() == Kind::Waited {
            are_filled &= values.iter().any(|&value| {
                let mark = solver.mark();
                let fits = solver.unify(word, value) && solver.fault.is_none();
                match fits {
                    true => solver.release(mark),
                    false => solver.undo_and_release(mark),
                }
                fits
            });
        }
    }
    are_filled
}

/// Where one slice lies in another, if it is a part of it.
#[inline]
fn within(part: &[u8], whole: &[u8]) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then_some(start..start + part.len())
}
