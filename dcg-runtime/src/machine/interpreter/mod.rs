//! A plan as data. It finishes the calls that generated code has suspended, and runs all of a
//! grammar that has no generated code: a loaded one, a large one, or that of a prefix.
//!
//! `assemble` lays the plan out as one row of instructions, and `execute` runs them. Every frame is on
//! the machine's stack.

mod assemble;
mod count;
mod execute;
mod read;

use super::stack::{Header, Order};
use super::{Machine, Outcome};
use crate::term::Word;
use dcg_grammar::rows::Run;
use dcg_grammar::{Comparison, GoalId, NonterminalId, SkipId, TerminalId};
use dcg_plan::{Completion, Dispatch, FunctionId, ProbeState, Program, Subquery, Symbols};

pub(crate) struct Interpreter {
    /// Its functions' bodies have become `code`.
    pub(super) program: Program,
    code: Vec<Instruction>,
    /// Each is a constant, or a variable that stands for the register of that number.
    operands: Vec<Word>,
    completions: Vec<Completion>,
    branches: Vec<Branch>,
    /// For each branch on bytes, and each byte: where its only arm starts, or else 0.
    shortcuts: Vec<u32>,
    labels: Vec<Label>,
    scanners: Vec<read::Scanner>,
    /// By set.
    skips: Vec<read::Skips>,
    /// Whether positions count words or tokens.
    is_split: bool,
    registers: usize,
}

/// Where a suspended function goes on.
#[derive(Clone, Default)]
pub(super) struct Label {
    next: usize,
    /// The registers in its frame, as operands.
    live: Run,
    pub order: Order,
    after: After,
    /// After a call: the function, and the registers for its results. At a branch: the generated code
    /// of its arms, if it has any, and as many registers as its function has results.
    callee: FunctionId,
    outputs: Run,
}

/// What a label comes after.
#[derive(Clone, Default)]
enum After {
    #[default]
    Nothing,
    Fork(usize),
    Call {
        is_tabled: bool,
    },
    Subquery(Subquery),
}

/// A `u32` is a register, a `Word` an operand, and a `Run` some operands.
#[derive(Clone, Copy)]
enum Instruction {
    /// The terminal's value goes in the register, if there is one.
    Scan(TerminalId, Option<u32>),
    /// A literal of one byte, and what to skip after it.
    Byte(u8, Option<SkipId>),
    Test(TerminalId, bool),
    InBlock(Word, bool),
    Build(Word, Run, u32),
    Int(i64, u32),
    Float(u64, u32),
    Fresh(u32),
    Unify(Word, Word),
    Link(Word, Word),
    /// With the functor, and the first register for its arguments.
    Open(Word, Word, u32),
    Goal(GoalId, Run, Option<u32>),
    Compare(GoalId, Comparison, [Word; 2]),
    Position(u32),
    LastEnd(u32),
    SpanStart(u32, u32),
    SpanEnd(Word, u32, u32),
    Gap(Option<SkipId>, Option<Word>),
    Indent(u32),
    RegionStart(Word, u32),
    RegionEnd(Option<SkipId>, Word),
    /// With a bit for each ASCII byte.
    Run {
        bytes: [u64; 2],
        is_greedy: bool,
        inputs: Run,
    },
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
        /// The loop whose turn this ends, and the register that has its start.
        turn: Option<(NonterminalId, u32)>,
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
    greedy: Option<(usize, Symbols)>,
    probe: Vec<(Table, ProbeState)>,
    /// Whether generated code has its arms as a function.
    has_native_arms: bool,
    label: u32,
}

/// A dispatch, ready for look-up.
struct Table {
    dispatch: Dispatch,
    /// The case of each small symbol; past the last case for none.
    direct: Box<[u16]>,
    /// The ranges of the other symbols in order, each with its case.
    ranges: Vec<(u32, u32, usize)>,
}

impl Interpreter {
    /// Goes on with the frame on top of the stack: with a callee's outcome, or a position and an arm.
    pub(super) fn resume(&self, machine: &mut Machine<'_>, outcome: Outcome) -> Outcome {
        let mut registers = std::mem::take(&mut machine.state.registers);
        if registers.len() < self.registers {
            registers.resize(self.registers, Word::NIL);
        }
        let outcome = match machine.problem.tally {
            None => self.execute::<false>(machine, &mut registers, outcome),
            Some(_) => self.execute::<true>(machine, &mut registers, outcome),
        };
        machine.state.registers = registers;
        outcome
    }

    #[inline]
    pub(super) fn label(&self, label: u32) -> &Label {
        &self.labels[label as usize]
    }

    /// The words in the frame under a header, and that.
    pub(super) fn frame_size(&self, header: Header) -> usize {
        self.label(header.label()).live() + 1
    }

    /// The nonterminal that was called before a label, where the chart could answer that call.
    pub(super) fn context_free_callee(&self, label: u32) -> Option<NonterminalId> {
        let label = self.label(label);
        let callee = &self.program.functions[label.callee.index()];
        (matches!(label.after, After::Call { .. }) && callee.is_context_free)
            .then_some(callee.written)
    }
}

impl Label {
    pub fn live(&self) -> usize {
        self.live.len()
    }

    pub fn is_subquery(&self) -> bool {
        matches!(self.after, After::Subquery(_))
    }

    pub fn callee(&self) -> FunctionId {
        self.callee
    }

    pub fn outputs(&self) -> usize {
        self.outputs.len()
    }
}
