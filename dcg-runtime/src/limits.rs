//! Bounds on what one query may use.

use crate::thresholds::Lowered;
use std::fmt;

/// An unoptimised build drops a chain of this many boxes within the 2 MiB stack of a thread.
const DEPTH: usize = 10_000;
/// The stack that each level of a chosen depth allows a conversion. It has 1.5 MiB at least.
const STACK_PER_LEVEL: usize = 1536;

/// Bounds on what one query may use. Past one, the query ends with an error that names it.
///
/// | Limit | Default |
/// |---|---|
/// | [`input_size`](Self::input_size) | 1 GiB |
/// | [`steps`](Self::steps) | 250 million, plus 200 for each unit of input |
/// | [`memory`](Self::memory) | 1 GiB, plus 256 bytes for each unit of input |
/// | [`depth`](Self::depth) | 10,000 |
///
/// A unit of input is a byte of text, or an element of a slice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) input_size: usize,
    steps: Option<u64>,
    memory: Option<usize>,
    depth: Option<usize>,
    pub(crate) lowered: Lowered,
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("input_size", &self.input_size)
            .field("steps", &self.steps)
            .field("memory", &self.memory)
            .field("depth", &self.depth)
            .finish()
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl Limits {
    /// The default limits.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub list/1;
    ///     token number: i64 = "[0-9]+";
    ///     list(Ns) --> "[", separated(number, ",", Ns), "]".
    /// }
    ///
    /// let limits = dcg::Limits::new().input_size(4).memory(1 << 20);
    /// let error = g::list("[1,2]").limits(limits).unique().unwrap_err();
    /// assert_eq!(error.kind(), dcg::ErrorKind::Limit);
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        Self {
            input_size: 1 << 30,
            steps: None,
            memory: None,
            depth: None,
            lowered: Lowered::NONE,
        }
    }

    /// The longest input, in units.
    #[must_use]
    pub const fn input_size(mut self, units: usize) -> Self {
        self.input_size = units;
        self
    }

    /// The most work to find one answer. A step takes some nanoseconds.
    #[must_use]
    pub const fn steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// The most bytes that a query may hold, and that a term may take when it is written out.
    #[must_use]
    pub const fn memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The deepest nesting of a value converted to or from a term. Lists are flat.
    ///
    /// A conversion also stops when it has used 1.5 MiB of stack. A limit above 1,024 that is set
    /// here allows it 1.5 KiB for each level, which the thread must have.
    #[must_use]
    pub const fn depth(mut self, levels: usize) -> Self {
        self.depth = Some(levels);
        self
    }

    /// These limits, with the defaults that grow with the input worked out.
    #[inline]
    pub(crate) fn for_input(self, units: usize) -> Bounds {
        Bounds {
            steps: self.steps.unwrap_or(
                (units as u64)
                    .saturating_mul(200)
                    .saturating_add(250_000_000),
            ),
            memory: self
                .memory
                .unwrap_or(units.saturating_mul(256).saturating_add(1 << 30)),
            depth: self.depth.unwrap_or(DEPTH),
            shallow_depth: self.depth.unwrap_or(DEPTH).min(32) as u32,
            stack: (self.depth.unwrap_or(0).clamp(1024, 1 << 20) * STACK_PER_LEVEL) as u32,
            lowered: self.lowered,
        }
    }
}

/// The limits in force for one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub steps: u64,
    pub memory: usize,
    pub depth: usize,
    /// The bytes of native stack that a conversion may use.
    pub stack: u32,
    /// Up to this level a conversion does not measure the stack.
    pub shallow_depth: u32,
    pub lowered: Lowered,
}

/// The limit that a query ran into, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    InputSize(usize),
    Steps(u64),
    Memory(usize),
    Depth(usize),
    /// The system refused memory, or the arena is full, before the limit was reached.
    Allocation,
    /// See [`Measure::Never`](dcg_grammar::Measure::Never).
    NestedCut,
    /// The length of a `within` or a `take` is a variable where it is needed.
    UnboundLength,
}
