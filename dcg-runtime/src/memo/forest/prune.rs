//! Drops the links that a question does not need, as soon as a column has many.
//!
//! An ambiguous grammar can have a cubic number of links, but only a quadratic number of edges. For
//! the first parse, each edge keeps the link of its first derivation. For a count it keeps none.

use crate::limits::Exceeded;
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::forest::{EdgeId, EndingId, LinkId, NodeId, Sppf};
use crate::thresholds::Threshold;
use std::collections::VecDeque;

/// The distance between two ranks, until a node comes between them.
const RANK_STEP: u64 = 1 << 30;

/// What is wanted of a forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    /// Only how many roots there are, and whether they are faulted.
    Nothing,
    Count,
    First,
    All,
}

#[derive(Default)]
pub(super) struct Pruned {
    /// The first edge and the first link of the current column.
    first_edge: usize,
    first_link: usize,
    /// Whether each edge and each node has just its first derivation left.
    settled: [Vec<bool>; 2],
    /// The settled nodes of each slot, in the order of their derivations.
    ordered: Vec<VecDeque<NodeId>>,
    /// For each settled node, a number that grows along that order.
    ranks: Vec<u64>,
}

#[derive(Clone, Copy)]
enum Part {
    Edge(EdgeId),
    Node(NodeId),
}

/// The last call of a derivation, with the edge before it.
type LastCall = Option<(Option<EdgeId>, NodeId)>;

impl Sppf {
    /// Ends a column.
    #[inline]
    pub fn prune(&mut self, keep: Keep, budget: &mut Budget) -> Result<(), Exceeded> {
        if matches!(keep, Keep::Count | Keep::First) {
            let Pruned {
                first_edge,
                first_link,
                ..
            } = self.pruned;
            let (links, edges) = (self.links.len() - first_link, self.edges.len() - first_edge);
            // Each edge needs one link. Up to a quarter more are not worth a pass.
            if links >= 5 * edges / 4 + budget.threshold(Threshold::SpareLinks) {
                self.prune_column(keep, budget)?;
            }
            (self.pruned.first_edge, self.pruned.first_link) = (self.edges.len(), self.links.len());
        }
        Ok(())
    }

    fn prune_column(&mut self, keep: Keep, budget: &mut Budget) -> Result<(), Exceeded> {
        let (mut edge, mut pending) = (self.pruned.first_edge, Vec::new());
        // Expanding Leo's shortcuts adds edges on the way.
        while edge < self.edges.len() {
            match keep {
                Keep::Count => self.count_edge(EdgeId::new(edge), budget)?,
                _ => self.settle(EdgeId::new(edge), &mut pending, budget)?,
            }
            edge += 1;
        }
        let links = self.links.split_off(self.pruned.first_link);
        for edge in &mut self.edges[self.pruned.first_edge..] {
            let kept = edge
                .filter(|_| keep == Keep::First)
                .map(|link| links[link.index() - self.pruned.first_link]);
            *edge = kept.map(|link| LinkId::push(&mut self.links, link));
        }
        Ok(())
    }

    /// Marks an edge or a node as settled, and says whether it was not before.
    fn visit(&mut self, part: Part) -> bool {
        let (flags, index) = match part {
            Part::Edge(edge) => (&mut self.pruned.settled[0], edge.index()),
            Part::Node(node) => (&mut self.pruned.settled[1], node.index()),
        };
        flags.resize(flags.len().max(index + 1), false);
        !std::mem::replace(&mut flags[index], true)
    }

    /// Drops all but the first derivation of an edge and of all that it reaches, children first.
    /// `pending` is the stack of the walk; its flag says that the children are done.
    fn settle(
        &mut self,
        root: EdgeId,
        pending: &mut Vec<(Part, bool)>,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        pending.push((Part::Edge(root), false));
        while let Some((part, is_ready)) = pending.pop() {
            budget.tick(self)?;
            match part {
                Part::Edge(edge) if is_ready => self.choose_link(edge),
                Part::Node(node) if is_ready => {
                    self.choose_ending(node);
                    self.rank(node, budget);
                }
                _ if !self.visit(part) => {}
                Part::Edge(edge) => {
                    pending.push((part, true));
                    for link in self.links(edge) {
                        let is_new = |flags: &[bool], index: usize| flags.get(index) != Some(&true);
                        let [edges, nodes] = &self.pruned.settled;
                        if let Some(edge) = link.before.filter(|edge| is_new(edges, edge.index())) {
                            pending.push((Part::Edge(edge), false));
                        }
                        if let Some(node) = link.child.filter(|node| is_new(nodes, node.index())) {
                            pending.push((Part::Node(node), false));
                        }
                    }
                }
                Part::Node(node) => {
                    self.expand_shortcuts(node, budget)?;
                    pending.push((part, true));
                    for ending in self.endings(node) {
                        pending.extend(ending.edge.map(|edge| (Part::Edge(edge), false)));
                    }
                }
            }
        }
        Ok(())
    }

