//! Turns of loops in; out, a chart that passes over them as if it had read them.
//!
//! Only a chart that explains an error jumps. `machine::turns` says why it then misses nothing.

use super::Chart;
use super::column::{Active, ColumnKey, Found};
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::states::Target;
use crate::memo::forest::SlotId;
use dcg_grammar::NonterminalId;
use foldhash::HashMap;
use std::cmp::Reverse;

/// Consecutive turns of a loop, `n --> turn, n` or `n --> n, turn`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    pub nonterminal: NonterminalId,
    /// The start of the first turn.
    pub from: usize,
    /// The start of a later turn, which matches too.
    pub to: usize,
}

#[derive(Default)]
pub(crate) struct Jumps {
    /// Where a right-recursive loop that is called at a position goes on.
    after_call: HashMap<(NonterminalId, usize), usize>,
    /// Where a left-recursive loop that has matched up to a position goes on.
    after_match: HashMap<(NonterminalId, usize), usize>,
    /// The jumps that the chart has made, in order.
    pub taken: Vec<Jump>,
}

impl Jumps {
    /// Keeps the jumps of the loops whose turns mean the same wherever they are called: those with no
    /// argument that can turn a parse down, in a grammar where no `within` can move the end of the input.
    pub fn new(program: Program<'_>, jumps: &[Jump]) -> Self {
        let mut kept = Self::default();
        for jump in jumps {
            let id = jump.nonterminal;
            if program.grammar.has_regions || program.roles.kept(id).next().is_some() {
                continue;
            }
            let cycles = program.left_recursion();
            let is_alone = cycles.members[cycles.of[id.index()]].len() == 1;
            let table = match cycles.cyclic[id.index()] {
                false => &mut kept.after_call,
                true if is_alone && !program.is_right_recursive(id) => &mut kept.after_match,
                true => continue,
            };
            table.insert((id, jump.from), jump.to);
        }
        kept
    }

    /// Allows no more jumps.
    pub fn finish(&mut self) {
        self.after_call.clear();
        self.after_match.clear();
    }
}

impl Chart<'_> {
    /// Starts a new call at the end of its jump, if it has one.
    pub(super) fn jump_call(&mut self, nonterminal: NonterminalId, start: Active) -> bool {
        let (at, notes) = (self.column.at, self.notes());
        let Some(&to) = notes.jumps.after_call.get(&(nonterminal, at)) else {
            return false;
        };
        let place = &mut notes.places[start.origin.index()];
        (place.start, place.bracket) = (to, to);
        self.land(nonterminal, start, to);
        true
    }

    /// Whether a call has jumped to this column. It must not end here: its next turn matches, and the
    /// column does not know where the last terminal ended.
    pub(super) fn has_landed(&mut self, slot: SlotId) -> bool {
        let (position, place) = (self.column.position, self.notes().places[slot.index()]);
        place.called_at != place.start && place.start == position
    }

    /// Moves the takers that would start another turn of a match to the end of its jump, if it has one.
    pub(super) fn jump_match(&mut self, found: Found) {
        for index in (0..self.takers.len()).rev() {
            let ((waiter, state), at) = (self.takers[index], self.column.at);
            if waiter.origin == found.slot
                && let Target::Call(callee, _) =
                    self.automaton.states.groups[waiter.group.index()].target
                && let Some(&to) = self.notes().jumps.after_match.get(&(callee, at))
            {
                let (origin, edge) = (found.slot, None);
                self.takers.remove(index);
                self.land(
                    callee,
                    Active {
                        state,
                        origin,
                        edge,
                    },
                    to,
                );
            }
        }
    }

    fn land(&mut self, nonterminal: NonterminalId, active: Active, position: usize) {
        let (from, to) = (self.column.at, position);
        self.notes().jumps.taken.push(Jump {
            nonterminal,
            from,
            to,
        });
        let stop = ColumnKey {
            position,
            round: 0,
            skips: None,
            limit: self.column.limit,
        };
        self.ahead.push(Reverse((stop, (active, None))));
    }
}
