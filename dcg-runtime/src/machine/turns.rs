//! The stretches of input that wording an error need not read.
//!
//! Leaving whole turns out of a loop leaves the same rules open. So a search that has failed is
//! run again, to note the turns on its way to the failure, and the chart reads the input without
//! them. The first turn of each loop stays, and so does all that is near the failure.

use super::search::Stop;
use super::{Machine, Outcome};
use dcg_grammar::vectors::Consume;
use std::ops::Range;

/// After this many turns that cannot be joined to the start of their run, another run starts.
const MOST_UNJOINED: u32 = 4;

pub(super) struct Turns {
    /// In order of end.
    runs: Vec<Run>,
    /// No turn that ends past this is left out.
    horizon: usize,
}

/// Turns of one loop, one after another.
struct Run {
    function: u32,
    /// The turns to leave out. They start after the first.
    omitted: Range<usize>,
    end: usize,
    /// The turns from the end of `omitted` to `end`.
    unjoined: u32,
}

/// Whether what follows `end` would be split into the same terminals if it followed `start`.
fn can_join(bytes: &[u8], start: usize, end: usize) -> bool {
    let class = |at: usize| match bytes.get(at.wrapping_sub(1)) {
        Some(b'\t' | b' ') => b' ',
        Some(byte) if byte.is_ascii_digit() => b'0',
        Some(byte) if byte.is_ascii_alphabetic() || *byte > 0x7f => b'a',
        byte => byte.copied().unwrap_or(0),
    };
    class(start) == class(end)
}

impl Turns {
    fn add(&mut self, bytes: &[u8], function: u32, turn: Range<usize>) {
        if turn.end > self.horizon {
            return;
        }
        let mut outer = self.runs.len();
        if self.runs.last().is_some_and(|last| last.end > turn.start) {
            outer = self.runs.partition_point(|run| run.end <= turn.start);
        }
        match self.runs[..outer].last_mut() {
            Some(run)
                if run.function == function
                    && run.end == turn.start
                    && run.unjoined < MOST_UNJOINED =>
            {
                (run.end, run.unjoined) = (turn.end, run.unjoined + 1);
                if can_join(bytes, run.omitted.start, turn.end) {
                    (run.omitted.end, run.unjoined) = (turn.end, 0);
                }
                self.runs.truncate(outer);
            }
            _ => self.runs.push(Run {
                function,
                omitted: turn.end..turn.end,
                end: turn.end,
                unjoined: 0,
            }),
        }
    }

    pub fn go_back(&mut self, position: usize) {
        while self.runs.pop_if(|run| run.omitted.end > position).is_some() {}
        if let Some(last) = self.runs.last_mut().filter(|last| last.end > position) {
            last.end = last.omitted.end;
        }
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
            turns.add(
                if self.solver.grammar.input.is_split() {
                    &[]
                } else {
                    self.bytes
                },
                function,
                turn,
            );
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
        let omitted = runs.iter().map(|run| run.omitted.clone());
        omitted.filter_vec(|run| !run.is_empty())
    }
}
