//! Trying the other ways through a call as it returns, so that its choice points do not outlive it.
//!
//! A choice that cannot wait starts a *collector* on the call that it is in. When that call returns,
//! its result is set aside, and the search backtracks into the call. Mostly the other ways fail, the
//! result is taken up again, and the caller goes on with no choice left. If there are more results,
//! they become rivals, each of which goes on in turn, and it is the caller's call that collects.
//!
//! This only changes the order in which ways are tried. Each is still tried once.

use super::choice::Ways;
use super::{Halt, Machine, Outcome};
use crate::thresholds::Threshold;

#[derive(Clone, Copy)]
pub(super) struct Collector {
    /// The height of the stack when the call returns.
    pub height: usize,
    /// The oldest choice point in the call. It holds the results.
    pub choice: usize,
}

impl Machine<'_> {
    /// Makes a choice point collect for the call that returns at `height`. False where another does,
    /// or the call is the whole search.
    pub(super) fn start_collecting(&mut self, height: usize, choice: usize) -> bool {
        let state = &mut *self.state;
        let outer = state.collectors.last().map_or(0, |outer| outer.height);
        let is_needed = height > outer.max(state.bottom);
        state
            .collectors
            .extend(is_needed.then_some(Collector { height, choice }));
        is_needed
    }

    /// Drops the collectors of the choice points from this one on.
    pub(super) fn stop_collecting_from(&mut self, choice: usize) {
        let collectors = &mut self.state.collectors;
        while collectors
            .pop_if(|collector| collector.choice >= choice)
            .is_some()
        {}
    }

    /// Says whether a call that has just returned goes on to its caller now.
    pub(super) fn collect(&mut self, outcome: Outcome) -> Result<bool, Halt> {
        let height = self.state.stack.height();
        let Some(&collector) = (self.state.collectors.last()).filter(|own| own.height == height)
        else {
            return Ok(true);
        };
        let mut ways = self.state.choices[collector.choice].ways;
        let (mut results, mut is_tied) = (0, false);
        for result in self.state.saved.list(ways.results) {
            results += 1;
            is_tied |= self.state.saved[result].at == outcome.at;
        }
        if is_tied && self.settle_tie(collector, outcome)? {
            return Ok(false);
        }
        let is_full = results >= self.solver.store.bounds.threshold(Threshold::MostCollected);
        if is_full {
            self.collect_in_caller(&mut ways);
        } else {
            let result = self.save_since_choice(collector.choice, outcome);
            self.state.saved[result].next = ways.results.replace(result);
        }
        self.state.choices[collector.choice].ways = ways;
        Ok(is_full)
    }

    /// Makes rivals of the results of the newest collector, whose ways these are, and moves it to the
    /// call of their caller.
    pub(super) fn collect_in_caller(&mut self, ways: &mut Ways) {
        let collector = self
            .state
            .collectors
            .pop()
            .expect("results have a collector");
        while let Some(result) = ways.results {
            let rivals = ways.rivals.replace(result);
            ways.results = std::mem::replace(&mut self.state.saved[result].next, rivals);
        }
        let caller = self.state.stack.top_at(collector.height);
        let height = collector.height - self.interpreter().frame_size(caller);
        self.start_collecting(height, collector.choice);
    }
}
