//! A grammar's plan, ready to run: as generated code, or on the interpreter alone.

use super::interpreter::Interpreter;
use super::{Machine, Outcome};
use crate::memo::Memo;
use crate::term::Word;
use dcg_grammar::Grammar;
use dcg_grammar::codec::Code as _;
use dcg_plan::Program;
use std::sync::OnceLock;

/// Calls a generated function with a position, the native depth that is left, and its inputs.
pub type Native = fn(&mut Machine<'_>, usize, u32, &[Word]) -> Outcome;

/// The generated code of one grammar.
pub struct Code {
    /// The bytes of the [`Program`] that it was written from. They are read when it first suspends.
    pub plan: &'static [u8],
    /// Each function of the plan, in order. Then, for each branch that may leave a choice, the rest of its
    /// function, whose last input is the number of an arm.
    pub functions: &'static [Native],
    /// For each entry, the function that returns its answer, and which arguments that takes.
    pub entries: &'static [(u32, &'static [usize])],
    /// Passes over what is skipped before the first terminal.
    pub skip: fn(&mut Machine<'_>, usize) -> usize,
    /// Whether an answer can hold one subterm twice.
    pub shares: bool,
    /// The most calls for each position that still count as linear work.
    pub calls_per_position: u64,
}

pub(crate) struct Backtracker {
    pub(super) code: Option<&'static Code>,
    interpreter: OnceLock<Box<Interpreter>>,
}

impl Backtracker {
    pub const fn generated(code: &'static Code) -> Self {
        Self {
            code: Some(code),
            interpreter: OnceLock::new(),
        }
    }

    pub fn interpreted(grammar: &Grammar, program: Program) -> Self {
        Self {
            code: None,
            interpreter: Box::new(Interpreter::new(grammar, program)).into(),
        }
    }

    /// The plan of generated code, on the interpreter alone. `None` if there is no such code.
    pub fn without_code(&self, grammar: &Grammar) -> Option<Self> {
        Some(Self::interpreted(grammar, Program::decode(self.code?.plan)))
    }
}

/// A grammar's backtracking engine, with the chart that it asks about ties.
#[derive(Clone, Copy)]
pub(crate) struct Engines<'i> {
    pub backtracker: &'i Backtracker,
    pub memo: &'i Memo,
}

impl<'i> Machine<'i> {
    #[inline]
    pub(super) fn interpreter(&self) -> &'i Interpreter {
        let Backtracker { code, interpreter } = self.engines.backtracker;
        interpreter.get_or_init(|| {
            let program = Program::decode(code.map_or(&[], |code| code.plan));
            Box::new(Interpreter::new(self.solver.grammar, program))
        })
    }

    /// Starts a function: natively if there is code for it, and else by suspending at its start.
    pub(super) fn call(&mut self, function: u32, at: usize, inputs: &[Word]) -> Outcome {
        match self.engines.backtracker.code {
            Some(code) => code.functions[function as usize](self, at, super::DEPTH, inputs),
            None => self.suspend(function, at, 0, inputs),
        }
    }

    /// Whether a goal that only builds could have a fault in one parse and not in another.
    pub(crate) fn computes(&self) -> bool {
        self.interpreter().program.computes
    }
}
