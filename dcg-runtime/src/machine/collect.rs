//! Trying the other ways through a call as it returns, so that its choice points do not outlive it.
//!
//! A choice that cannot wait starts a *collector* on the call that it is in. When that call returns,
//! its result is set aside, and the search backtracks into the call. Mostly the other ways fail, the
//! result is taken up again, and the caller goes on with no choice left. If there is a second result,
//! that goes on, the first waits as its rival, and the caller's call collects in its turn.
//!
//! This only changes the order in which ways are tried. Each is still tried once.

use super::{Halt, Machine, Outcome};

#[derive(Clone, Copy)]
pub(super) struct Collector {
    /// The height of the stack when the call returns.
    pub height: usize,
    /// The oldest choice point in the call. It holds the results.
    pub choice: usize,
}

impl Machine<'_> {
    /// Makes the next choice point collect for the call that returns at `height`, unless one does.
    pub(super) fn start_collecting(&mut self, height: usize) {
        let choice = self.state.choices.len();
        self.add_collector(Collector { height, choice });
    }

    fn add_collector(&mut self, collector: Collector) {
        let state = &mut *self.state;
        let outer = state.collectors.last().map_or(0, |outer| outer.height);
        if collector.height > outer.max(state.bottom) {
            state.collectors.push(collector);
        }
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
        let Some(first) = self.state.choices[collector.choice].ways.result else {
            let result = self.save_since_choice(collector.choice, outcome);
            self.state.choices[collector.choice].ways.result = Some(result);
            return Ok(false);
        };
        let header = self.state.stack.top();
        let is_tied =
            self.state.saved[first].at == outcome.at && self.settle_tie(collector, outcome)?;
        if !is_tied {
            let state = &mut *self.state;
            let ways = &mut state.choices[collector.choice].ways;
            state.saved[first].next = ways.rivals;
            (ways.result, ways.rivals) = (None, Some(first));
        }
        self.state.collectors.pop();
        self.add_collector(Collector {
            height: height - self.interpreter().frame_size(header),
            ..collector
        });
        Ok(!is_tied)
    }
}
