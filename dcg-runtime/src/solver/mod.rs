//! Unification and goals over a [`Store`], with undoing.
//!
//! Every operation returns whether it held. One that fails may leave bindings behind, which
//! `Solver::undo` removes. Running out of steps is a failure too, so whoever sees one asks
//! `Solver::check` before trusting it.

mod arithmetic;
mod closure;
mod closure_error;
mod goal;
#[cfg(feature = "prolog")]
mod order;
mod pattern;
#[cfg(feature = "prolog")]
mod primitive;
mod saved;
#[cfg(feature = "prolog")]
mod text;
#[cfg(feature = "prolog")]
mod types;
mod unify;

pub use closure::{ClosureSet, Closures, Invocation, no_closures};
pub(crate) use saved::Moment;

use crate::error::Source;
use crate::input::Input;
use crate::limits::Exceeded;
use crate::term::{Store, Word};
use dcg_grammar::{Grammar, TerminalId, TokenValue};
use std::ops::Range;

/// Something that went wrong on the way to a parse, such as a division by zero. The search goes
/// on as if the goal held, and the fault is an error only if a whole parse has it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: String,
    /// The error of a closure.
    pub source: Option<Source>,
    /// What [`Solver::positions`] was when the goal was posted.
    pub positions: Range<usize>,
    /// The faults after this one, where the solver keeps them.
    pub later: Vec<Fault>,
}

#[derive(Clone)]
pub(crate) struct Solver<'i> {
    pub store: Store<'i>,
    pub grammar: &'i Grammar,
    closures: Closures<'i>,
    /// The text that offsets are of, where that is not the store's: before edits, or as generated.
    pub offset_text: Option<std::borrow::Cow<'i, [u8]>>,
    /// Work done. The owner may add its own, and reset it.
    pub steps: u64,
    /// The first fault.
    pub fault: Option<Box<Fault>>,
    /// For a solver that only replays a derivation: undoing does not remove those.
    pub keeps_later_faults: bool,
    /// The input that goals posted from now on belong to.
    pub positions: Range<usize>,
    /// Off only where the unifications are already known to succeed with it on.
    pub occurs_check: bool,
    /// Cells that were overwritten, with what they held.
    trail: Vec<(usize, Word)>,
    /// Cells from here on are newer than every mark, and need no trailing.
    boundary: usize,
    /// The terms that undoing leaves, since a saved result may hold them.
    kept: saved::Extent,
    /// The first cell of the record of every goal that has had to wait.
    records: Vec<usize>,
    /// Lists of goals whose variable has just been bound.
    woken: Vec<Word>,
    /// Scratch space in place of recursion.
    pairs: Vec<(Word, Word)>,
    words: Vec<Word>,
}

/// A state of a solver to return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    extent: saved::Extent,
    trail: usize,
    records: usize,
    boundary: usize,
    faulted: bool,
}

impl<'i> Solver<'i> {
    #[inline]
    pub fn new(grammar: &'i Grammar, closures: Closures<'i>, store: Store<'i>) -> Self {
        Self {
            store,
            grammar,
            closures,
            offset_text: None,
            steps: 0,
            fault: None,
            keeps_later_faults: false,
            positions: 0..0,
            occurs_check: true,
            trail: Vec::new(),
            boundary: 0,
            kept: saved::Extent::default(),
            records: Vec::new(),

            woken: Vec::new(),
            pairs: Vec::new(),
            words: Vec::new(),
        }
    }

    #[inline]
    pub fn mark(&mut self) -> Mark {
        let extent = self.extent();
        Mark {
            extent,
            trail: self.trail.len(),
            records: self.records.len(),
            boundary: std::mem::replace(&mut self.boundary, extent.cells),
            faulted: self.fault.is_some(),
        }
    }

