//! A problem in; out, every call that its rules make, with who makes it and how far it matches.
//!
//! The chart runs the rules as written, and here without lookahead, so it makes each call that a
//! reader of the rules would try. It makes each once, so left recursion is an edge back.

use super::automaton::states::CallId;
use super::budget::{Growth, Held};
use super::chart::run::{self, Reading};
use super::chart::watch::Watcher;
use super::terms::Pattern;
use super::{Keep, Memo};
use crate::limits::Exceeded;
use crate::problem::Problem;
use dcg_grammar::{NonterminalId, RuleId};
use foldhash::HashMap;
use std::cmp::Reverse;

/// A call at a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CallAt {
    pub id: CallId,
    pub nonterminal: NonterminalId,
    pub at: usize,
}

pub(crate) struct CallNode {
    pub nonterminal: NonterminalId,
    pub at: usize,
    /// Where its longest match ends.
    pub end: Option<usize>,
    /// Each with the first rule that calls it.
    pub callees: Vec<(RuleId, usize)>,
}

/// A node, with the values of its arguments in a match.
type Match = (usize, Pattern);

#[derive(Default)]
pub(crate) struct CallGraph {
    /// The first is the call of the entry.
    pub nodes: Vec<CallNode>,
    indices: HashMap<CallAt, usize>,
    edges: usize,
    ends: HashMap<Match, usize>,
    /// The links of Leo's chains: the matches that each one completes, which the chart passes over.
    completes: HashMap<Match, Vec<Match>>,
}

impl CallGraph {
    #[inline]
    pub fn new(problem: &Problem<'_>) -> Result<Self, Exceeded> {
        // An automaton without lookahead must not be kept for other queries.
        let (memo, mut graph) = (Memo::new(), Self::default());
        let tables = memo.tables(problem);
        run::with_chart(problem, tables, Reading::Diagnose, &mut |chart, host| {
            host.watcher = Some(Watcher::Trace(Box::default()));
            chart.fill(host, Keep::Nothing)?;
            if let Some(Watcher::Trace(filled)) = host.watcher.take() {
                graph = *filled;
            }
            Ok(())
        })?;
        graph.find_ends();
        Ok(graph)
    }

    #[inline]
    pub(super) fn node(&mut self, call: CallAt) -> usize {
        *self.indices.entry(call).or_insert_with(|| {
            self.nodes.push(CallNode {
                nonterminal: call.nonterminal,
                at: call.at,
                end: None,
                callees: Vec::new(),
            });
            self.nodes.len() - 1
        })
    }

    #[inline]
    pub(super) fn add_call(&mut self, caller: CallAt, rule: RuleId, callee: CallAt) {
        let (caller, callee) = (self.node(caller), self.node(callee));
        self.nodes[caller].callees.push((rule, callee));
        self.edges += 1;
    }

    #[inline]
    pub(super) fn add_match(&mut self, call: CallAt, category: Pattern, end: usize) {
        let node = self.node(call);
        let longest = self.ends.entry((node, category)).or_default();
        *longest = end.max(*longest);
    }

    #[inline]
    pub(super) fn add_link(&mut self, link: [(CallAt, Pattern); 2]) {
        let [below, above] = link.map(|(call, category)| (self.node(call), category));
        self.completes.entry(below).or_default().push(above);
    }

    /// Longest first, so that each link is followed once.
    #[inline]
    fn find_ends(&mut self) {
        let mut matches: Vec<(Match, usize)> = self.ends.drain().collect();
        matches.sort_unstable_by_key(|&(_, end)| Reverse(end));
        for (found, end) in matches {
            let mut pending = vec![found];
            while let Some(found) = pending.pop() {
                self.nodes[found.0].end.get_or_insert(end);
                pending.extend(self.completes.remove(&found).unwrap_or_default());
            }
        }
    }
}

impl Held for CallGraph {
    #[inline]
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.add(2 * self.edges * size_of::<(RuleId, usize)>());
        growth.vector(&mut self.nodes)?;
        growth.map(&mut self.indices)?;
        growth.map(&mut self.ends)?;
        growth.map(&mut self.completes)
    }
}
