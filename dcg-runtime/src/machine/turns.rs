//! The stretches of input that wording an error need not read.
//!
//! Leaving whole turns out of a loop leaves the same rules open. So a search that has failed is
//! run again, to note the turns on its way to the failure, and the chart reads the input without
//! them. The first turn of each loop stays, and so does all that is near the failure.

use super::search::Stop;
use super::{Machine, Outcome};
use std::ops::Range;

pub(super) struct Turns {
    /// For each run of turns, its function and the positions of all but its first. In order of end.
    runs: Vec<(u32, Range<usize>)>,
    /// No turn that ends past this is left out.
    horizon: usize,
}

impl Turns {
    fn add(&mut self, function: u32, turn: Range<usize>) {
        if turn.end > self.horizon {
            return;
        }
        let mut outer = self.runs.len();
        if self.runs.last().is_some_and(|last| last.1.end > turn.start) {
            outer = self.runs.partition_point(|run| run.1.end <= turn.start);
        }
        match self.runs[..outer].last_mut() {
            Some((own, run)) if *own == function && run.end == turn.start => {
                run.end = turn.end;
                self.runs.truncate(outer);
            }
            _ => self.runs.push((function, turn.end..turn.end)),
        }
    }

    pub fn go_back(&mut self, position: usize) {
        while self.runs.pop_if(|run| run.1.end > position).is_some() {}
    }
}

impl Machine<'_> {
    /// Notes that a loop has gone from `start` to `at`.
    #[inline]
    pub fn end_turn(&mut self, function: u32, start: dcg_grammar::Word, at: usize) {
        if self.turns.is_some() {
            self.record_turn(function, start.0 as usize..at);
        }
    }

    #[inline(never)]
    fn record_turn(&mut self, function: u32, turn: Range<usize>) {
        if let Some(turns) = &mut self.turns {
            turns.add(function, turn);
        }
    }

    /// The turns that can be left out on the way to a failure, in order. They end before `horizon`.
    pub(crate) fn turns_before(&mut self, horizon: usize) -> Vec<Range<usize>> {
        self.turns = Some(Box::new(Turns {
            runs: Vec::new(),
            horizon,
        }));
        let mut outcome = self.start();
        // Choices are made here, since backtracking from the failure would forget the way to it.
        loop {
            let floor = self
                .subqueries
                .first()
                .map_or(self.choices.len(), |oldest| oldest.choices);
            outcome = match self.run(outcome, floor, true) {
                Stop::OutOfFuel(next) if self.checkpoint().is_ok() => next,
                Stop::OutOfFuel(_) => break,
                Stop::Forked(fork) => self.branch(fork),
                Stop::Returned(returned) => Outcome::failed(returned.at),
                Stop::Exhausted if self.furthest_failure > horizon || self.choices.is_empty() => {
                    break;
                }
                Stop::Exhausted => self.backtrack(),
            };
        }
        let runs = self.turns.take().map_or(Vec::new(), |turns| turns.runs);
        runs.into_iter()
            .map(|run| run.1)
            .filter(|run| !run.is_empty())
            .collect()
    }
}
