//! The vectors of a thread's last conversion, kept for its next query.
//!
//! A value that has been converted needs no terms. New vectors for each input would cost a short
//! line an allocation, and a long text fresh pages and a sweep of the allocator's free lists.

use super::Word;
use std::cell::Cell;

thread_local! {
    static SPARE: [Cell<Vec<Word>>; 3] = const { [const { Cell::new(Vec::new()) }; 3] };
}

/// One of those vectors. It is freed, not kept, if it has room for more than `MOST` words.
pub(crate) struct Spare<const INDEX: usize, const MOST: usize>;

pub(crate) type SpareArena = Spare<0, { 1 << 20 }>;
pub(crate) type SpareStack = Spare<1, { 1 << 14 }>;
pub(crate) type SpareSpilled = Spare<2, { 1 << 14 }>;

impl<const INDEX: usize, const MOST: usize> Spare<INDEX, MOST> {
    /// An empty vector, which may have room already.
    #[inline]
    pub fn take() -> Vec<Word> {
        SPARE
            .try_with(|spare| spare[INDEX].take())
            .unwrap_or_default()
    }

    #[inline]
    pub fn keep(mut words: Vec<Word>) {
        if words.capacity() <= MOST {
            words.clear();
            _ = SPARE.try_with(move |spare| spare[INDEX].set(words));
        }
    }
}
