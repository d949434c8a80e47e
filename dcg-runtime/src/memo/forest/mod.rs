//! The packed forest: every derivation that the chart found, with all that they share stored once.
//!
//! A *slot* is a call at a position, and a *node* one category of that call over one stretch. An
//! *edge* is a state over one stretch. A node lists the edges and rules that end it, and an edge the
//! links that make it: a shorter edge, and the node that came next. What a root can reach has no
//! cycle, since the grammar gives no input endlessly many parses.

pub(super) mod count;
pub(super) mod order;
mod prune;

pub(crate) use prune::Keep;

use crate::limits::Exceeded;
use crate::memo::budget::{Growth, Held};
use crate::memo::chart::leo::{LeoItem, Shortcut};
use dcg_grammar::RuleId;
use std::num::NonZeroU32;

/// Declares ids that take no more room in an `Option`.
macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(NonZeroU32);

        impl $name {
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            /// Adds an element to a vector, and gives its id.
            #[inline]
            pub fn push<T>(vector: &mut Vec<T>, element: T) -> Self {
                let id = Self::new(vector.len());
                vector.push(element);
                id
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}

ids!(
    SlotId, WaiterId, NodeId, EndingId, EdgeId, LinkId, LeoId, ShortcutId
);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub slot: SlotId,
    /// The column at which it ends.
    pub end: u32,
    pub endings: Option<EndingId>,
    /// Leo's shortcuts to this node, which have yet to be expanded into endings.
    pub shortcuts: Option<ShortcutId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub rule: RuleId,
    /// `None` for an empty body.
    pub edge: Option<EdgeId>,
    pub next: Option<EndingId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// `None` at the start of a body.
    pub before: Option<EdgeId>,
    /// `None` for a terminal or a span mark.
    pub child: Option<NodeId>,
    pub next: Option<LinkId>,
}

/// A category of the entry, over as much of the input as was asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub node: NodeId,
    pub is_faulted: bool,
    /// Where its last terminal ends, and where the next would start.
    pub end: usize,
    pub next: usize,
}

#[derive(Default)]
pub(crate) struct Sppf {
    /// The position of each column.
    pub positions: Vec<usize>,
    /// Where the next terminal starts in each column, past what is skipped.
    pub next_starts: Vec<usize>,
    /// The nodes of `once`, each with its place in `first_matches`.
    pub once_nodes: foldhash::HashMap<NodeId, usize>,
    /// Derivations. Where one holds another, it has [`Sppf::reference`] to it.
    pub first_matches: Vec<Vec<RuleId>>,
    /// The column of each slot.
    pub starts: Vec<u32>,
    pub nodes: Vec<Node>,
    pub endings: Vec<Ending>,
    /// The newest link of each edge.
    pub edges: Vec<Option<LinkId>>,
    pub links: Vec<Link>,
    pub leo_items: Vec<LeoItem>,
    pub shortcuts: Vec<Shortcut>,
    pub roots: Vec<Root>,
    pub counts: count::Counts,
    pruned: prune::Pruned,
}

impl Sppf {
    #[inline]
    pub fn add_node(&mut self, slot: SlotId, end: u32) -> NodeId {
        let node = Node {
            slot,
            end,
            endings: None,
            shortcuts: None,
        };
        NodeId::push(&mut self.nodes, node)
    }

    #[inline]
    pub fn add_ending(&mut self, node: NodeId, rule: RuleId, edge: Option<EdgeId>) {
        let newest = &mut self.nodes[node.index()].endings;
        let next = *newest;
        *newest = Some(EndingId::push(
            &mut self.endings,
            Ending { rule, edge, next },
        ));
    }

    #[inline]
    pub fn add_edge(&mut self) -> EdgeId {
        EdgeId::push(&mut self.edges, None)
    }

    #[inline]
    pub fn add_link(&mut self, edge: EdgeId, before: Option<EdgeId>, child: Option<NodeId>) {
        let newest = &mut self.edges[edge.index()];
        let link = Link {
            before,
            child,
            next: *newest,
        };
        *newest = Some(LinkId::push(&mut self.links, link));
    }

    /// Stands in a derivation for one of the `first_matches`, so that nesting them copies nothing.
    pub fn reference(first_match: usize) -> RuleId {
        RuleId(!(first_match as u32))
    }

    /// A derivation with each reference replaced by what it stands for.
    pub fn unfold(&self, derivation: Vec<RuleId>) -> Vec<RuleId> {
        if self.first_matches.is_empty() {
            return derivation;
        }
        let (mut rules, mut open) = (Vec::new(), vec![derivation.iter()]);
        while let Some(rest) = open.last_mut() {
            match rest
                .next()
                .map(|rule| (*rule, self.first_matches.get(!rule.0 as usize)))
            {
                Some((_, Some(inner))) => open.push(inner.iter()),
                Some((rule, None)) => rules.push(rule),
                None => drop(open.pop()),
            }
        }
        rules
    }

    /// Keeps the roots and the chains, which is all that recognising needs.
    pub fn clear_derivations(&mut self) {
        self.positions.clear();
        self.next_starts.clear();
        self.once_nodes.clear();
        self.starts.clear();
        self.nodes.clear();
        self.endings.clear();
        self.edges.clear();
        self.links.clear();
        self.shortcuts.clear();
    }

    /// The endings of a node whose shortcuts have been expanded.
    pub fn endings(&self, node: NodeId) -> impl Iterator<Item = Ending> {
        let get = |id: Option<EndingId>| id.map(|id| self.endings[id.index()]);
        std::iter::successors(get(self.nodes[node.index()].endings), move |ending| {
            get(ending.next)
        })
    }

    pub fn links(&self, edge: EdgeId) -> impl Iterator<Item = Link> {
        let get = |id: Option<LinkId>| id.map(|id| self.links[id.index()]);
        std::iter::successors(get(self.edges[edge.index()]), move |link| get(link.next))
    }
}

impl Held for Sppf {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.positions)?;
        growth.vector(&mut self.next_starts)?;
        growth.vector(&mut self.starts)?;
        growth.vector(&mut self.nodes)?;
        growth.vector(&mut self.endings)?;
        growth.vector(&mut self.edges)?;
        growth.vector(&mut self.links)?;
        growth.vector(&mut self.leo_items)?;
        self.counts.survey(growth)?;
        self.pruned.survey(growth)?;
        growth.vector(&mut self.shortcuts)
    }
}
