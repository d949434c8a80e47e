//! Keeps a query within its steps and its memory.
//!
//! Work is counted everywhere, but memory is surveyed only every few thousand steps. The survey also
//! makes room for what the steps before the next can add, so that a refused allocation is an error
//! and not an abort.

use crate::limits::{Bounds, Exceeded};
use crate::thresholds::Threshold;
use foldhash::HashMap;
use std::collections::{BinaryHeap, TryReserveError};
use std::hash::Hash;

/// The steps between two surveys. No step adds more than one element to a vector.
const INTERVAL: usize = 4096;
/// Below this many elements, a collection is left to grow by itself.
const LARGE: usize = 16 * INTERVAL;
/// Ids have 32 bits.
const MOST_ELEMENTS: usize = u32::MAX as usize / 2;

/// Something whose collections grow with the input, and count against the memory limit.
pub(crate) trait Held {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded>;

    fn bytes(&mut self) -> Result<usize, Exceeded> {
        let mut growth = Growth { bytes: 0 };
        self.survey(&mut growth).map(|()| growth.bytes)
    }
}

impl<T> Held for Vec<T> {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(self)
    }
}

impl<A: Held, B: Held> Held for (&mut A, &mut B) {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        self.0.survey(growth)?;
        self.1.survey(growth)
    }
}

/// Adds up the size of collections, and reserves room in the large ones.
pub(crate) struct Growth {
    bytes: usize,
}

impl Growth {
    /// Counts a collection, and says how much room to reserve in it.
    pub fn room(&mut self, length: usize, element: usize) -> Result<usize, Exceeded> {
        self.bytes += length * element;
        match length {
            ..LARGE => Ok(0),
            LARGE..=MOST_ELEMENTS => Ok(length / 8),
            _ => Err(Exceeded::Allocation),
        }
    }

    pub fn add(&mut self, bytes: usize) {
        self.bytes += bytes;
    }

    pub fn vector<T>(&mut self, vector: &mut Vec<T>) -> Result<(), Exceeded> {
        reserved(vector.try_reserve(self.room(vector.len(), size_of::<T>())?))
    }

    pub fn heap<T: Ord>(&mut self, heap: &mut BinaryHeap<T>) -> Result<(), Exceeded> {
        reserved(heap.try_reserve(self.room(heap.len(), size_of::<T>())?))
    }

    /// A hash table is about half full.
    pub fn map<K: Hash + Eq, V>(&mut self, map: &mut HashMap<K, V>) -> Result<(), Exceeded> {
        reserved(map.try_reserve(self.room(map.len(), 2 * size_of::<(K, V)>())?))
    }
}

fn reserved(outcome: Result<(), TryReserveError>) -> Result<(), Exceeded> {
    outcome.or(Err(Exceeded::Allocation))
}

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    bounds: Bounds,
    spent: u64,
    next_survey: u64,
    /// The bytes of the automaton kept from earlier queries, which do not count against this one.
    inherited: usize,
}

impl Budget {
    pub fn new(bounds: Bounds, inherited: usize) -> Self {
        Self {
            bounds,
            spent: 0,
            next_survey: bounds.steps.min(INTERVAL as u64),
            inherited,
        }
    }

    /// This budget, for surveys that no longer include the automaton kept from earlier queries.
    pub fn without_inheritance(&self) -> Self {
        Self {
            inherited: 0,
            ..*self
        }
    }

    /// Resets the count of steps, since each answer has the limit to itself.
    pub fn renew(&mut self) {
        *self = Self::new(self.bounds, self.inherited);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    #[inline]
    pub fn threshold(&self, threshold: Threshold) -> usize {
        self.bounds.threshold(threshold)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    fn is_due(&self) -> bool {
        self.spent > self.next_survey
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.spent > self.bounds.steps
    }

    /// Spends a step, and surveys what the query holds if that is due.
    #[inline]
    pub fn tick(&mut self, held: &mut impl Held) -> Result<(), Exceeded> {
        self.spent += 1;
        if self.is_due() {
            self.survey(held)
        } else {
            Ok(())
        }
    }

    /// As [`Budget::tick`], for a caller that can reach only a part of what the query holds. It checks
    /// the limits against that part, and leaves the full survey due.
    #[inline]
    pub fn tick_part(&mut self, part: &mut impl Held) -> Result<(), Exceeded> {
        self.spent += 1;
        if self.is_due() {
            self.clone().survey(part)
        } else {
            Ok(())
        }
    }

    /// Checks both limits.
    #[cold]
    pub fn survey(&mut self, held: &mut impl Held) -> Result<(), Exceeded> {
        if self.is_exhausted() {
            return Err(Exceeded::Steps(self.bounds.steps));
        }
        if held.bytes()?.saturating_sub(self.inherited) > self.bounds.memory {
            return Err(Exceeded::Memory(self.bounds.memory));
        }
        self.next_survey = self.bounds.steps.min(self.spent + INTERVAL as u64);
        Ok(())
    }
}
