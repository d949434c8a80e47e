//! A grammar that is ready to run.

use crate::limits::Limits;
use crate::machine::{Backtracker, Code, Engines};
use crate::memo::Memo;
use crate::thresholds::Threshold;
use dcg_grammar::Grammar;
use dcg_grammar::codec::Code as _;
use dcg_grammar::paper::PaperProgram;
use dcg_plan::{NoPlan, Sizes};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Only a parser that names this links the planner.
type Planner = fn(&Grammar, Option<&PaperProgram>) -> Result<Backtracker, NoPlan>;

/// A grammar with its program. All else is worked out on first use, once for all threads.
pub struct Parser {
    encoded: &'static [u8],
    grammar: OnceLock<Grammar>,
    pub(crate) memo: Memo,
    origin: Origin,
    /// The same grammar, with entries that may end anywhere.
    open_ended: OnceLock<Box<Self>>,
}

/// Where the backtracking engine comes from.
enum Origin {
    /// With a function that returns the `static` that holds this parser. A `static` cannot name
    /// itself in its own initialiser.
    Generated(Backtracker, fn() -> &'static Parser),
    Interpreted {
        planner: Planner,
        paper: Option<Box<PaperProgram>>,
        program: OnceLock<Result<Backtracker, NoPlan>>,
        /// The input that has been asked about so far.
        units: AtomicUsize,
    },
}

impl Origin {
    #[inline]
    const fn interpreted(paper: Option<Box<PaperProgram>>) -> Self {
        Self::Interpreted {
            planner: |grammar, paper| {
                let plan = dcg_plan::plan(grammar, paper, Sizes::INTERPRETED)?;
                Ok(Backtracker::interpreted(grammar, plan.program))
            },
            paper,
            program: OnceLock::new(),
            units: AtomicUsize::new(0),
        }
    }
}

impl Parser {
    /// Takes the bytes of [`Grammar::encode`].
    pub const fn generated(
        encoded: &'static [u8],
        code: &'static Code,
        own: fn() -> &'static Self,
    ) -> Self {
        Self::new(
            encoded,
            Origin::Generated(Backtracker::generated(code), own),
        )
    }

    /// For a grammar that is too large to be code.
    #[inline]
    pub const fn interpreted(encoded: &'static [u8]) -> Self {
        Self::new(encoded, Origin::interpreted(None))
    }

    const fn new(encoded: &'static [u8], origin: Origin) -> Self {
        Self {
            encoded,
            grammar: OnceLock::new(),
            memo: Memo::new(),
            origin,
            open_ended: OnceLock::new(),
        }
    }

    #[inline]
    pub fn from_grammar(grammar: Grammar, paper: Option<PaperProgram>) -> Self {
        Self {
            grammar: grammar.into(),
            ..Self::new(&[], Origin::interpreted(paper.map(Box::new)))
        }
    }

    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::decode(self.encoded))
    }

    /// Itself, where it is known to last for ever.
    #[inline]
    pub(crate) fn as_static(&self) -> Option<&'static Self> {
        match self.origin {
            Origin::Generated(_, own) => Some(own()),
            Origin::Interpreted { .. } => None,
        }
    }

    #[inline]
    pub(crate) fn open_ended(&self) -> &Self {
        if self.grammar().is_open_ended {
            return self;
        }
        self.open_ended.get_or_init(|| {
            let grammar = Grammar {
                is_open_ended: true,
                ..self.grammar().clone()
            };
            Box::new(Self::from_grammar(grammar, None))
        })
    }

    /// The program for an input of this size. One that has to be planned first is made only once
    /// there has been enough input to pay for that, or if the size is `None`.
    #[inline]
    pub(crate) fn engines(&self, size: Option<usize>, limits: &Limits) -> Option<Engines<'_>> {
        if let Origin::Interpreted { program, units, .. } = &self.origin
            && let (None, Some(size)) = (program.get(), size)
            && units.fetch_add(size + 1, Ordering::Relaxed) + size
                < limits.threshold(Threshold::UnitsPerRule) * self.grammar().rules.len()
        {
            return None;
        }
        Some(Engines {
            backtracker: self.backtracker().ok()?,
            memo: &self.memo,
        })
    }

    /// Plans the grammar, unless that has been done.
    #[inline]
    pub(crate) fn backtracker(&self) -> Result<&Backtracker, NoPlan> {
        match &self.origin {
            Origin::Generated(backtracker, _) => Ok(backtracker),
            Origin::Interpreted {
                planner,
                paper,
                program,
                ..
            } => {
                let planned = program.get_or_init(|| planner(self.grammar(), paper.as_deref()));
                planned.as_ref().map_err(|reason| *reason)
            }
        }
    }
}
