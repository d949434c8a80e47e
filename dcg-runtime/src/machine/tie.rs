//! Two ways through one call that end at the same place: an ambiguity, which the chart settles.
//!
//! If none of the call's arguments decides, the rest of a parse depends only on where it ends. So
//! the chart is asked for every end of that call, each with its first derivation and their number,
//! and the search goes on from those. An ambiguous spot then costs in proportion to the call that
//! holds it. Where the call is of another kind, both ways go on, and meet again in a caller.

use super::choice::Ways;
use super::collect::Collector;
use super::{Halt, Machine, Outcome, Want};
use crate::replay;
use crate::term::Word;
use crate::thresholds::Threshold;
use dcg_grammar::{NonterminalId, RuleId};
use std::ops::Range;

/// A call that the chart has answered.
#[derive(Clone)]
pub(crate) struct Tie {
    pub nonterminal: NonterminalId,
    pub start: usize,
    /// Where its last terminal ends, and where the next starts.
    pub end: (usize, usize),
    /// How many derivations it has, if the only parse is wanted. It saturates.
    pub count: u128,
}

impl Machine<'_> {
    /// Replaces all the ways through the call that has just returned by the chart's, as the results of
    /// its collector. False where the chart cannot answer for that call alone.
    #[cold]
    pub(super) fn settle_tie(
        &mut self,
        collector: Collector,
        outcome: Outcome,
    ) -> Result<bool, Halt> {
        let (header, problem) = (self.state.stack.top(), self.problem.clone());
        // What `bind` fixed decides, though the plan does not know it.
        let is_plain = problem.bound.is_empty()
            && !problem.grammar.has_regions
            && self.state.subqueries.is_empty();
        let callee = self.interpreter().context_free_callee(header.label());
        let Some(nonterminal) = callee.filter(|_| is_plain) else {
            return Ok(false);
        };
        // The chart's derivation will replace this one on the tape, which has to be whole for that.
        let whole = self.state.tape.keep();
        while self.state.choices.len() > collector.choice {
            self.pop_choice();
        }
        // Either may belong to the part of the call that has been run.
        if self.solver.fault.is_some() || self.solver.waiting().next().is_some() {
            return Err(Halt::NeedsChart);
        }
        let (start, counts) = (header.start(), self.want == Want::Sole);
        let within = self.chart_allowance(start);
        let matches = (self.engines.memo).matches(&problem, nonterminal, within, counts)?;
        let mut matches = matches.ok_or(Halt::NeedsChart)?;
        self.state.charted += matches.read_to - start + 1;
        let mut ways = Ways::default();
        for end in matches.ends() {
            self.push_choice(ways);
            self.state.stack.pop_to(collector.height);
            self.state.tape.go_to(whole);
            let tie = Tie {
                nonterminal,
                start,
                end,
                count: if counts { matches.count(end)? } else { 1 },
            };
            let derivation = matches.first(end)?.ok_or(Halt::NeedsChart)?;
            let adopted = self.adopt(derivation, Some(tie), start, &[])?;
            let result = self.save_since_choice(collector.choice, adopted);
            self.state.saved[result].next = ways.results.replace(result);
            self.pop_choice();
        }
        // The chart has at least the end that the search found.
        ways.results.ok_or(Halt::NeedsChart)?;
        ways.at = outcome.at;
        self.push_choice(ways);
        Ok(true)
    }

    /// Whether the chart has answered any call, on the way to the parse just found or not.
    #[inline]
    pub(crate) fn has_met_a_tie(&self) -> bool {
        self.state.charted > 0
    }

    /// What the chart may read from `start`. Past a share of the input, it had better read it all.
    fn chart_allowance(&self, start: usize) -> Range<usize> {
        let (bounds, input) = (self.solver.store.bounds, self.input().end);
        let most = input.saturating_mul(bounds.threshold(Threshold::ChartedPercent)) / 100;
        start..start.saturating_add(most.saturating_sub(self.state.charted))
    }

    /// Goes on as if the call at `at`, which has just matched, had found this derivation instead.
    pub(super) fn adopt(
        &mut self,
        derivation: Vec<RuleId>,
        tie: Option<Tie>,
        at: usize,
        inputs: &[(usize, Word)],
    ) -> Result<Outcome, Halt> {
        let replayed = replay::onto(&self.problem, &mut self.solver, &derivation, at, inputs)?;
        self.state.tape.replace_subtree(derivation, tie);
        if replayed.end > at {
            self.last_end = replayed.end;
        }
        let arguments = self.solver.store.arguments(replayed.head);
        let outputs = &arguments[..arguments.len() - inputs.len()];
        let results: Vec<Word> = outputs.iter().map(|&output| self.resolve(output)).collect();
        Ok(self.give_all(replayed.next, &results))
    }
}
