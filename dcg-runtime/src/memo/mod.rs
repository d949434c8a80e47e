//! The memoising engine: a grammar and an input in, every derivation out, packed in a forest.
//!
//! It reads the grammar as tables and builds no answers; [`crate::replay`] makes one from a
//! derivation. Data flows down this list:
//!
//! | Modules | Job |
//! |---|---|
//! | `tables`, `roles`, `flow`, `demand`, `lookahead` | What is worked out once for a grammar |
//! | `terms`, `bindings`, `quick`, `goals` | Unification and goals |
//! | `rules`, `items`, `clauses`, `looks`, `states`, `automaton` | States and moves, built on demand and kept |
//! | `host`, `budget` | The input, the Rust closures and the limits of one query |
//! | `chart`, `column`, `slots`, `chains`, `forest` | The parse |
//! | `count`, `order`, `ambiguity`, `failure` | What is read from it |

mod ambiguity;
mod automaton;
mod bindings;
mod budget;
mod chains;
mod chart;
mod clauses;
mod column;
mod count;
mod demand;
mod failure;
mod flow;
mod forest;
mod goals;
mod host;
mod items;
mod lookahead;
mod looks;
mod order;
mod quick;
mod roles;
mod rows;
mod rules;
mod run;
mod slots;
mod states;
mod tables;
mod terms;

pub(crate) use failure::no_parse;
pub(crate) use tables::Tables;

use crate::error::Error;
use crate::grammar::RuleId;
use crate::limits::Exceeded;
use crate::parser::Problem;
use budget::Budget;
use forest::Packed;
use order::Order;
use run::Reading;
use tables::Program;

/// What parses a problem has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    NoParse,
    AllFaulted,
    SomeClean,
}

/// Finds out without keeping a forest.
pub(crate) fn recognise(problem: &Problem<'_>) -> Result<Verdict, Exceeded> {
    run::with_chart(problem, Reading::Recognise, |chart, _| {
        let verdicts = chart.packed.roots.iter().map(|root| match root.is_faulted {
            true => Verdict::AllFaulted,
            false => Verdict::SomeClean,
        });
        Ok(verdicts.max().unwrap_or(Verdict::NoParse))
    })
}

/// All the parses of a problem.
pub(crate) struct Forest {
    packed: Packed,
    order: Order,
    budget: Budget,
}

impl Forest {
    pub fn build(problem: &Problem<'_>) -> Result<Self, Exceeded> {
        run::with_chart(problem, Reading::Parse, |chart, host| {
            let packed = std::mem::take(&mut chart.packed);
            Ok(Self {
                order: Order::new(packed.roots.iter().map(|root| root.node)),
                packed,
                budget: host.budget.without_inheritance(),
            })
        })
    }

    /// The first derivation that has a fault.
    pub fn faulted_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let faulted = self.packed.roots.iter().filter(|root| root.is_faulted);
        Order::new(faulted.map(|root| root.node)).next(&mut self.packed, &mut self.budget)
    }

    /// The number of parses, if it fits.
    pub fn count(&mut self) -> Result<Option<u128>, Exceeded> {
        let counts = self.packed.count(&mut self.budget)?;
        let mut roots = self.packed.roots.iter();
        let total = roots.try_fold(0_u128, |total, root| {
            total.checked_add(counts.of(root.node))
        });
        Ok(total.filter(|_| !counts.overflowed))
    }

    /// The next derivation in order. Each has the step limit to itself.
    pub fn next_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let derivation = self.order.next(&mut self.packed, &mut self.budget);
        self.budget.renew();
        derivation
    }

    /// Whether [`Forest::next_derivation`] has another to give.
    pub fn has_next(&self) -> bool {
        self.order.has_next()
    }

    /// The error that shows the smallest stretch with two readings, if there is one.
    pub fn ambiguity(&mut self, problem: &Problem<'_>) -> Result<Option<Error>, Exceeded> {
        ambiguity::explain(problem, &mut self.packed, &mut self.budget)
    }
}
