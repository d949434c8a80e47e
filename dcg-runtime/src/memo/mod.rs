//! The memoising engine: a grammar and an input in, every derivation out, packed in a forest.
//!
//! It reads the grammar as tables and builds no answers; [`crate::replay`] makes one from a
//! derivation. Data flows down this list:
//!
//! | Module | Job |
//! |---|---|
//! | `analysis` | What is worked out once for a grammar, such as FIRST and FOLLOW |
//! | `terms` | Hash-consed terms, and their unification |
//! | `automaton` | Sets of Earley items and the moves between them, built on demand and kept |
//! | `host`, `budget` | The input, the Rust closures and the limits of one query |
//! | `chart` | Earley's algorithm: predict, scan and complete |
//! | `forest` | The shared packed parse forest (SPPF), and counting and ordering its derivations |
//! | `diagnosis` | The errors for no parse and for a second one |

mod analysis;
mod automaton;
mod budget;
mod chart;
mod diagnosis;
mod forest;
mod host;
mod terms;

pub(crate) use analysis::tables::Tables;
pub(crate) use diagnosis::failure::no_parse;

use crate::error::Error;
use crate::limits::Exceeded;
use crate::problem::Problem;
use budget::Budget;
use chart::run::{self, Reading};
use dcg_grammar::RuleId;
use forest::Sppf;
use forest::order::Order;

/// What parses a problem has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    NoParse,
    AllFaulted,
    SomeClean,
}

/// Finds out without keeping a forest.
pub(crate) fn recognise(problem: &Problem<'_>, tables: &Tables) -> Result<Verdict, Exceeded> {
    run::with_chart(problem, tables, Reading::Recognise, |chart, _| {
        let verdicts = chart.sppf.roots.iter().map(|root| match root.is_faulted {
            true => Verdict::AllFaulted,
            false => Verdict::SomeClean,
        });
        Ok(verdicts.max().unwrap_or(Verdict::NoParse))
    })
}

/// Passes over what `skip` matches, at a position that a query has already passed.
pub(crate) fn skip(problem: &Problem<'_>, tables: &Tables, mut at: usize) -> usize {
    let (input, starts) = (&problem.input, &problem.grammar.skip_rule_starts);
    while !input
        .bytes
        .get(at)
        .is_some_and(|byte| starts.contains(byte))
    {
        let end = input.skip_once(at, &mut 0);
        if std::mem::replace(&mut at, end) == end {
            return at;
        }
    }
    let skipped = run::with_chart(problem, tables, Reading::Repeat, |chart, host| {
        chart.skip(host, at)
    });
    skipped.expect("there is memory for what a query has done before")
}

/// All the parses of a problem.
pub(crate) struct Forest {
    sppf: Sppf,
    order: Order,
    budget: Budget,
}

impl Forest {
    pub fn build(problem: &Problem<'_>, tables: &Tables) -> Result<Self, Exceeded> {
        run::with_chart(problem, tables, Reading::Parse, |chart, host| {
            let sppf = std::mem::take(&mut chart.sppf);
            Ok(Self {
                order: Order::new(sppf.roots.iter().map(|root| root.node)),
                sppf,
                budget: host.budget.without_inheritance(),
            })
        })
    }

    /// The first derivation that has a fault.
    pub fn faulted_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let faulted = self.sppf.roots.iter().filter(|root| root.is_faulted);
        Order::new(faulted.map(|root| root.node)).next(&mut self.sppf, &mut self.budget)
    }

    /// The number of parses, if it fits.
    pub fn count(&mut self) -> Result<Option<u128>, Exceeded> {
        let counts = self.sppf.count(&mut self.budget)?;
        let mut roots = self.sppf.roots.iter();
        let total = roots.try_fold(0_u128, |total, root| {
            total.checked_add(counts.of(root.node))
        });
        Ok(total.filter(|_| !counts.overflowed))
    }

    /// The next derivation in order. Each has the step limit to itself.
    pub fn next_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let derivation = self.order.next(&mut self.sppf, &mut self.budget);
        self.budget.renew();
        derivation
    }

    /// Whether [`Forest::next_derivation`] has another to give.
    pub fn has_next(&self) -> bool {
        self.order.has_next()
    }

    /// The error that shows the smallest stretch with two readings, if there is one.
    pub fn ambiguity(&mut self, problem: &Problem<'_>) -> Result<Option<Error>, Exceeded> {
        diagnosis::ambiguity::explain(problem, &mut self.sppf, &mut self.budget)
    }
}
