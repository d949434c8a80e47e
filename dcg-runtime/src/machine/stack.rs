//! The suspended frames, which backtracking can restore.
//!
//! A frame is its live values under its label. What is popped from beneath the newest choice
//! point is logged, so a choice point costs nothing for the frames that are never returned to.

use crate::limits::Exceeded;
use crate::solver::grow_ahead;
use crate::term::Word;

#[derive(Default)]
pub(super) struct Stack {
    words: Vec<Word>,
    /// The least height since the newest mark; 0 where there is none.
    low: usize,
    popped: Vec<Word>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    low: usize,
    popped: usize,
}

impl Stack {
    #[inline]
    pub fn push(&mut self, live: &[Word], label: u32) {
        self.words.extend_from_slice(live);
        self.words.push(Word(label.into()));
    }

    pub fn push_input(&mut self, value: Word) {
        self.words.push(value);
    }

    pub fn push_spilled(&mut self, spilled: &mut Vec<Word>) {
        self.words.extend(spilled.drain(..).rev());
    }

    #[inline]
    pub fn pop_label(&mut self) -> Option<u32> {
        (!self.words.is_empty()).then(|| self.pop::<1>()[0].0 as u32)
    }

    #[inline]
    pub fn pop<const N: usize>(&mut self) -> [Word; N] {
        let height = self.words.len() - N;
        if height < self.low {
            self.log_down_to(height);
        }
        let live = std::array::from_fn(|index| self.words[height + index]);
        self.words.truncate(height);
        live
    }

    fn log_down_to(&mut self, height: usize) {
        self.popped
            .extend(self.words[height..self.low].iter().rev());
        self.low = height;
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            low: std::mem::replace(&mut self.low, self.words.len()),
            popped: self.popped.len(),
        }
    }

    /// Returns to the newest mark, and gives it up.
    pub fn undo_and_release(&mut self, mark: Mark) {
        self.words.truncate(self.low);
        self.words.extend(self.popped.drain(mark.popped..).rev());
        self.low = mark.low;
    }

    pub fn bytes_held(&self) -> usize {
        size_of::<Word>() * (self.words.len() + self.popped.len())
    }

    pub fn grow_ahead(&mut self) -> Result<(), Exceeded> {
        grow_ahead(&mut self.words)?;
        grow_ahead(&mut self.popped)
    }
}
