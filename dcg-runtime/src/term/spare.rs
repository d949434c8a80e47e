//! The vectors of a thread's last conversion, kept for its next query.
//!
//! A value that has been converted needs no terms. New vectors for each input would cost a short
//! line an allocation, and a long text fresh pages and a sweep of the allocator's free lists.

use super::Word;
use std::cell::Cell;

/// What a vector is kept for.
#[derive(Clone, Copy)]
pub(crate) enum Spare {
    Arena,
    Stack,
    Spilled,
}

thread_local! {
    static SPARE: [Cell<Vec<Word>>; 3] = const { [const { Cell::new(Vec::new()) }; 3] };
}

impl Spare {
    /// Exchanges an empty vector for the one that was kept, which is empty too and may have room.
    #[inline]
    pub fn take(self, words: &mut Vec<Word>) {
        _ = SPARE.try_with(|spare| spare[self as usize].swap(Cell::from_mut(words)));
    }

    /// Empties a vector, and keeps its room.
    #[inline]
    pub fn keep(self, words: &mut Vec<Word>) {
        // An arena of over 8 MiB is left to be freed, and so are frames of over 128 KiB.
        let most = if matches!(self, Self::Arena) {
            1 << 20
        } else {
            1 << 14
        };
        words.clear();
        if words.capacity() <= most {
            self.take(words);
        }
    }
}
