//! The backtracking engine: what a plan runs on, whether it is generated or interpreted.
//!
//! Generated functions are plain recursive descent, and call one another natively. To leave a choice
//! point behind, to go deeper than [`DEPTH`] or to let the limits be tested, a function *suspends*: it and
//! each of its callers spill a label and their live values to the heap. The interpreter finishes
//! those calls, and each new call that it makes is native again.
//!
//! | Module | Job |
//! |---|---|
//! | `search` | The loop that resumes suspended functions, and enforces the limits |
//! | `choice`, `stack` | Choice points, and the frames that they return to |
//! | `probe` | Reading ahead, so that no choice point is needed |
//! | `attempt` | Trying the arms of a choice natively, where it ends with its function |
//! | `collect`, `tie` | Trying the other ways through a call as it returns; and two that end alike |
//! | `table`, `saved` | The results of calls that another arm may make again |
//! | `subquery` | `not`, `peek`, `once` and `skip` rules |
//! | `tape`, `preorder`, `turns` | What a search notes for a tree, and for an error |
//! | `scan`, `build`, `constants` | The input and the terms, as the steps of a plan use them |

mod attempt;
mod build;
mod choice;
mod collect;
mod constants;
mod decimal;
pub(crate) mod interpreter;
mod preorder;
mod probe;
mod program;
mod run;
mod saved;
mod scan;
mod search;
mod stack;
mod state;
mod subquery;
mod table;
mod tape;
mod tie;
pub(crate) mod turns;

pub use crate::input::LONG_READ;
pub use crate::term::Word;
pub use constants::*;
pub use dcg_plan::Completion;
pub use probe::Probe;
pub(crate) use program::{Backtracker, Engines};
pub use program::{Code, Native};
pub use run::{blank_run, run};
pub use scan::Pattern;
pub(crate) use search::{Effort, Want};
pub(crate) use tape::Route;
pub(crate) use tie::Tie;

use crate::input::Input;
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::Solver;
use std::sync::Arc;

/// How many metered functions may be on the native stack. Unoptimised frames are large.
pub const DEPTH: u32 = if cfg!(debug_assertions) { 2 } else { 32 };

/// How a function ended. It fits in two registers.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// The position after what it matched.
    pub at: usize,
    /// Its first result. The others are in the machine.
    pub value: Word,
}

impl Outcome {
    const FAILED: usize = usize::MAX;
    const SUSPENDED: usize = usize::MAX - 1;
    const SUSPENSION: Self = Self::new(Self::SUSPENDED, Word::NIL);

    #[inline]
    pub const fn new(at: usize, value: Word) -> Self {
        Self { at, value }
    }

    /// A failure at this position.
    #[inline]
    pub const fn failed(at: usize) -> Self {
        Self::new(Self::FAILED, Word(at as u64))
    }

    /// Whether the function failed or suspended.
    #[inline]
    pub const fn is_cut_short(self) -> bool {
        self.at.cast_signed() < 0
    }

    #[inline]
    pub const fn is_suspended(self) -> bool {
        self.at == Self::SUSPENDED
    }
}

/// Why a search stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Exceeded(Exceeded),
    /// Only the memoising engine can answer, as where a `not` has to wait for its inputs.
    NeedsChart,
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

/// A search that ends within one call borrows its problem, and spares it an allocation.
#[derive(Clone)]
pub(crate) enum ProblemRef<'i> {
    Shared(Arc<Problem<'i>>),
    Lent(&'i Problem<'i>),
}

impl<'i> std::ops::Deref for ProblemRef<'i> {
    type Target = Problem<'i>;

    #[inline]
    fn deref(&self) -> &Problem<'i> {
        match self {
            Self::Shared(problem) => problem,
            Self::Lent(problem) => problem,
        }
    }
}

