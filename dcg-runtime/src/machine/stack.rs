//! The suspended frames, which backtracking can restore.
//!
//! A frame is its live values under a header. What is popped from beneath the newest choice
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

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    low: usize,
    popped: usize,
}

const LABEL_BITS: u32 = 23;
const OUT_OF_ORDER: u64 = 1 << LABEL_BITS;

/// The top word of a frame: the label to go on at, and the position at which the call that it waits
/// for started.
#[derive(Clone, Copy)]
pub(super) struct Header(pub Word);

/// Whether the ways on from a label are in the order of parses.
#[derive(Clone, Copy, Default)]
pub(super) enum Order {
    /// They are if those of the frames beneath it are.
    #[default]
    Inherited,
    /// A rule that would rank them is not known yet.
    Unknown,
    /// It starts a subquery, whose order is its own.
    Own,
}

impl Header {
    #[inline]
    pub fn new(label: u32, start: usize) -> Self {
        Self(Word((start as u64) << (LABEL_BITS + 1) | u64::from(label)))
    }

    /// For the spilled frame of a branch whose choice point, which has this index, is already made.
    pub fn of_choice(label: u32, choice: usize) -> Self {
        Self(Word(Self::new(label, choice).0.0 | OUT_OF_ORDER))
    }

    /// Of a header that has been spilled and not landed: what [`of_choice`](Self::of_choice) was given.
    #[inline]
    pub fn choice(self) -> Option<usize> {
        (!self.is_in_order()).then(|| self.start())
    }

    /// This header, on a stack that has `below` on top.
    #[inline]
    pub fn under(self, below: Self, order: Order) -> Self {
        let flag = match order {
            Order::Inherited => below.0.0 & OUT_OF_ORDER,
            Order::Unknown => OUT_OF_ORDER,
            Order::Own => 0,
        };
        Self(Word(self.0.0 & !OUT_OF_ORDER | flag))
    }

    #[inline]
    pub fn label(self) -> u32 {
        self.0.0 as u32 % (1 << LABEL_BITS)
    }

    #[inline]
    pub fn start(self) -> usize {
        (self.0.0 >> (LABEL_BITS + 1)) as usize
    }

    /// Whether the ways on from this frame are tried in the order of parses.
    pub fn is_in_order(self) -> bool {
        self.0.0 & OUT_OF_ORDER == 0
    }
}

impl Stack {
    #[inline]
    pub fn height(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn top(&self) -> Header {
        Header(self.words.last().copied().unwrap_or_default())
    }

    /// The header that was on top at this height.
    pub fn top_at(&self, height: usize) -> Header {
        Header(self.words[height - 1])
    }

    /// The words from this height up.
    #[inline]
    pub fn above(&self, height: usize) -> &[Word] {
        &self.words[height..]
    }

    #[inline]
    pub fn push(&mut self, live: impl IntoIterator<Item = Word>, header: Header) {
        self.words.extend(live);
        self.words.push(header.0);
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.popped.clear();
        self.low = 0;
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
