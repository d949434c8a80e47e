//! What the backtracking engine runs on, whether its program is generated or interpreted.
//!
//! Generated functions call one another natively, to a small fixed depth. To go deeper, to leave
//! a choice point or to let the limits be tested, a function suspends: it and each of its callers
//! spill a label and their live values to the heap, and `search` resumes them from there. So
//! deterministic input runs as recursive descent would, and no input deepens the native stack.

mod build;
mod decimal;
mod doubt;
pub(crate) mod interpreter;
mod program;
mod run;
mod scan;
pub(crate) mod search;
mod stack;
mod subquery;
mod trace;
pub(crate) mod turns;

pub use crate::input::LONG_READ;
pub(crate) use doubt::Doubt;
pub use program::{Code, Frame, Program, Resume};
pub use run::{blank_run, run};
pub use scan::Pattern;

use crate::input::Input;
use crate::limits::Exceeded;
use crate::memo::Memo;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::term::Word;
use crate::term::spare::SpareSpilled;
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

/// A grammar's program, with the engine that it asks where it is in doubt.
#[derive(Clone, Copy)]
pub(crate) struct Engines<'i> {
    pub program: &'i dyn Program,
    pub memo: &'i Memo,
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
pub(crate) enum Held<'i> {
    Shared(Arc<Problem<'i>>),
    Lent(&'i Problem<'i>),
}

impl<'i> std::ops::Deref for Held<'i> {
    type Target = Problem<'i>;

    #[inline]
    fn deref(&self) -> &Problem<'i> {
        match self {
            Self::Shared(problem) => problem,
            Self::Lent(problem) => problem,
        }
    }
}

/// The state of one search.
pub struct Machine<'i> {
    pub(crate) solver: Solver<'i>,
    bytes: &'i [u8],
    problem: Held<'i>,
    program: &'i dyn Program,
    memo: &'i Memo,
    /// Calls left until the limits are next tested, and how many there were at the last test.
    fuel: i64,
    granted: i64,
    /// Where the last terminal ended. Only grammars that ask for it keep it.
    last_end: usize,
    /// A function's results after the first.
    results: Results,
    stack: stack::Stack,
    /// Frames on their way to the stack, innermost first and each back to front.
    spilled: Vec<Word>,
    suspended: Fork,
    choices: Vec<search::Choice>,
    subqueries: Vec<subquery::Subquery>,
    /// The height of the stack at which this search, or the one for a `skip` rule, has its answer.
    bottom: usize,
    /// How many of the subqueries are older than that search.
    outer_subqueries: usize,
    /// The set and start of the last skip, and its end. A test of a terminal and its scan both skip what follows.
    skipped: ((usize, usize), usize),
    /// Before this position, a pattern has read far in vain. Patterns there go by their tables.
    overrun: usize,
    effort: search::Effort,
    /// The furthest position that any path has got to, and that any has failed at.
    furthest: usize,
    pub(crate) furthest_failure: usize,
    /// Set where there is no way to return it at once.
    halt: Option<Halt>,
    /// The rules completed so far, where a derivation is wanted.
    trace: Vec<trace::Event>,
    /// The turns of loops so far, where an error is being located.
    turns: Option<Box<turns::Turns>>,
    /// The registers of interpreted code.
    registers: Vec<Word>,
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
        self.fork(label, at, 0, false, &live)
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
        self.fork(label, at, arms, is_in_order, &live)
    }

    #[cold]
    #[inline(never)]
    fn fork(
        &mut self,
        label: u32,
        at: usize,
        arms: u64,
        is_in_order: bool,
        live: &[Word],
    ) -> Outcome {
        if self.spilled.capacity() == 0 {
            self.spilled = SpareSpilled::take();
            self.stack.take_spare();
        }
        self.suspended = Fork {
            at,
            arms,
            is_in_order,
        };
        self.spill(Outcome::new(Outcome::SUSPENDED, Word::NIL), label, at, live)
    }

    /// Leaves the room that suspended frames took, if any did, to the thread's next search.
    #[inline]
    pub(crate) fn spare_frames(&mut self) {
        if self.spilled.capacity() > 0 {
            SpareSpilled::keep(std::mem::take(&mut self.spilled));
            self.stack.keep_spare();
        }
    }

    /// Passes on the outcome of a callee that started at `at` and was cut short. If it suspended,
    /// so does the caller.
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
            self.spilled.push(stack::header(label, at));
            self.spilled.extend(live.iter().rev());
        }
        callee
    }

    /// In resumed code: says where to go on once the next function, which starts at `at`, returns.
    #[inline]
    pub fn push<const N: usize>(&mut self, label: u32, at: usize, live: [Word; N]) {
        self.stack.push(&live, stack::header(label, at));
    }

    /// In resumed code: takes back the live values.
    #[inline]
    pub fn pop<const N: usize>(&mut self) -> [Word; N] {
        self.stack.pop()
    }

    /// Stops the search at its next test of the limits, which is soon.
    #[cold]
    fn stop(&mut self, halt: Halt) {
        self.halt.get_or_insert(halt);
        self.granted -= self.fuel.max(0);
        self.fuel = self.fuel.min(0);
    }

    /// Sets all the results of a function, and gives the first.
    fn give(&mut self, results: &[Word]) -> Word {
        if let [_, second, others @ ..] = results {
            self.results.second = *second;
            others.clone_into(&mut self.results.others);
        }
        results.first().copied().unwrap_or(Word::NIL)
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
