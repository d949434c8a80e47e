//! What the chart holds for the position that it is at, and drops when it moves on.

use crate::limits::Exceeded;
use crate::memo::automaton::lookahead::Lookahead;
use crate::memo::automaton::states::StateId;
use crate::memo::budget::{Growth, Held};
use crate::memo::chart::slots::Waiter;
use crate::memo::chart::subquery::Question;
use crate::memo::forest::{EdgeId, NodeId, SlotId, Sppf};
use crate::memo::terms::Pattern;
use foldhash::HashMap;
use std::hash::Hash;

/// A state that started in the slot `origin`, and has read `edge` so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Active {
    pub state: StateId,
    pub origin: SlotId,
    pub edge: Option<EdgeId>,
}

/// A later column: where its last terminal ended, its round, what it skips from there, and where
/// the input ends for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ColumnKey {
    pub position: usize,
    pub round: u32,
    pub skips: Option<dcg_grammar::SkipId>,
    pub limit: usize,
}

/// A node that ends in this column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub node: NodeId,
    pub slot: SlotId,
    pub category: Pattern,
}

#[derive(Default)]
pub(crate) struct Column {
    pub number: u32,
    /// Where the last terminal ended.
    pub position: usize,
    /// Where the next would start, past any skipped text.
    pub at: usize,
    pub look: Lookahead,
    /// How many columns came before at this position. A [`Gap`](dcg_grammar::Item::Gap) leads to the
    /// next, which skips something else.
    pub round: u32,
    pub skips: Option<dcg_grammar::SkipId>,
    pub limit: usize,
    /// The `not`, `peek` and `once` that have yet to be answered, each with who waits for it.
    pub questions: Vec<(Question, Waiter)>,
    /// How many of the `actives` have been worked on.
    pub done: usize,
    /// The states that terminals brought here, each with the edge before its terminal.
    pub arrivals: Vec<super::Arrival>,
    /// Every state that has got here, in the order in which they are worked on.
    pub actives: Vec<Active>,
    /// The nodes that have yet to be given to their waiters.
    pub agenda: Vec<Found>,
    /// For each slot of this column, its nodes over no input that have left the agenda: the place of
    /// the newest in `empties`. A waiter that comes later finds them there.
    pub newest_empty: Vec<Option<usize>>,
    pub empties: Vec<(Found, Option<usize>)>,
    /// The nodes of the entry's slot.
    pub entry_ends: Vec<Found>,
    edges: HashMap<(StateId, SlotId), EdgeId>,
    nodes: HashMap<(SlotId, Pattern), NodeId>,
}

impl Column {
    /// Forgets all but the arrivals, to do the column under this lookahead.
    pub fn restart(&mut self, look: Lookahead) {
        self.look = look;
        self.actives.clear();
        self.done = 0;
        self.newest_empty.clear();
        self.empties.clear();
        self.entry_ends.clear();
        clear(&mut self.edges);
        clear(&mut self.nodes);
    }

    /// The node of a slot's category that ends here. A new one goes on the agenda.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(&mut self, sppf: &mut Sppf, slot: SlotId, category: Pattern) -> NodeId {
        *self.nodes.entry((slot, category)).or_insert_with(|| {
            let node = sppf.add_node(slot, self.number);
            self.agenda.push(Found {
                node,
                slot,
                category,
            });
            node
        })
    }

    /// The edge of a state from `origin` to here. A new one becomes active.
    #[inline]
    pub fn edge(&mut self, sppf: &mut Sppf, state: StateId, origin: SlotId) -> EdgeId {
        *self.edges.entry((state, origin)).or_insert_with(|| {
            let id = sppf.add_edge();
            let edge = Some(id);
            self.actives.push(Active {
                state,
                origin,
                edge,
            });
            id
        })
    }

    /// Keeps a node over no input, of the slot with this place in the column.
    pub fn add_empty(&mut self, place: usize, found: Found) {
        let before = self.newest_empty[place].replace(self.empties.len());
        self.empties.push((found, before));
    }
}

/// Empties a map in time that follows what it holds, however large an earlier column made it.
fn clear<K: Hash + Eq, V>(map: &mut HashMap<K, V>) {
    let held = map.len();
    map.clear();
    if held > 0 && map.capacity() > 4096 + 256 * held {
        map.shrink_to(2 * held);
    }
}

impl Held for Column {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.arrivals)?;
        growth.vector(&mut self.actives)?;
        growth.vector(&mut self.agenda)?;
        growth.vector(&mut self.newest_empty)?;
        growth.vector(&mut self.empties)?;
        growth.vector(&mut self.entry_ends)?;
        growth.map(&mut self.edges)?;
        growth.map(&mut self.nodes)
    }
}
