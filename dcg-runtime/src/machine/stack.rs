//! The suspended frames, which backtracking can restore.
//!
//! A frame is its live values under a header. What is popped from beneath the newest choice
//! point is logged, so a choice point costs nothing for the frames that are never returned to.

use crate::limits::Exceeded;
use crate::solver::grow_ahead;
use crate::term::Word;
use crate::term::spare::SpareStack;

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

const LABEL_BITS: u32 = 24;

/// The label to go on at, and the position at which the call that it waits for started.
#[inline]
pub(super) fn header(label: u32, start: usize) -> Word {
    Word((start as u64) << LABEL_BITS | u64::from(label))
}

#[inline]
pub(super) fn label_and_start(header: Word) -> (u32, usize) {
    (
        header.0 as u32 % (1 << LABEL_BITS),
        (header.0 >> LABEL_BITS) as usize,
    )
}

impl Stack {
    #[inline]
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    #[inline]
    pub fn push(&mut self, live: &[Word], header: Word) {
        self.words.extend_from_slice(live);
        self.words.push(header);
    }

    #[inline]
    pub fn push_word(&mut self, value: Word) {
        self.words.push(value);
    }

    pub fn take_spare(&mut self) {
        if self.words.is_empty() {
            self.words = SpareStack::take();
        }
    }

    pub fn keep_spare(&mut self) {
        SpareStack::keep(std::mem::take(&mut self.words));
    }

    pub fn push_spilled(&mut self, spilled: &mut Vec<Word>) {
        self.words.extend(spilled.drain(..).rev());
    }

    #[inline]
    pub fn pop_label(&mut self) -> u32 {
        label_and_start(self.pop::<1>()[0]).0
    }

    #[inline]
    pub fn pop<const N: usize>(&mut self) -> [Word; N] {
        let height = self.words.len() - N;
        let live = std::array::from_fn(|index| self.words[height + index]);
        self.pop_to(height);
        live
    }

    #[inline]
    pub fn pop_to(&mut self, height: usize) {
        if height < self.low {
            self.log_down_to(height);
        }
        self.words.truncate(height);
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

    /// Gives up a mark and all later ones. Nothing older than the mark before it has been popped.
    pub fn release(&mut self, mark: Mark) {
        self.popped.truncate(mark.popped);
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
