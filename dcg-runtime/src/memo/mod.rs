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
//! | `calls` | The matches of one call, for the backtracking engine |
//! | `call_graph` | Every call that the rules make, for a trace |
//! | `diagnosis` | The errors for no parse and for a second one, continuations and repairs |
//!
//! The names used throughout:
//!
//! | Name | Meaning |
//! |---|---|
//! | Column | An Earley set: all that the chart holds at one position |
//! | Call | A nonterminal, with the values that its caller passes down |
//! | Slot | A call at one position. It is a node of the graph-structured stack |
//! | Waiter | Items that wait in a slot for its call to match |
//! | Category | The values of a call's arguments in one of its matches |
//! | State | Items of one nonterminal that have read the same symbols, as in an LR(0) state |

mod analysis;
mod automaton;
mod budget;
mod call_graph;
mod calls;
mod chart;
mod diagnosis;
mod forest;
mod host;
mod interner;
mod terms;

pub(crate) use analysis::tables::Tables;
pub(crate) use call_graph::{CallGraph, CallNode};
pub(crate) use chart::jumps::Jump;
pub use diagnosis::continuations::Continuation;
pub(crate) use diagnosis::continuations::continuations;
pub(crate) use diagnosis::failure::no_parse;
pub(crate) use diagnosis::lexeme::would_join;
pub(crate) use diagnosis::repair::{Edit, Proposals, propose_repairs};
pub(crate) use forest::Keep;

use crate::error::Error;
use crate::limits::Exceeded;
use crate::problem::{LongestMatch, Problem, Skipper};
use budget::Budget;
use chart::run::{self, Reading};
use dcg_grammar::RuleId;
use forest::Sppf;
use forest::order::Order;
use std::sync::OnceLock;

/// The engine for one grammar. Its tables are made on first use.
pub(crate) struct Memo(OnceLock<Tables>);

/// Whether the input has no parse, only parses with a fault, or a clean one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Recognition {
    NoParse,
    AllFaulted,
    SomeClean,
}

impl Memo {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    pub fn tables(&self, problem: &Problem<'_>) -> &Tables {
        self.0.get_or_init(|| Tables::new(problem.grammar))
    }

    /// The furthest position that the chart reaches, or `None` if there is a parse.
    #[inline]
    pub fn failure(&self, problem: &Problem<'_>) -> Result<Option<usize>, Exceeded> {
        let mut failure = None;
        run::with_chart(
            problem,
            self.tables(problem),
            Reading::Parse(Keep::Nothing),
            &mut |chart, _| {
                failure = chart.sppf.roots.is_empty().then_some(chart.column.at);
                Ok(())
            },
        )?;
        Ok(failure)
    }

    /// Finds out whether there is a parse, without keeping a forest.
    pub fn recognise(&self, problem: &Problem<'_>) -> Result<Recognition, Exceeded> {
        let mut recognition = Recognition::NoParse;
        run::with_chart(
            problem,
            self.tables(problem),
            Reading::Parse(Keep::Nothing),
            &mut |chart, _| {
                for root in &chart.sppf.roots {
                    recognition = recognition.max(if root.is_faulted {
                        Recognition::AllFaulted
                    } else {
                        Recognition::SomeClean
                    });
                }
                Ok(())
            },
        )?;
        Ok(recognition)
    }
}

impl Skipper for Memo {
    /// A query has skipped from this position before, within its limits, so none apply here.
    fn skip(
        &self,
        problem: &Problem<'_>,
        set: dcg_grammar::SkipId,
        mut at: usize,
        end: usize,
    ) -> usize {
        let (input, starts) = (&problem.input, &problem.grammar.skip_set(set).rule_starts);
        while !input
            .bytes
            .get(at)
            .is_some_and(|byte| starts.contains(byte))
        {
            let next = input.until(end).skip_once(set, at, &mut 0);
            if std::mem::replace(&mut at, next) == next {
                return at;
            }
        }
        let skipped = run::with_chart(
            problem,
            self.tables(problem),
            Reading::Repeat,
            &mut |chart, host| {
                host.region = host.input.until(end);
                at = chart.skip(host, Some(set), at)?;
                Ok(())
            },
        );
        skipped.expect("there is memory for what a query has done before");
        at
    }

    fn with_rules(&self, problem: &Problem<'_>, user: &mut dyn FnMut(&mut LongestMatch<'_>)) {
        const NO_MEMORY: &str = "there is memory for what a query has done before";
        let tables = self.tables(problem);
        let outcome = run::with_chart(problem, tables, Reading::Repeat, &mut |chart, host| {
            user(&mut |rule, positions| {
                host.region = host.input.until(positions.end);
                (chart.longest_match(host, rule, positions.start)).expect(NO_MEMORY)
            });
            Ok(())
        });
        outcome.expect(NO_MEMORY);
    }
}

/// The parses of an input. As [`Keep`] says, it holds all of them, or just enough for the first or a count.
pub(crate) struct Forest {
    sppf: Sppf,
    order: Order,
    budget: Budget,
}

impl Forest {
    pub fn build(problem: &Problem<'_>, memo: &Memo, keep: Keep) -> Result<Self, Exceeded> {
        let mut forest = None;
        run::with_chart(
            problem,
            memo.tables(problem),
            Reading::Parse(keep),
            &mut |chart, host| {
                forest = Some(Self::new(std::mem::take(&mut chart.sppf), &host.budget));
                Ok(())
            },
        )?;
        forest.ok_or(Exceeded::Allocation)
    }

    fn new(sppf: Sppf, budget: &Budget) -> Self {
        Self {
            order: Order::new(sppf.roots.iter().map(|root| root.node).collect()),
            sppf,
            budget: budget.without_inheritance(),
        }
    }

    pub fn has_fault(&self) -> bool {
        self.sppf.roots.iter().any(|root| root.is_faulted)
    }

    /// The first derivation that has a fault.
    pub fn faulted_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let faulted = self.sppf.roots.iter().filter(|root| root.is_faulted);
        Order::new(faulted.map(|root| root.node).collect()).next(&mut self.sppf, &mut self.budget)
    }

    /// The number of parses, if it fits.
    pub fn count(&mut self) -> Result<Option<u128>, Exceeded> {
        let roots: Vec<_> = self.sppf.roots.iter().map(|root| root.node).collect();
        let total = self.sppf.count(&roots, &mut self.budget)?;
        Ok(Some(total).filter(|&total| total < u128::MAX))
    }

    /// The next derivation in order. Each has the step limit to itself.
    pub fn next_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let derivation = self.order.next(&mut self.sppf, &mut self.budget);
        self.budget.renew();
        derivation
    }

    /// The work done so far.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.budget.spent()
    }

    /// The error that shows the smallest stretch with two readings, if there is one.
    pub fn ambiguity(&mut self, problem: &Problem<'_>) -> Result<Option<Error>, Exceeded> {
        diagnosis::ambiguity::explain(problem, &mut self.sppf, &mut self.budget)
    }
}
