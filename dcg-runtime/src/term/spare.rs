//! The arena of a thread's last conversion, kept for its next query.
//!
//! A value that has been converted needs no terms. A new arena for each input would cost a short
//! line an allocation, and a long text fresh pages and a sweep of the allocator's free lists.

use super::Word;
use std::cell::Cell;

/// An arena with room for more words is freed, not kept.
const MOST_KEPT: usize = 1 << 20;

thread_local! {
    static SPARE: Cell<Vec<Word>> = const { Cell::new(Vec::new()) };
}

/// An empty arena, which may have room already.
#[inline]
pub(crate) fn take() -> Vec<Word> {
    SPARE.try_with(Cell::take).unwrap_or_default()
}

#[inline]
pub(crate) fn keep(mut cells: Vec<Word>) {
    if cells.capacity() <= MOST_KEPT {
        cells.clear();
        _ = SPARE.try_with(move |spare| spare.set(cells));
    }
}
