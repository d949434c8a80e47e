//! What the engines report while a query is profiled; out, the counts for each nonterminal.
//!
//! An engine says whenever it turns to a nonterminal, and how many steps it has taken by then. The
//! steps until the next such report are that nonterminal's.

use dcg_grammar::NonterminalId;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy)]
pub(crate) enum Worker {
    Backtrack,
    Memo,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub steps: u64,
    pub calls: u64,
    /// The units of input that its terminals matched after some terminal already had.
    pub reread: u64,
    /// By [`Worker`].
    pub has_run: [bool; 2],
}

/// The engines share one, through the problem.
pub(crate) struct Tally(Mutex<Ledger>);

pub(crate) struct Ledger {
    /// By nonterminal. What the paper's program adds to a grammar counts toward the entry.
    pub counts: Vec<Counts>,
    entry: NonterminalId,
    /// For each engine that is at work: its nonterminal, and its steps at the last report.
    current: [Option<(usize, u64)>; 2],
    is_read: Vec<bool>,
}

impl Tally {
    pub fn new(nonterminals: usize, entry: NonterminalId) -> Self {
        Self(Mutex::new(Ledger {
            counts: vec![Counts::default(); nonterminals],
            entry,
            current: [None; 2],
            is_read: Vec::new(),
        }))
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Ledger {
    fn row(&self, nonterminal: NonterminalId) -> usize {
        match nonterminal.index() {
            index if index < self.counts.len() => index,
            _ => self.entry.index(),
        }
    }

    pub fn turn_to(&mut self, worker: Worker, nonterminal: NonterminalId, steps: u64) {
        let row = self.row(nonterminal);
        let (last, before) =
            (self.current[worker as usize].replace((row, steps))).unwrap_or((row, 0));
        self.counts[last].steps += steps.saturating_sub(before);
        self.counts[row].has_run[worker as usize] = true;
    }

    /// Ends one run of an engine. The next counts its steps from 0 again.
    pub fn stop(&mut self, worker: Worker, steps: u64) {
        if let Some((last, before)) = self.current[worker as usize].take() {
            self.counts[last].steps += steps.saturating_sub(before);
        }
    }

    pub fn call(&mut self, worker: Worker, nonterminal: NonterminalId) {
        let row = self.row(nonterminal);
        self.counts[row].calls += 1;
        self.counts[row].has_run[worker as usize] = true;
    }

    /// A terminal of the engine's current nonterminal has matched these positions.
    pub fn read(&mut self, worker: Worker, positions: Range<usize>) {
        let Some((row, _)) = self.current[worker as usize] else {
            return;
        };
        (self.is_read).resize(self.is_read.len().max(positions.end), false);
        for is_read in self.is_read.get_mut(positions).unwrap_or_default() {
            self.counts[row].reread += u64::from(std::mem::replace(is_read, true));
        }
    }
}