    fn choose_link(&mut self, edge: EdgeId) {
        let Some(mut best) = self.edges[edge.index()] else {
            return;
        };
        let mut next = self.links[best.index()].next;
        while let Some(link) = next {
            if self.precedes(self.last_call(Some(link)), self.last_call(Some(best))) {
                best = link;
            }
            next = self.links[link.index()].next;
        }
        (self.edges[edge.index()], self.links[best.index()].next) = (Some(best), None);
    }

    fn choose_ending(&mut self, node: NodeId) {
        let Some(mut best) = self.nodes[node.index()].endings else {
            return;
        };
        let mut next = self.endings[best.index()].next;
        while let Some(ending) = next {
            if self.ends_earlier(ending, best) {
                best = ending;
            }
            next = self.endings[ending.index()].next;
        }
        (
            self.nodes[node.index()].endings,
            self.endings[best.index()].next,
        ) = (Some(best), None);
    }

    /// Puts a settled node among those of its slot, so that comparing two of them is one step.
    fn rank(&mut self, node: NodeId, budget: &mut Budget) {
        let own = self.nodes[node.index()];
        let (slot, ordered) = (own.slot.index(), &mut self.pruned.ordered);
        while ordered.len() <= slot {
            ordered.push(VecDeque::new());
        }
        let place = self.pruned.ordered[slot].partition_point(|other| {
            (self.nodes[other.index()].endings.zip(own.endings))
                .is_some_and(|(other, own)| self.ends_earlier(other, own))
        });
        let (nodes, ranks) = (&mut self.pruned.ordered[slot], &mut self.pruned.ranks);
        ranks.resize(ranks.len().max(node.index() + 1), 0);
        let rank = |place: usize| nodes.get(place).map(|node| ranks[node.index()]);
        let (before, after) = (rank(place.wrapping_sub(1)), rank(place));
        nodes.insert(place, node);
        ranks[node.index()] = match (before, after) {
            (None, None) => u64::MAX / 2,
            (Some(before), None) => before + RANK_STEP,
            (None, Some(after)) => after - RANK_STEP,
            (Some(before), Some(after)) => before.midpoint(after),
        };
        if before == Some(ranks[node.index()]) {
            budget.spend(nodes.len());
            for place in 0..nodes.len() {
                ranks[nodes[place].index()] = u64::MAX / 2 + place as u64 * RANK_STEP;
            }
        }
    }

    fn ends_earlier(&self, first: EndingId, second: EndingId) -> bool {
        let (a, b) = (self.endings[first.index()], self.endings[second.index()]);
        a.rule < b.rule
            || a.rule == b.rule
                && self.precedes(self.last_call_of(a.edge), self.last_call_of(b.edge))
    }

    fn last_call(&self, mut link: Option<LinkId>) -> LastCall {
        loop {
            let own = self.links[link?.index()];
            match own.child {
                Some(child) => return Some((own.before, child)),
                None => link = self.edges[own.before?.index()],
            }
        }
    }

    fn last_call_of(&self, edge: Option<EdgeId>) -> LastCall {
        self.last_call(self.edges[edge?.index()])
    }

    /// Compares two derivations of one start of a rule. The first call in which they differ starts
    /// at one position in both, so its two nodes are of one slot.
    fn precedes(&self, mut a: LastCall, mut b: LastCall) -> bool {
        let (rank, mut is_earlier) = (|node: NodeId| self.pruned.ranks.get(node.index()), false);
        while let (Some((a_before, a_child)), Some((b_before, b_child))) = (a, b) {
            if a_child != b_child {
                is_earlier = rank(a_child) < rank(b_child);
            }
            (a, b) = (self.last_call_of(a_before), self.last_call_of(b_before));
        }
        is_earlier
    }
}

impl Held for Pruned {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.ordered)?;
        growth.vector(&mut self.ranks)
    }
}
