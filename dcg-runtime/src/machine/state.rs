//! What a search holds once it has suspended. Each thread keeps its last one, so that a short input
//! allocates none of it.

use super::Outcome;
use super::choice::Choice;
use super::collect::Collector;
use super::saved::Saved;
use super::stack::Stack;
use super::subquery::Subquery;
use super::table::Table;
use super::tape::Tape;
use crate::limits::Exceeded;
use crate::solver::grow_ahead;
use crate::term::Word;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};

/// A state that has held more bytes than this is freed, not kept.
const MOST_KEPT: usize = 1 << 18;

/// Why a function has just suspended.
#[derive(Clone, Copy)]
pub(super) enum Suspension {
    /// To go on at this position, with these arms by bit if it is at a branch.
    Fork(usize, u64),
    /// It has returned, and left a choice point.
    Return(Outcome),
}

impl Default for Suspension {
    fn default() -> Self {
        Self::Fork(0, 0)
    }
}

#[derive(Default)]
pub(super) struct State {
    pub stack: Stack,
    /// Frames on their way to the stack, innermost first.
    pub spilled: Vec<Word>,
    pub suspended: Suspension,
    pub choices: Vec<Choice>,
    pub collectors: Vec<Collector>,
    pub saved: Saved,
    pub table: Table,
    pub subqueries: Vec<Subquery>,
    pub tape: Tape,
    /// The height of the stack at which this search, or the one for a `skip` rule, has its answer.
    pub bottom: usize,
    /// How many of the subqueries are older than that search.
    pub outer_subqueries: usize,
    /// The input that the chart has read to settle ties.
    pub charted: usize,
    /// A function's results after the second.
    pub other_results: Vec<Word>,
    /// The registers of interpreted code.
    pub registers: Vec<Word>,
    /// The most bytes that it has been seen to hold; `None` until the search first needs it.
    pub peak: Option<usize>,
}

impl State {
    /// The height at which a return has to go through the search loop.
    #[inline]
    pub fn floor(&self) -> usize {
        let collecting = self
            .collectors
            .last()
            .map_or(0, |collector| collector.height);
        self.bottom.max(collecting).max(self.table.open_height())
    }

    pub fn bytes_held(&mut self) -> usize {
        let bytes = self.stack.bytes_held()
            + size_of_val(self.choices.as_slice())
            + size_of_val(self.subqueries.as_slice())
            + self.saved.bytes_held()
            + self.table.bytes_held()
            + self.tape.bytes_held();
        self.peak = self.peak.max(Some(bytes));
        bytes
    }

    pub fn grow_ahead(&mut self) -> Result<(), Exceeded> {
        self.stack.grow_ahead()?;
        self.tape.grow_ahead()?;
        self.saved.grow_ahead()?;
        grow_ahead(&mut self.choices)?;
        grow_ahead(&mut self.subqueries)
    }

    /// Says whether it is small enough to keep.
    #[inline(never)]
    fn clear(&mut self) -> bool {
        self.bytes_held();
        self.stack.clear();
        self.choices.clear();
        self.collectors.clear();
        self.saved.clear();
        self.table.clear();
        self.subqueries.clear();
        self.tape.clear();
        self.spilled.clear();
        (self.bottom, self.outer_subqueries, self.charted) = (0, 0, 0);
        self.peak.take() <= Some(MOST_KEPT)
    }
}

thread_local! {
    static SPARE: Cell<Option<Box<State>>> = const { Cell::new(None) };
}

/// A state that goes back to the thread when it is dropped.
pub(super) struct Pooled(Option<Box<State>>);

impl Pooled {
    #[inline]
    pub fn take() -> Self {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        Self(Some(spare.unwrap_or_else(Self::fresh)))
    }

    #[cold]
    fn fresh() -> Box<State> {
        Box::default()
    }
}

impl Drop for Pooled {
    #[inline]
    fn drop(&mut self) {
        if let Some(mut state) = self.0.take()
            && (state.peak.is_none() || state.clear())
        {
            _ = SPARE.try_with(|spare| spare.set(Some(state)));
        }
    }
}

impl Deref for Pooled {
    type Target = State;

    #[inline(always)]
    fn deref(&self) -> &State {
        self.0.as_ref().expect("only dropping takes the state")
    }
}

impl DerefMut for Pooled {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut State {
        self.0.as_mut().expect("only dropping takes the state")
    }
}
