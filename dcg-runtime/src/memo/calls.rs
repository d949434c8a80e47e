//! One call at one position in; out, its matches. The backtracking engine asks where it is in doubt.

use super::chart::run::{self, Reading};
use super::chart::subquery::Question;
use super::forest::order::Order;
use super::forest::{Keep, NodeId};
use super::{Forest, Memo};
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::term::{Store, Word};
use dcg_grammar::modes::Role;
use dcg_grammar::{NonterminalId, RuleId};
use std::ops::Range;

/// The derivations of a call whose arguments constrain nothing, by where they end.
pub(crate) struct Matches {
    forest: Forest,
    /// The furthest position that finding them read to.
    pub read_to: usize,
}

impl Memo {
    /// The matches from the start of `within`. `None` where finding them would read past its end,
    /// or one has a fault. Unless `keeps_all`, each end keeps only its first derivation.
    pub fn matches(
        &self,
        problem: &Problem<'_>,
        nonterminal: NonterminalId,
        within: Range<usize>,
        keeps_all: bool,
    ) -> Result<Option<Matches>, Exceeded> {
        let mut matches = None;
        run::with_chart(
            problem,
            self.tables(problem),
            Reading::Unfilled,
            &mut |chart, host| {
                let keep = if keeps_all { Keep::All } else { Keep::First };
                chart.fill_call(host, nonterminal, within.clone(), keep)?;
                let (forest, read_to) = (
                    Forest::new(std::mem::take(&mut chart.sppf), &host.budget),
                    chart.column.at,
                );
                matches = (read_to <= within.end && !forest.has_fault())
                    .then_some(Matches { forest, read_to });
                Ok(())
            },
        )?;
        Ok(matches)
    }

    /// The derivation of a `once` at a position. Its input is a term of `store`.
    pub fn first_match(
        &self,
        problem: &Problem<'_>,
        store: &Store<'_>,
        once: NonterminalId,
        input: Word,
        at: usize,
    ) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let mut derivation = None;
        run::with_chart(
            problem,
            self.tables(problem),
            Reading::Unfilled,
            &mut |chart, host| {
                let kept = host
                    .program
                    .roles
                    .of(once)
                    .iter()
                    .filter(|&&role| role != Role::Free);
                let mut row = vec![None; kept.count() - 1];
                row.push(Some(input));
                let passed = super::host::import(
                    store,
                    &mut chart.automaton.stepper.terms,
                    &row,
                    &mut host.budget,
                );
                let question =
                    Question::first(chart.automaton.call(once, passed), at, host.input.end);
                derivation = chart.first_derivation(host, question)?;
                Ok(())
            },
        )?;
        Ok(derivation)
    }
}

impl Matches {
    /// For each place where a match can end: that of its last terminal, and where the next starts.
    pub fn ends(&self) -> Vec<(usize, usize)> {
        let mut ends: Vec<_> = self
            .forest
            .sppf
            .roots
            .iter()
            .map(|root| (root.end, root.next))
            .collect();
        ends.dedup();
        ends
    }

    fn nodes(&self, end: (usize, usize)) -> Vec<NodeId> {
        let roots = self
            .forest
            .sppf
            .roots
            .iter()
            .filter(|root| (root.end, root.next) == end);
        roots.map(|root| root.node).collect()
    }

    pub fn first(&mut self, end: (usize, usize)) -> Result<Option<Vec<RuleId>>, Exceeded> {
        Order::new(self.nodes(end)).next(&mut self.forest.sppf, &mut self.forest.budget)
    }

    /// It saturates.
    pub fn count(&mut self, end: (usize, usize)) -> Result<u128, Exceeded> {
        let nodes = self.nodes(end);
        self.forest.sppf.count(&nodes, &mut self.forest.budget)
    }

    /// The forest of the matches with one end.
    pub fn into_forest(mut self, end: (usize, usize)) -> Forest {
        self.forest
            .sppf
            .roots
            .retain(|root| (root.end, root.next) == end);
        self.forest
    }
}
