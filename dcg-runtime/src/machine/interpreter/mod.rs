//! A plan as data, for grammars that have no generated code: loaded ones, large ones and prefixes.
//!
//! `assemble` lays the plan out as one row of instructions, and `execute` runs them on the same
//! machine as generated code. Every frame is on the machine's stack.
//!
//! Every function is `#[inline]`, so that only a program that interprets a plan compiles it.

mod assemble;
mod execute;
mod read;

use super::{Frame, Machine, Outcome, Program};
use crate::term::Word;
use dcg_grammar::rows::Run;
use dcg_grammar::{Comparison, GoalId, SkipId, TerminalId};
use dcg_plan::{Dispatch, FunctionId, Plan, ProbeState, Subquery};

pub(crate) struct Interpreter {
    plan: Plan,
    code: Vec<Instruction>,
    /// Each is a constant, or a variable that stands for the register of that number.
    operands: Vec<Word>,
    completions: Vec<(u32, u32)>,
    branches: Vec<Branch>,
    /// For each branch on bytes, and each byte: where its only arm starts, or else 0.
    shortcuts: Vec<u32>,
    labels: Vec<Label>,
    scanners: Vec<read::Scanner>,
    skips: Vec<read::Skips>,
    registers: usize,
    calls_per_position: u64,
}

/// The first labels are the starts of the functions.
#[derive(Clone, Default)]
struct Label {
    next: usize,
    /// The registers in its frame, as operands.
    live: Run,
    after: After,
}

/// What a label comes after.
#[derive(Clone, Default)]
enum After {
    #[default]
    Nothing,
    Fork(usize),
    Call {
        function: FunctionId,
        outputs: Run,
        subquery: Option<Subquery>,
        callee: Option<u32>,
    },
}

/// A `u32` is a register, a `Word` an operand, and a `Run` some operands.
#[derive(Clone, Copy)]
enum Instruction {
    /// The terminal's value goes in the register, if there is one.
    Scan(TerminalId, Option<u32>),
    /// A literal of one byte, and what is skipped after it.
    Byte(u8, Option<SkipId>),
    Test(TerminalId, bool),
    Build(Word, Run, u32),
    Int(i64, u32),
    Float(u64, u32),
    Fresh(u32),
    Unify(Word, Word),
    /// With the functor, and the first register for its arguments.
    Open(Word, Word, u32),
    Goal(GoalId, Run, Option<u32>),
    Compare(GoalId, Comparison, [Word; 2]),
    SpanStart(u32),
    SpanEnd(Word, u32),
    Gap(Option<SkipId>, Option<Word>),
    /// With a bit for each ASCII byte.
    Run([u64; 2]),
    Append([u32; 2], Word, u32),
    /// A `Build`, and an `Append` of that term.
    AppendNew([u32; 2], Word, Run, u32),
    /// With the label to return to.
    Call {
        label: u32,
        inputs: Run,
        completed: Run,
    },
    Jump {
        function: FunctionId,
        ends_turn: Option<dcg_grammar::NonterminalId>,
        inputs: Run,
        completed: Run,
    },
    Return {
        outputs: Run,
        completed: Run,
    },
    /// With where its `shortcuts` start.
    Branch(usize, usize),
    Fail,
}

struct Branch {
    table: Table,
    /// The first instruction of each arm, and how many of them are guards.
    arms: Vec<(usize, usize)>,
    probe: Vec<(Table, ProbeState)>,
    label: u32,
    is_in_order: bool,
}

/// A dispatch, ready for look-up.
struct Table {
    dispatch: Dispatch,
    /// The case of each small symbol; past the last case for none.
    direct: Box<[u16]>,
    /// The ranges of the other symbols in order, each with its case.
    ranges: Vec<(u32, u32, usize)>,
}

impl Program for Interpreter {
    #[inline]
    fn resume(&self, machine: &mut Machine<'_>, label: u32, outcome: Outcome) -> Outcome {
        let mut registers = std::mem::take(&mut machine.registers);
        registers.resize(self.registers, Word::NIL);
        let outcome = self.execute(machine, &mut registers, label, outcome);
        machine.registers = registers;
        outcome
    }

    #[inline]
    fn skip(&self, machine: &mut Machine<'_>, at: usize) -> usize {
        self.skipped(machine, self.plan.grammar.default_skip, at)
    }

    #[inline]
    fn frame(&self, label: u32) -> Frame {
        let label = &self.labels[label as usize];
        match label.after {
            After::Call { callee, .. } => Frame(label.live.len() as u32, callee),
            _ => Frame(label.live.len() as u32, None),
        }
    }

    #[inline]
    fn start(&self, machine: &mut Machine<'_>) -> Outcome {
        let (function, inputs) = &self.plan.entries[machine.problem.entry_index];
        machine.call_entry(self, function.0, inputs, self.plan.shares)
    }

    #[inline]
    fn calls_per_position(&self) -> u64 {
        self.calls_per_position
    }
}