/// One search. What plain recursive descent needs is here, and the rest is in `state`.
pub struct Machine<'i> {
    pub(crate) solver: Solver<'i>,
    /// The input up to `end`, where positions count bytes.
    bytes: &'i [u8],
    /// Where the input ends, or the innermost `within`.
    end: usize,
    problem: ProblemRef<'i>,
    engines: Engines<'i>,
    want: Want,
    effort: Effort,
    /// Whether repetitions give up the exits that no first parse takes.
    is_greedy: bool,
    /// Calls left until the limits are next tested, and how many there were at the last test.
    fuel: i64,
    granted: i64,
    /// Where the last terminal ended. Only grammars that ask for it keep it.
    last_end: usize,
    /// A function's second result. Any more are in `state`.
    second: Word,
    /// Tabled calls that start before this position go through the table.
    table_until: usize,
    /// The last stretch that was skipped, by its set and start. A test of a terminal and its scan
    /// both skip what follows.
    skipped: ((usize, usize), usize),
    /// Before this position, a pattern has read far in vain. Patterns there go by their tables.
    overrun: usize,
    /// The furthest position that any path has got to, and that any has failed at.
    furthest: usize,
    pub(crate) furthest_failure: usize,
    /// Set where there is no way to return it at once.
    halt: Option<Halt>,
    /// The turns of loops so far, where an error is being located.
    turns: Option<Box<turns::Turns>>,
    state: state::Pooled,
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
        self.suspend(label, at, 0, &live)
    }

    /// Suspends, to go on at `label` with each bit of `arms` in turn, lowest first. With no bit, it fails.
    #[inline]
    pub fn choose<const N: usize>(
        &mut self,
        label: u32,
        at: usize,
        arms: u64,
        live: [Word; N],
    ) -> Outcome {
        self.choose_among(label, at, arms, &live)
    }

    #[inline]
    fn choose_among(&mut self, label: u32, at: usize, arms: u64, live: &[Word]) -> Outcome {
        match arms {
            0 => Outcome::failed(at),
            _ => self.suspend(label, at, arms, live),
        }
    }

    #[cold]
    #[inline(never)]
    fn suspend(&mut self, label: u32, at: usize, arms: u64, live: &[Word]) -> Outcome {
        self.state.suspended = state::Suspension::Fork(at, arms);
        self.spill(Outcome::SUSPENSION, label, at, live)
    }

    /// Passes on the outcome of a callee that started at `at` and was cut short. If it suspended,
    /// so does the caller, to go on at `label`.
    #[inline]
    pub fn unwind<const N: usize>(
        &mut self,
        callee: Outcome,
        label: u32,
        at: usize,
        live: [Word; N],
    ) -> Outcome {
        self.spill(callee, label, at, &live)
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, callee: Outcome, label: u32, at: usize, live: &[Word]) -> Outcome {
        if callee.is_suspended() {
            let spilled = &mut self.state.spilled;
            spilled.extend_from_slice(live);
            spilled.push(stack::Header::new(label, at).0);
        }
        callee
    }

    /// Stops the search at its next test of the limits, which is soon.
    #[cold]
    fn stop(&mut self, halt: Halt) {
        self.halt.get_or_insert(halt);
        self.granted -= self.fuel.max(0);
        self.fuel = self.fuel.min(0);
    }

    /// Returns from a function with these results.
    #[inline]
    pub fn give<const N: usize>(&mut self, at: usize, results: [Word; N]) -> Outcome {
        self.give_all(at, &results)
    }

    #[inline(always)]
    fn give_all(&mut self, at: usize, results: &[Word]) -> Outcome {
        if let [_, second, others @ ..] = results {
            self.second = *second;
            if !others.is_empty() {
                others.clone_into(&mut self.state.other_results);
            }
        }
        Outcome::new(at, results.first().copied().unwrap_or(Word::NIL))
    }

    /// The results of the function that has just returned.
    #[inline]
    pub fn results<const N: usize>(&self, outcome: Outcome) -> [Word; N] {
        std::array::from_fn(|index| self.result(outcome, index))
    }

    #[inline(always)]
    fn result(&self, outcome: Outcome, index: usize) -> Word {
        match index {
            0 => outcome.value,
            1 => self.second,
            _ => self.state.other_results[index - 2],
        }
    }
}
