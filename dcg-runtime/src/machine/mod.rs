//! What the generated backtracking engine runs on.
//!
//! Generated functions call one another natively, to a small fixed depth. To go deeper, to leave
//! a choice point or to let the limits be tested, a function suspends: it and each of its callers
//! spill a label and their live values to the heap, and `search` resumes them from there. So
//! deterministic input runs as recursive descent would, and no input deepens the native stack.

mod build;
mod decimal;
mod run;
mod scan;
pub(crate) mod search;
mod stack;
mod trace;

pub use run::{blank_run, run};

use crate::input::Input;
use crate::solver::Solver;
use crate::term::Word;
use std::sync::Arc;

/// How many metered functions may be on the native stack. Unoptimised frames are large.
pub const DEPTH: u32 = if cfg!(debug_assertions) { 2 } else { 48 };

/// The generated engine of one grammar.
pub struct Code {
    /// The code at each label.
    pub labels: &'static [Resume],
    /// For each entry, the label of a function that returns its answer, and which of its
    /// arguments that function takes.
    pub entries: &'static [(u32, &'static [usize])],
    /// The most calls for each position that still count as linear work.
    pub calls_per_position: u64,
    /// Whether an answer can hold one subterm twice.
    pub shares: bool,
}

/// Goes on from a suspension, at a position, with a callee's first result or the arm chosen.
pub type Resume = fn(&mut Machine<'_>, usize, Word) -> Outcome;

/// How a generated function ended. It fits in two registers.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// The position after what it matched.
    pub at: usize,
    /// Its first result. The others are in the machine.
    pub value: Word,
}

impl Outcome {
    pub const FAILED: Self = Self::new(usize::MAX, Word::NIL);
    const SUSPENDED: Self = Self::new(usize::MAX - 1, Word::NIL);

    #[inline]
    pub const fn new(at: usize, value: Word) -> Self {
        Self { at, value }
    }

    /// Whether the function failed or suspended.
    #[inline]
    pub const fn is_cut_short(self) -> bool {
        self.at.cast_signed() < 0
    }
}

/// The state of one search.
pub struct Machine<'i> {
    pub(crate) solver: Solver<'i>,
    bytes: &'i [u8],
    problem: Arc<crate::problem::Problem<'i>>,
    /// Calls left until the limits are next tested.
    fuel: i64,
    /// Where the last terminal ended. Only grammars with `spanned` keep it.
    last_end: usize,
    /// A function's results after the first.
    results: Results,
    stack: stack::Stack,
    /// Frames on their way to the stack, innermost first and each back to front.
    spilled: Vec<Word>,
    suspended: Fork,
    /// The rules completed so far, where a derivation is wanted.
    trace: Option<Vec<trace::Completion>>,
}

/// Where a function suspended, and the arms that it has to choose from.
#[derive(Clone, Copy, Default)]
struct Fork {
    at: usize,
    arms: u64,
    /// Whether the parses through an arm precede those through the later ones.
    is_in_order: bool,
}

#[derive(Default)]
struct Results {
    second: Word,
    others: Vec<Word>,
}

impl<'i> Machine<'i> {
    #[inline]
    fn input(&self) -> &Input<'i> {
        &self.problem.input
    }

    /// Counts a call, and says whether the function has to [`pause`](Self::pause) first.
    #[inline]
    pub fn must_pause(&mut self, depth: u32) -> bool {
        self.fuel -= 1;
        self.fuel < 0 || depth == 0
    }

    /// Suspends, to go on at `label`.
    #[inline]
    pub fn pause<const N: usize>(&mut self, label: u32, at: usize, live: [Word; N]) -> Outcome {
        self.choose(label, at, 0, false, live)
    }

    /// Suspends, to go on at `label` with each bit of `arms` in turn, lowest first.
    #[inline]
    pub fn choose<const N: usize>(
        &mut self,
        label: u32,
        at: usize,
        arms: u64,
        is_in_order: bool,
        live: [Word; N],
    ) -> Outcome {
        self.suspended = Fork {
            at,
            arms,
            is_in_order,
        };
        self.unwind(Outcome::SUSPENDED, label, live)
    }

    /// Passes on the outcome of a callee that was cut short. If it suspended, so does the caller.
    #[inline]
    pub fn unwind<const N: usize>(
        &mut self,
        callee: Outcome,
        label: u32,
        live: [Word; N],
    ) -> Outcome {
        self.spill(callee.at, label, &live)
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, at: usize, label: u32, live: &[Word]) -> Outcome {
        if at == Outcome::SUSPENDED.at {
            self.spilled.push(Word(label.into()));
            self.spilled.extend(live.iter().rev());
        }
        Outcome::new(at, Word::NIL)
    }

    /// In resumed code: says where to go on once the next function returns.
    #[inline]
    pub fn push<const N: usize>(&mut self, label: u32, live: [Word; N]) {
        self.stack.push(&live, label);
    }

    /// In resumed code: takes back the live values.
    #[inline]
    pub fn pop<const N: usize>(&mut self) -> [Word; N] {
        self.stack.pop()
    }

    /// Sets a function's results after the first.
    #[inline]
    pub fn set_results<const N: usize>(&mut self, results: [Word; N]) {
        if let Some((&second, others)) = results.split_first() {
            self.results.second = second;
            if !others.is_empty() {
                others.clone_into(&mut self.results.others);
            }
        }
    }

    /// The results after the first of the function that has just returned.
    #[inline]
    pub fn results<const N: usize>(&self) -> [Word; N] {
        std::array::from_fn(|index| match index {
            0 => self.results.second,
            _ => self.results.others[index - 1],
        })
    }
}
