//! Sets of items, each stored once.
//!
//! A state holds the items of one nonterminal that have read the same things, so rules that share a
//! prefix are walked once. Its items are grouped by what they need next, and each group has a
//! condition on the next symbol, without which it cannot go on.

use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::{Condition, Graph};
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::items::Item;
use crate::memo::automaton::lookahead::{Lookahead, LookaheadId, Lookaheads};
use crate::memo::budget::{Growth, Held};
use crate::memo::interner::Interner;
use crate::memo::terms::TermId;
use dcg_grammar::rows::Run;
use dcg_grammar::{NonterminalId, TerminalId};

dcg_grammar::id!(
    /// A set of items.
    pub(crate) StateId
);
dcg_grammar::id!(
    /// The items of a state that need the same thing.
    pub(crate) GroupId
);
dcg_grammar::id!(
    /// A nonterminal with what is passed to it. With nothing, it has the nonterminal's number.
    pub(crate) CallId
);

/// What the items of a group need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Call(NonterminalId, CallId),
    Scan(TerminalId),
    SpanStart,
    SpanEnd,
    Gap(Option<dcg_grammar::SkipId>),
    Predicate(TermId),
    Layout(LayoutMark),
}

/// A mark of indentation or of a region, with the value that the items have for its input. That is
/// [`TermId::ANY`] where it is not bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LayoutMark {
    /// With the white space that is wanted.
    Indent(TermId),
    /// With the length.
    RegionStart(TermId),
    /// With what is skipped afterwards, and where the input ends then.
    RegionEnd(Option<dcg_grammar::SkipId>, TermId),
    /// Stands before a `not` or `peek` that has to wait, and may run in another region. Its value
    /// has both the position and the end of the input.
    Place,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub target: Target,
    pub items: Run,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    /// The condition under which the nonterminal can end.
    pub end: Condition,
    items: Run,
    /// The items that are complete.
    pub complete: Run,
    /// The groups that wait for anything but a word or a literal.
    pub groups: Run,
    /// The groups that wait for a word or a literal, sorted by its first symbol.
    keyed: Run,
    /// The last lookahead that this state was tested against, and whether it could go on.
    tested: Option<(LookaheadId, bool)>,
}

/// An item of the state being built. One that is complete has no target.
#[derive(Clone, Copy)]
struct PendingItem {
    /// The condition, then a number that tells apart the targets which share it.
    key: u64,
    item: Item,
    target: Option<Target>,
}

#[derive(Default)]
pub(crate) struct States {
    pub items: Vec<Item>,
    pub groups: Vec<Group>,
    /// The condition of each group.
    pub conditions: Vec<Condition>,
    states: Vec<State>,
    index: Interner<StateId>,
    building: Vec<PendingItem>,
}

impl States {
    #[inline]
    pub fn get(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    /// Adds an item to the state being built.
    #[inline]
    pub fn add(&mut self, graph: &Graph, item: Item, target: Option<Target>) {
        let (condition, rank) = match target {
            Some(Target::Call(callee, call)) => (graph.start(callee), call.0),
            Some(Target::Scan(terminal)) => (graph.condition(terminal), terminal.0),
            Some(Target::SpanStart | Target::Layout(_)) => (graph.always(), 0),
            Some(Target::SpanEnd) => (graph.always(), 1),
            Some(Target::Gap(skips)) => (graph.always(), skips.map_or(2, |set| u32::MAX - set.0)),
            Some(Target::Predicate(goal)) => (graph.always(), 4 + goal.payload() as u32),
            None => (Condition(u32::MAX), 0),
        };
        let key = u64::from(condition.0) << 32 | u64::from(rank);
        self.building.push(PendingItem { key, item, target });
    }

    /// The state of the items that were added, if any were.
    pub fn finish(&mut self, program: Program<'_>) -> Option<StateId> {
        let rule = self.building.first()?.item.rule;
        (self.building).sort_unstable_by_key(|entry| (entry.key, entry.target, entry.item.rule));
        let start = self.items.len();
        self.items
            .extend(self.building.iter().map(|entry| entry.item));
        let items = &self.items[start..];
        let hash = self.index.hash(items);
        let same = |id: StateId| self.get(id).items.of(&self.items) == items;
        let id = if let Some(id) = self.index.find(hash, same) {
            self.items.truncate(start);
            id
        } else {
            let id = StateId::new(self.states.len());
            let head = program.grammar.rules[rule.index()].head.nonterminal;
            let state = self.group(program.lookahead(), head, start);
            self.states.push(state);
            self.index.insert(hash, id);
            id
        };
        self.building.clear();
        Some(id)
    }

    fn group(&mut self, graph: &Graph, head: NonterminalId, first_item: usize) -> State {
        let first_group = self.groups.len() as u32;
        let (mut start, mut first_keyed) = (first_item as u32, first_group);
        for alike in self
            .building
            .chunk_by(|a, b| a.key == b.key && a.target == b.target)
        {
            let Some(target) = alike[0].target else { break };
            let (condition, end) = (
                Condition((alike[0].key >> 32) as u32),
                start + alike.len() as u32,
            );
            first_keyed += u32::from(!graph.is_key(condition));
            let items = Run { start, end };
            self.groups.push(Group { target, items });
            self.conditions.push(condition);
            start = end;
        }
        State {
            end: Graph::end(head),
            items: Run::since(first_item, &self.items),
            complete: Run::since(start as usize, &self.items),
            groups: Run {
                start: first_group,
                end: first_keyed,
            },
            keyed: Run::since(first_keyed as usize, &self.groups),
            tested: None,
        }
    }

    /// The groups of a state whose terminals start with exactly the key that comes next.
    #[inline]
    pub fn keyed(&self, state: &State, look: Lookahead) -> Run {
        match look.keyed {
            Some(key) if !state.keyed.is_empty() => {
                state
                    .keyed
                    .matching(&self.conditions, key, |&condition| condition)
            }
            _ => Run::default(),
        }
    }

    /// All the groups of a state, whatever comes next.
    pub fn groups_of(&self, id: StateId) -> impl Iterator<Item = GroupId> + use<> {
        let state = self.get(id);
        (state.groups.start..state.keyed.end).map(GroupId)
    }

    /// Whether any item of a state could go on or end here.
    #[inline]
    pub fn is_viable(&mut self, id: StateId, lookaheads: &Lookaheads, look: Lookahead) -> bool {
        let state = self.get(id);
        if let Some((tested, viable)) = state.tested
            && tested == look.id
        {
            return viable;
        }
        let viable = !state.complete.is_empty() && lookaheads.allows(look, state.end)
            || (state.groups.of(&self.conditions).iter())
                .any(|&condition| lookaheads.allows(look, condition))
            || !state.keyed.is_empty() && (look.allows_all || !self.keyed(state, look).is_empty());
        self.states[id.index()].tested = Some((look.id, viable));
        viable
    }

    /// The one item of a state that can do nothing but end.
    pub fn sole_ending(&self, id: StateId) -> Option<Item> {
        let state = self.get(id);
        let ending = state.complete.of(&self.items).first().copied();
        ending.filter(|_| state.items.len() == 1)
    }
}

impl Held for States {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.items)?;
        growth.vector(&mut self.groups)?;
        growth.vector(&mut self.conditions)?;
        growth.vector(&mut self.states)?;
        self.index.survey(growth)
    }
}
