//! Counts the derivations in a forest: a sum of products, over what the roots reach.

use crate::limits::Exceeded;
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::forest::{EdgeId, EndingId, LinkId, NodeId, Sppf};

/// The number of derivations of each node and edge that a root reaches, and 0 for the others.
pub(crate) struct Counts {
    nodes: Vec<u128>,
    edges: Vec<u128>,
    /// Whether some count is too large, and stands at `u128::MAX`. Then so does that of a root.
    pub overflowed: bool,
}

/// A sum that waits for the count of one of its parts.
#[derive(Clone, Copy)]
enum Sum {
    Node(NodeId, Option<EndingId>),
    Edge(EdgeId, Option<LinkId>),
}

impl Sppf {
    /// Counts derivations, children first.
    pub fn count(&mut self, budget: &mut Budget) -> Result<Counts, Exceeded> {
        let mut counts = Counts {
            nodes: Vec::new(),
            edges: Vec::new(),
            overflowed: false,
        };
        let mut sums = Vec::new();
        for root in 0..self.roots.len() {
            let root = self.roots[root].node;
            // One root may be part of another.
            if counts
                .nodes
                .get(root.index())
                .is_some_and(|&count| count > 0)
            {
                continue;
            }
            let mut sum = self.open(root, &mut counts, budget)?;
            loop {
                budget.tick(&mut (&mut *self, &mut (&mut counts, &mut sums)))?;
                match self.add_up(&mut sum, &mut counts, budget)? {
                    Some(part) => sums.push(std::mem::replace(&mut sum, part)),
                    None => match sums.pop() {
                        Some(outer) => sum = outer,
                        None => break,
                    },
                }
            }
        }
        Ok(counts)
    }

    #[inline]
    fn open(
        &mut self,
        node: NodeId,
        counts: &mut Counts,
        budget: &mut Budget,
    ) -> Result<Sum, Exceeded> {
        self.spell_out(node, budget)?;
        for (counts, length) in [
            (&mut counts.nodes, self.nodes.len()),
            (&mut counts.edges, self.edges.len()),
        ] {
            if counts.len() < length {
                (counts.try_reserve(length - counts.len())).or(Err(Exceeded::Allocation))?;
                counts.resize(length, 0);
            }
        }
        Ok(Sum::Node(node, self.nodes[node.index()].endings))
    }

    /// Goes on with a sum until it is done, or needs the part that is returned.
    #[inline]
    fn add_up(
        &mut self,
        sum: &mut Sum,
        counts: &mut Counts,
        budget: &mut Budget,
    ) -> Result<Option<Sum>, Exceeded> {
        let of_edge = |counts: &Counts, edge: Option<EdgeId>| match edge {
            Some(edge) if counts.edges[edge.index()] == 0 => {
                Err(Sum::Edge(edge, self.edges[edge.index()]))
            }
            _ => Ok(edge.map_or(1, |edge| counts.edges[edge.index()])),
        };
        match sum {
            Sum::Node(node, next) => {
                while let Some(ending) = next.map(|id| self.endings[id.index()]) {
                    budget.spend(1);
                    let count = match of_edge(counts, ending.edge) {
                        Ok(count) => count,
                        Err(part) => return Ok(Some(part)),
                    };
                    let total = counts.nodes[node.index()].checked_add(count);
                    counts.nodes[node.index()] = counts.saturate(total);
                    *next = ending.next;
                }
            }
            Sum::Edge(edge, next) => {
                while let Some(link) = next.map(|id| self.links[id.index()]) {
                    budget.spend(1);
                    let before = match of_edge(counts, link.before) {
                        Ok(count) => count,
                        Err(part) => return Ok(Some(part)),
                    };
                    let child = match link.child {
                        Some(child) if counts.nodes[child.index()] == 0 => {
                            return self.open(child, counts, budget).map(Some);
                        }
                        child => child.map_or(1, |child| counts.nodes[child.index()]),
                    };
                    let so_far = counts.edges[edge.index()];
                    let total =
                        (before.checked_mul(child)).and_then(|more| more.checked_add(so_far));
                    counts.edges[edge.index()] = counts.saturate(total);
                    *next = link.next;
                }
            }
        }
        Ok(None)
    }
}

impl Counts {
    pub fn of(&self, node: NodeId) -> u128 {
        self.nodes[node.index()]
    }

    fn saturate(&mut self, count: Option<u128>) -> u128 {
        self.overflowed |= count.is_none();
        count.unwrap_or(u128::MAX)
    }
}

impl Held for Counts {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.nodes)?;
        growth.vector(&mut self.edges)
    }
}
