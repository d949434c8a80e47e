//! What lets a result outlive backtracking: terms that are not cut back, and bindings to make again.

use super::{Mark, Solver};
use crate::term::Word;

/// How far the trail and the waiting goals had got. Unlike a [`Mark`], it cannot be returned to.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    trail: usize,
    records: usize,
}

/// How many cells, borrowed texts and owned texts there are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub cells: usize,
    pub borrowed: usize,
    pub texts: usize,
}

impl Mark {
    pub fn moment(&self) -> Moment {
        Moment {
            trail: self.trail,
            records: self.records,
        }
    }
}

impl Solver<'_> {
    #[inline]
    pub(super) fn extent(&self) -> Extent {
        let heap = &self.store.heap;
        Extent {
            cells: heap.cells.len(),
            borrowed: self.store.borrowed.len(),
            texts: heap.extra.as_ref().map_or(0, |extra| extra.texts.len()),
        }
    }

    pub fn moment(&self) -> Moment {
        Moment {
            trail: self.trail.len(),
            records: self.records.len(),
        }
    }

    /// Keeps every term so far, whatever is undone. Binding one of their variables is then trailed.
    pub fn keep_terms(&mut self) {
        self.kept = self.extent();
    }

    /// Ends [`keep_terms`](Self::keep_terms). There must be no mark left to return to.
    pub fn release_terms(&mut self) {
        self.kept = Extent::default();
        self.trail.clear();
    }

    /// Adds to `out` what undoing would take back: the number of cells, each cell with its value, and
    /// the goals that have had to wait.
    pub fn changes_since(&self, since: Moment, out: &mut Vec<Word>) {
        let (trail, records) = (&self.trail[since.trail..], &self.records[since.records..]);
        if trail.is_empty() && records.is_empty() {
            return;
        }
        let number = |number: usize| Word(number as u64);
        out.push(number(trail.len()));
        out.extend(
            (trail.iter()).flat_map(|&(cell, _)| [number(cell), self.store.heap.cells[cell]]),
        );
        out.extend(records.iter().copied().map(number));
    }

    /// Makes the changes that [`changes_since`](Self::changes_since) gave.
    pub fn redo(&mut self, changes: &[Word]) {
        let Some((count, rest)) = changes.split_first() else {
            return;
        };
        let (cells, records) = rest.split_at(2 * count.0 as usize);
        for &[cell, value] in cells.as_chunks().0 {
            self.overwrite(cell.0 as usize, value);
        }
        self.records
            .extend(records.iter().map(|record| record.0 as usize));
    }

    /// Fills the last cell of a list that a loop is building. No saved result holds an unfinished list,
    /// so only a mark makes it need trailing.
    #[inline]
    pub fn set_list_end(&mut self, cell: usize, rest: Word) {
        if cell < self.boundary {
            self.overwrite_seldom(cell, rest);
        } else {
            self.store.heap.cells[cell] = rest;
        }
    }

    #[cold]
    fn overwrite_seldom(&mut self, cell: usize, value: Word) {
        self.overwrite(cell, value);
    }
}
