//! Results of calls, kept so that the search can backtrack and still take them up later.
//!
//! The terms of a result stay where they are in the arena, which is no longer cut back past them.
//! What backtracking would undo, which is mostly nothing, is copied out, to be done again.

use super::{Machine, Outcome, tape};
use crate::limits::Exceeded;
use crate::solver::{self, Fault, grow_ahead};
use crate::term::Word;
use std::ops::{Index, IndexMut, Range};

dcg_grammar::id!(pub(super) SavedId);

#[derive(Default)]
pub(super) struct Saved {
    results: Vec<Return>,
    words: Vec<Word>,
}

/// All that a call leaves behind when it returns.
pub(super) struct Return {
    pub at: usize,
    /// The height of the stack that it returned at.
    pub height: usize,
    /// The next in its list.
    pub next: Option<SavedId>,
    last_end: usize,
    end: usize,
    tape: tape::Stretch,
    /// Its results, and then what [`Solver::changes_since`](solver::Solver::changes_since) gave.
    words: Range<usize>,
    outputs: usize,
    fault: Option<Box<Fault>>,
}

impl Saved {
    /// Keeps some words, and gives their place.
    pub fn add_words(&mut self, words: impl IntoIterator<Item = Word>) -> Range<usize> {
        let start = self.words.len();
        self.words.extend(words);
        start..self.words.len()
    }

    pub fn words(&self, place: Range<usize>) -> &[Word] {
        &self.words[place]
    }

    /// A result, and those that come next after it.
    pub fn list(&self, first: Option<SavedId>) -> impl Iterator<Item = SavedId> {
        std::iter::successors(first, |&id| self[id].next)
    }

    pub fn clear(&mut self) {
        self.results.clear();
        self.words.clear();
    }

    pub fn bytes_held(&self) -> usize {
        size_of_val(self.results.as_slice()) + size_of_val(self.words.as_slice())
    }

    pub fn grow_ahead(&mut self) -> Result<(), Exceeded> {
        grow_ahead(&mut self.results)?;
        grow_ahead(&mut self.words)
    }
}

impl Index<SavedId> for Saved {
    type Output = Return;

    fn index(&self, id: SavedId) -> &Return {
        &self.results[id.index()]
    }
}

impl IndexMut<SavedId> for Saved {
    fn index_mut(&mut self, id: SavedId) -> &mut Return {
        &mut self.results[id.index()]
    }
}

impl Machine<'_> {
    /// Saves the call that has just returned to the frame on top, for taking up from a choice point.
    pub(super) fn save_since_choice(&mut self, choice: usize, outcome: Outcome) -> SavedId {
        let outputs = self
            .interpreter()
            .label(self.state.stack.top().label())
            .outputs();
        let since = self.state.choices[choice].solver.moment();
        self.save(outcome, outputs, since, None)
    }

    /// Saves a call that has just returned, with what has been done `since`. Without the place on the
    /// tape where it started, it can be taken up only on the path that it is on.
    pub(super) fn save(
        &mut self,
        outcome: Outcome,
        outputs: usize,
        since: solver::Moment,
        tape_start: Option<tape::Place>,
    ) -> SavedId {
        let start = self.state.saved.words.len();
        for index in 0..outputs {
            let result = self.result(outcome, index);
            self.state.saved.words.push(result);
        }
        let state = &mut *self.state;
        self.solver.keep_terms();
        self.solver.changes_since(since, &mut state.saved.words);
        let words = start..state.saved.words.len();
        self.fuel -= words.len() as i64 / 8;
        state.saved.results.push(Return {
            at: outcome.at,
            height: state.stack.height(),
            next: None,
            last_end: self.last_end,
            end: self.end,
            tape: (tape_start, state.tape.keep()),
            words,
            outputs,
            fault: self.solver.fault.clone(),
        });
        SavedId::new(state.saved.results.len() - 1)
    }

    /// Goes on as if a call had just returned this.
    pub(super) fn restore(&mut self, id: SavedId) -> Outcome {
        let state = &mut *self.state;
        let result = &state.saved.results[id.index()];
        let (outputs, changes) = state.saved.words[result.words.clone()].split_at(result.outputs);
        self.fuel -= changes.len() as i64 / 8;
        self.solver.redo(changes);
        if result.fault.is_some() {
            self.solver.fault.clone_from(&result.fault);
        }
        state.tape.add_stretch(result.tape);
        if let [_, second, others @ ..] = outputs {
            self.second = *second;
            others.clone_into(&mut state.other_results);
        }
        let outcome = Outcome::new(result.at, outputs.first().copied().unwrap_or(Word::NIL));
        let end = result.end;
        self.last_end = result.last_end;
        self.set_end(end);
        outcome
    }
}
