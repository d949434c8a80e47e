//! Each instruction of a profiled search in; out, reports to the tally.

use super::Interpreter;
use crate::machine::Machine;
use crate::tally::Worker;

impl Interpreter {
    /// Reports that the instruction `next` is about to run at `at`. The one before it ran at `before`.
    pub(super) fn count(&self, m: &Machine<'_>, next: usize, before: usize, at: usize) {
        let Some(tally) = m.problem.tally.filter(|_| !m.is_tracing()) else {
            return;
        };
        let starts = &self.labels[..self.program.functions.len()];
        let index = starts.partition_point(|start| start.next <= next) - 1;
        let (function, mut ledger) = (&self.program.functions[index], tally.ledger());
        ledger.read(Worker::Backtrack, before..at.min(m.last_end));
        ledger.turn_to(Worker::Backtrack, function.written, m.steps());
        if starts[index].next == next && function.nonterminal == function.written {
            ledger.call(Worker::Backtrack, function.written);
        }
    }
}

impl Machine<'_> {
    /// The steps so far, with those since the limits were last tested.
    pub(crate) fn steps(&self) -> u64 {
        self.solver.steps + self.granted.abs_diff(self.fuel)
    }
}
