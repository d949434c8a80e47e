//! What a search needs of a grammar's program, and the form that generated code gives it in.

use super::{Machine, Outcome};
use crate::term::Word;

/// The functions of one plan, ready to run.
pub trait Program: Sync {
    /// Calls the entry of the machine's problem.
    fn start(&self, machine: &mut Machine<'_>) -> Outcome;
    /// Goes on from a suspension, with a callee's outcome, or a position and the arm chosen.
    fn resume(&self, machine: &mut Machine<'_>, label: u32, outcome: Outcome) -> Outcome;
    /// Passes over all that the `skip` declarations match.
    fn skip(&self, machine: &mut Machine<'_>, at: usize) -> usize;
    fn frame(&self, label: u32) -> Frame;

    /// The most calls for each position that still count as linear work.
    fn calls_per_position(&self) -> u64;
}

/// The number of live values under a label. Then, where the label follows a call that the
/// memoising engine could answer, the callee's nonterminal.
#[derive(Clone, Copy)]
pub struct Frame(pub u32, pub Option<u32>);

pub type Resume = fn(&mut Machine<'_>, usize, Word) -> Outcome;

/// The generated program of one grammar. See [`Program`] for its parts.
pub struct Code {
    pub labels: &'static [(Resume, Frame)],
    /// For each entry, the label of a function that returns its answer, and which arguments that takes.
    pub entries: &'static [(u32, &'static [usize])],
    pub skip: fn(&mut Machine<'_>, usize) -> usize,
    pub calls_per_position: u64,
    /// Whether an answer can hold one subterm twice.
    pub shares: bool,
}

impl Program for Code {
    fn resume(&self, machine: &mut Machine<'_>, label: u32, outcome: Outcome) -> Outcome {
        self.labels[label as usize].0(machine, outcome.at, outcome.value)
    }

    fn skip(&self, machine: &mut Machine<'_>, at: usize) -> usize {
        (self.skip)(machine, at)
    }

    fn frame(&self, label: u32) -> Frame {
        self.labels[label as usize].1
    }

    fn start(&self, machine: &mut Machine<'_>) -> Outcome {
        let (label, inputs) = self.entries[machine.problem.entry_index];
        machine.call_entry(self, label, inputs, self.shares)
    }

    fn calls_per_position(&self) -> u64 {
        self.calls_per_position
    }
}
