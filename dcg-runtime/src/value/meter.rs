//! Keeps a conversion within the memory limit, without measuring its term first.
//!
//! Measuring is a walk of its own over the whole term, and only a term with shared parts can be much larger
//! than its store. So a conversion counts what it has made, and the term is measured only once that
//! is more than the store could hold without sharing.

use super::Term;
use super::size::{self, Form};
use super::types::Shape;
use crate::error::Error;
use crate::term::{Kind, Store, Word};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const NODE_BYTES: usize = Form::Converted as usize;

pub(super) struct Meter {
    /// The outermost term of the conversion.
    root: Word,
    /// The bytes that may yet be made before it is measured. Only one thread uses this, but a
    /// [`Term`] has to be `Sync`.
    left: AtomicUsize,
    is_measured: AtomicBool,
}

impl Meter {
    /// `None` inside another conversion, and where the term can have no shared parts.
    #[inline]
    pub fn of_outermost(term: &Term<'_, '_>) -> Option<Self> {
        let store = term.store;
        (term.nesting.is_outside() && store.shares && term.word.arity() > 0).then(|| {
            let nodes = store.heap.cells.len().saturating_mul(NODE_BYTES);
            let unshared = nodes.saturating_add(store.source.len());
            let allowed = store.bounds.memory.saturating_sub(NODE_BYTES);
            Self {
                root: term.word,
                left: AtomicUsize::new(unshared.min(allowed)),
                is_measured: AtomicBool::new(false),
            }
        })
    }

    /// That the term is too large comes before any other error, wherever the conversion stopped.
    #[cold]
    pub fn first_error(meter: Option<&Self>, store: &Store<'_>, error: Error) -> Error {
        (meter.and_then(|meter| meter.measure(store).err())).unwrap_or(error)
    }

    #[inline]
    fn spend(&self, store: &Store<'_>, bytes: usize) -> Result<(), Error> {
        match self.left.load(Relaxed).checked_sub(bytes) {
            Some(left) => self.left.store(left, Relaxed),
            None => self.measure(store)?,
        }
        Ok(())
    }

    /// Checks the whole term, unless that has been done.
    #[cold]
    fn measure(&self, store: &Store<'_>) -> Result<(), Error> {
        if !self.is_measured.load(Relaxed) {
            size::check(store, self.root, Form::Converted)?;
            self.is_measured.store(true, Relaxed);
        }
        self.left.store(usize::MAX, Relaxed);
        Ok(())
    }
}

impl Term<'_, '_> {
    /// Counts the text or the arguments of a term that is about to be converted to this shape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn count(&mut self, shape: &Shape) -> Result<(), Error> {
        let Some(meter) = self.meter else {
            return Ok(());
        };
        if shape.is_hand_written() {
            // What that makes cannot be counted.
            self.meter = None;
            return meter.measure(self.store);
        }
        let mut bytes = 0;
        if shape.may_nest() {
            bytes += self.word.arity() * NODE_BYTES;
        }
        if shape.takes_text() {
            bytes += match self.word.kind() {
                Kind::Slice => self.word.slice_range().len(),
                _ => self.as_bytes().map_or(0, <[u8]>::len),
            };
        }
        match shape.may_nest() || shape.takes_text() {
            true => meter.spend(self.store, bytes),
            false => Ok(()),
        }
    }

    /// Counts the cells of a list past its first.
    #[inline]
    pub(super) fn count_tail(self, length: usize) -> Result<(), Error> {
        let bytes = length.saturating_sub(1).saturating_mul(2 * NODE_BYTES);
        (self.meter).map_or(Ok(()), |meter| meter.spend(self.store, bytes))
    }
}
