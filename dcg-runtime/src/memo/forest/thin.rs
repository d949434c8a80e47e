//! Drops the links that a question does not need, as soon as a column has many.
//!
//! An ambiguous grammar can have a cubic number of links, but only a quadratic number of edges. For
//! the first parse, each edge keeps the link of its first derivation. For a count it keeps none.

use crate::limits::Exceeded;
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::forest::{EdgeId, EndingId, LinkId, NodeId, Sppf};
use rustc_hash::FxHashMap;

/// A column is thinned where it has this many links more than edges.
const SPARE_LINKS: usize = 16;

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
pub(super) struct Thinned {
    /// The first edge and the first link of the current column.
    first_edge: usize,
    first_link: usize,
    /// Whether each edge and each node has just its first derivation left.
    settled: [Vec<bool>; 2],
    /// Whether the derivation of one edge comes before that of another.
    known: FxHashMap<(EdgeId, EdgeId), bool>,
    compared: Vec<(EdgeId, EdgeId)>,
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
    pub fn thin(&mut self, keep: Keep, budget: &mut Budget) -> Result<(), Exceeded> {
        if matches!(keep, Keep::Count | Keep::First) {
            let Thinned {
                first_edge,
                first_link,
                ..
            } = self.thinned;
            if self.links.len() - first_link > 5 * (self.edges.len() - first_edge) / 4 + SPARE_LINKS
            {
                self.thin_column(keep, budget)?;
            }
            (self.thinned.first_edge, self.thinned.first_link) =
                (self.edges.len(), self.links.len());
        }
        Ok(())
    }

    fn thin_column(&mut self, keep: Keep, budget: &mut Budget) -> Result<(), Exceeded> {
        let (mut edge, mut pending) = (self.thinned.first_edge, Vec::new());
        // Spelling out Leo's shortcuts adds edges on the way.
        while edge < self.edges.len() {
            match keep {
                Keep::Count => self.count_edge(EdgeId::new(edge), budget)?,
                _ => self.settle(EdgeId::new(edge), &mut pending, budget)?,
            }
            edge += 1;
        }
        let links = self.links.split_off(self.thinned.first_link);
        for edge in &mut self.edges[self.thinned.first_edge..] {
            let kept = edge
                .filter(|_| keep == Keep::First)
                .map(|link| links[link.index() - self.thinned.first_link]);
            *edge = kept.map(|link| LinkId::push(&mut self.links, link));
        }
        if self.thinned.known.len() > 2 * self.edges.len() {
            self.thinned.known.clear();
        }
        Ok(())
    }

    /// Says whether the part is new, and marks it.
    fn visit(&mut self, part: Part) -> bool {
        let (flags, index) = match part {
            Part::Edge(edge) => (&mut self.thinned.settled[0], edge.index()),
            Part::Node(node) => (&mut self.thinned.settled[1], node.index()),
        };
        flags.resize(flags.len().max(index + 1), false);
        !std::mem::replace(&mut flags[index], true)
    }

    /// Leaves an edge, and all that it reaches, with its first derivation alone. Each of `pending`
    /// comes with whether its own parts have been seen to.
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
                Part::Edge(edge) if is_ready => self.choose_link(edge, budget),
                Part::Node(node) if is_ready => self.choose_ending(node, budget),
                _ if !self.visit(part) => {}
                Part::Edge(edge) => {
                    pending.push((part, true));
                    for link in self.links(edge) {
                        pending.extend(link.before.map(|edge| (Part::Edge(edge), false)));
                        pending.extend(link.child.map(|node| (Part::Node(node), false)));
                    }
                }
                Part::Node(node) => {
                    self.spell_out(node, budget)?;
                    pending.push((part, true));
                    for ending in self.endings(node) {
                        pending.extend(ending.edge.map(|edge| (Part::Edge(edge), false)));
                    }
                }
            }
        }
        Ok(())
    }

    fn choose_link(&mut self, edge: EdgeId, budget: &mut Budget) {
        let Some(mut best) = self.edges[edge.index()] else {
            return;
        };
        let mut next = self.links[best.index()].next;
        while let Some(link) = next {
            if self.precedes(
                self.last_call(Some(link)),
                self.last_call(Some(best)),
                budget,
            ) {
                best = link;
            }
            next = self.links[link.index()].next;
        }
        (self.edges[edge.index()], self.links[best.index()].next) = (Some(best), None);
    }

    fn choose_ending(&mut self, node: NodeId, budget: &mut Budget) {
        let Some(mut best) = self.nodes[node.index()].endings else {
            return;
        };
        let mut next = self.endings[best.index()].next;
        while let Some(ending) = next {
            let is_earlier = self.by_rule([ending, best]);
            if is_earlier.unwrap_or_else(|[a, b]| {
                self.precedes(self.last_call_of(a), self.last_call_of(b), budget)
            }) {
                best = ending;
            }
            next = self.endings[ending.index()].next;
        }
        (
            self.nodes[node.index()].endings,
            self.endings[best.index()].next,
        ) = (Some(best), None);
    }

    /// Whether the first ending has the earlier rule; where they have the same, their edges.
    fn by_rule(&self, endings: [EndingId; 2]) -> Result<bool, [Option<EdgeId>; 2]> {
        let [a, b] = endings.map(|id| self.endings[id.index()]);
        if a.rule == b.rule {
            Err([a.edge, b.edge])
        } else {
            Ok(a.rule < b.rule)
        }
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

    /// Compares two derivations of one start of a rule. They differ first in what comes before
    /// their last calls, or else in those calls, so there is only ever one pair to go on with.
    fn precedes(&mut self, mut a: LastCall, mut b: LastCall, budget: &mut Budget) -> bool {
        let answer = loop {
            budget.spend(1);
            let (Some((a_before, a_child)), Some((b_before, b_child))) = (a, b) else {
                break false;
            };
            let mut edges = [a_before, b_before];
            if self.last_call_of(a_before) == self.last_call_of(b_before) {
                let [Some(first), Some(second)] =
                    [a_child, b_child].map(|node| self.nodes[node.index()].endings)
                else {
                    break false;
                };
                match self.by_rule([first, second]) {
                    Ok(is_earlier) => break is_earlier,
                    Err(own) => edges = own,
                }
            }
            let [Some(first), Some(second)] = edges else {
                break false;
            };
            if let Some(&known) = self.thinned.known.get(&(first, second)) {
                break known;
            }
            self.thinned.compared.push((first, second));
            [a, b] = edges.map(|edge| self.last_call_of(edge));
        };
        // The last few are as quick to compare again as to look up.
        let Thinned {
            known, compared, ..
        } = &mut self.thinned;
        for &pair in &compared[..compared.len().saturating_sub(4)] {
            known.insert(pair, answer);
        }
        compared.clear();
        answer
    }
}

impl Held for Thinned {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.map(&mut self.known)
    }
}
