//! Counts the derivations in a forest: a sum of products, children first. Counts saturate.

use crate::limits::Exceeded;
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::forest::{EdgeId, EndingId, LinkId, NodeId, Sppf};

/// The number of derivations of each node and edge that has been counted, and 0 for the others.
#[derive(Default)]
pub(crate) struct Counts {
    nodes: Vec<u128>,
    edges: Vec<u128>,
    sums: Vec<Sum>,
}

/// A sum that waits for the count of one of its parts.
#[derive(Clone, Copy)]
enum Sum {
    Node(NodeId, Option<EndingId>),
    Edge(EdgeId, Option<LinkId>),
}

impl Sppf {
    /// The derivations of these nodes together.
    pub fn count(&mut self, nodes: &[NodeId], budget: &mut Budget) -> Result<u128, Exceeded> {
        let mut total = 0_u128;
        for &node in nodes {
            if self.counts.of(node) == 0 {
                let sum = self.open(node, budget)?;
                self.finish(sum, budget)?;
            }
            total = total.saturating_add(self.counts.of(node));
        }
        Ok(total)
    }

    pub(super) fn count_edge(&mut self, edge: EdgeId, budget: &mut Budget) -> Result<(), Exceeded> {
        self.make_room()?;
        match self.counts.edges[edge.index()] {
            0 => self.finish(Sum::Edge(edge, self.edges[edge.index()]), budget),
            _ => Ok(()),
        }
    }

    fn finish(&mut self, mut sum: Sum, budget: &mut Budget) -> Result<(), Exceeded> {
        loop {
            budget.tick(self)?;
            match self.add_up(&mut sum, budget)? {
                Some(part) => self.counts.sums.push(std::mem::replace(&mut sum, part)),
                None => match self.counts.sums.pop() {
                    Some(outer) => sum = outer,
                    None => return Ok(()),
                },
            }
        }
    }

    #[inline]
    fn open(&mut self, node: NodeId, budget: &mut Budget) -> Result<Sum, Exceeded> {
        self.expand_shortcuts(node, budget)?;
        self.make_room()?;
        Ok(Sum::Node(node, self.nodes[node.index()].endings))
    }

    #[inline]
    fn make_room(&mut self) -> Result<(), Exceeded> {
        for (counts, length) in [
            (&mut self.counts.nodes, self.nodes.len()),
            (&mut self.counts.edges, self.edges.len()),
        ] {
            if counts.len() < length {
                (counts.try_reserve(length - counts.len())).or(Err(Exceeded::Allocation))?;
                counts.resize(length, 0);
            }
        }
        Ok(())
    }

    /// The count of an edge, or the sum that will give it.
    #[inline]
    fn of_edge(&self, edge: Option<EdgeId>) -> Result<u128, Sum> {
        match edge.map(|edge| (edge, self.counts.edges[edge.index()])) {
            Some((edge, 0)) => Err(Sum::Edge(edge, self.edges[edge.index()])),
            known => Ok(known.map_or(1, |(_, count)| count)),
        }
    }

    /// Goes on with a sum until it is done, or needs the part that is returned.
    #[inline]
    fn add_up(&mut self, sum: &mut Sum, budget: &mut Budget) -> Result<Option<Sum>, Exceeded> {
        match sum {
            Sum::Node(node, next) => {
                while let Some(ending) = next.map(|id| self.endings[id.index()]) {
                    budget.spend(1);
                    let count = match self.of_edge(ending.edge) {
                        Ok(count) => count,
                        Err(part) => return Ok(Some(part)),
                    };
                    let total = &mut self.counts.nodes[node.index()];
                    (*total, *next) = (total.saturating_add(count), ending.next);
                }
            }
            Sum::Edge(edge, next) => {
                while let Some(link) = next.map(|id| self.links[id.index()]) {
                    budget.spend(1);
                    let before = match self.of_edge(link.before) {
                        Ok(count) => count,
                        Err(part) => return Ok(Some(part)),
                    };
                    let child = match link
                        .child
                        .map(|child| (child, self.counts.nodes[child.index()]))
                    {
                        Some((child, 0)) => return self.open(child, budget).map(Some),
                        known => known.map_or(1, |(_, count)| count),
                    };
                    let total = &mut self.counts.edges[edge.index()];
                    (*total, *next) = (
                        total.saturating_add(before.saturating_mul(child)),
                        link.next,
                    );
                }
            }
        }
        Ok(None)
    }
}

impl Counts {
    pub fn of(&self, node: NodeId) -> u128 {
        self.nodes.get(node.index()).copied().unwrap_or(0)
    }
}

impl Held for Counts {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.nodes)?;
        growth.vector(&mut self.sums)?;
        growth.vector(&mut self.edges)
    }
}