    /// Returns to a mark, which stays good. Later marks do not.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        let heap = &mut self.store.heap;
        for (cell, old) in self.trail.drain(mark.trail..).rev() {
            heap.cells[cell] = old;
        }
        let (extent, kept) = (mark.extent, self.kept);
        heap.cells.truncate(extent.cells.max(kept.cells));
        heap.truncate_texts(extent.texts.max(kept.texts));
        (self.store.borrowed).truncate(extent.borrowed.max(kept.borrowed));
        self.records.truncate(mark.records);
        self.woken.clear();
        self.boundary = extent.cells;

        if !mark.faulted {
            self.fault = None;
        }
    }

    /// Returns to a mark for the last time, which spares trailing for it.
    #[inline]
    pub fn undo_and_release(&mut self, mark: Mark) {
        self.undo(mark);
        self.boundary = mark.boundary;
    }

    /// Gives up a mark and all later ones, and keeps what has been done since.
    pub fn release(&mut self, mark: Mark) {
        self.boundary = mark.boundary;
    }

    pub fn bytes_held(&self) -> usize {
        self.store.heap.bytes_held()
            + size_of_val(self.store.borrowed.as_slice())
            + size_of_val(self.trail.as_slice())
            + size_of_val(self.records.as_slice())
    }

    /// Tests the limits, given how many bytes the owner holds besides. Called every few thousand
    /// steps, it also grows large vectors ahead of need, so that a refusal is an error.
    pub fn check(&mut self, other_bytes: usize) -> Result<(), Exceeded> {
        let bounds = self.store.bounds;
        if self.is_exhausted() {
            return Err(Exceeded::Steps(bounds.steps));
        }
        if self.bytes_held() + other_bytes > bounds.memory {
            return Err(Exceeded::Memory(bounds.memory));
        }
        if self.store.heap.cells.len() > Word::MOST_CELLS {
            return Err(Exceeded::Allocation);
        }
        grow_ahead(&mut self.store.heap.cells)?;
        grow_ahead(&mut self.records)?;
        grow_ahead(&mut self.trail)
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.steps > self.store.bounds.steps
    }

    #[cold]
    pub fn record_fault(&mut self, message: impl FnOnce() -> String) {
        self.record_fault_from(None, message);
    }

    #[cold]
    fn record_fault_from(&mut self, source: Option<Source>, message: impl FnOnce() -> String) {
        let fault = || Fault {
            source,
            message: message(),
            positions: self.positions.clone(),
            later: Vec::new(),
        };
        match &mut self.fault {
            None => self.fault = Some(Box::new(fault())),
            Some(first) if self.keeps_later_faults => first.later.push(fault()),
            Some(_) => {}
        }
    }

    /// The value of a terminal that matched. A number that does not fit is a fault, and unbound.
    pub fn terminal_value(
        &mut self,
        input: &Input<'i>,
        terminal: TerminalId,
        matched: Range<usize>,
    ) -> Word {
        if let Some(value) = input.value(&mut self.store, terminal, matched.clone()) {
            return value;
        }
        let name = match input.value_kind(&input.grammar.terminals[terminal.index()]) {
            TokenValue::Float => "f64",
            _ => "i64",
        };
        self.positions = matched;
        self.record_fault(|| format!("this number does not fit in an `{name}`"));
        self.store.variable()
    }

    #[inline]
    fn overwrite(&mut self, cell: usize, value: Word) -> Word {
        let old = std::mem::replace(&mut self.store.heap.cells[cell], value);
        if cell < self.boundary.max(self.kept.cells) {
            self.trail.push((cell, old));
        }
        old
    }
}

/// Makes room in a large vector that is nearly full, where a plain push would abort on a refusal.
pub(crate) fn grow_ahead<T>(vector: &mut Vec<T>) -> Result<(), Exceeded> {
    const MARGIN: usize = 1 << 16;
    if vector.len() >= 8 * MARGIN {
        vector.try_reserve(MARGIN).or(Err(Exceeded::Allocation))?;
    }
    Ok(())
}
