//! The states of the chart and the moves between them, built as parses need them.
//!
//! A state is a set of items of one nonterminal that have read the same things, so rules that share
//! a prefix are walked once. Its items are grouped by what they need next. A move from a group, on
//! the category or value that was found, is unified once and then remembered. None of this depends
//! on where in the input it happens, so an automaton serves one query after another.

use super::Program;
use super::budget::{Growth, Held};
use super::clauses::Index;
use super::host::Host;
use super::items::{Item, Need, Stepper};
use super::lookahead::{Lead, Look, LookId, Looks};
use super::quick::Signature;
use super::rows::Run;
use super::terms::Pattern;
use crate::grammar::{NonterminalId, TerminalId};
use crate::limits::Exceeded;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

crate::id!(
    /// A set of items.
    pub(super) StateId
);
crate::id!(
    /// The items of a state that need the same thing.
    pub(super) GroupId
);
crate::id!(
    /// A nonterminal with what is passed to it. With nothing, it has the nonterminal's number.
    pub(super) CallId
);

/// What a group needs. The groups of a state are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Call(NonterminalId, CallId),
    SpanStart,
    SpanEnd,
    Scan(Lead, TerminalId),
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub target: Target,
    items: Run,
    /// The first move made from here. Without constraining arguments there is no other.
    first_move: Option<(Pattern, Option<StateId>)>,
    /// Where the signatures of its items start, once they are needed.
    signatures: Option<u32>,
    uses_value: Option<bool>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub head: NonterminalId,
    items: Run,
    /// The groups, but for those of terminals that one key picks out.
    pub groups: Run,
    /// Those others, in order of lead.
    keyed: Run,
    /// The items that are complete.
    pub complete: Run,
    /// The last look that this state was tested against, and whether it could go on.
    tested: Option<(LookId, bool)>,
}

#[derive(Clone, Copy)]
struct Call {
    nonterminal: NonterminalId,
    passed: Pattern,
    start: Option<Option<StateId>>,
}

#[derive(Default)]
pub(super) struct Automaton {
    pub stepper: Stepper,
    pub looks: Looks,
    pub items: Vec<Item>,
    pub groups: Vec<Group>,
    states: Vec<State>,
    state_index: HashTable<(StateId, u64)>,
    moves: FxHashMap<(GroupId, Pattern), Option<StateId>>,
    calls: Vec<Call>,
    call_index: FxHashMap<(NonterminalId, Pattern), CallId>,
    clauses: Index,
    signatures: Vec<Signature>,
    /// The signature of the category that was last checked: its waiters come one after another.
    last_signature: Option<(Pattern, Signature)>,
    /// The items of the state being built.
    building: Vec<(Target, Item)>,
}

impl Automaton {
    pub fn new(program: Program<'_>) -> Self {
        let call = |index| Call {
            nonterminal: NonterminalId::new(index),
            passed: Pattern::EMPTY,
            start: None,
        };
        Self {
            calls: (0..program.grammar.nonterminals.len()).map(call).collect(),
            ..Self::default()
        }
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn call(&mut self, nonterminal: NonterminalId, passed: Pattern) -> CallId {
        if passed == Pattern::EMPTY {
            return CallId(nonterminal.0);
        }
        *(self.call_index.entry((nonterminal, passed))).or_insert_with(|| {
            self.calls.push(Call {
                nonterminal,
                passed,
                start: None,
            });
            CallId::new(self.calls.len() - 1)
        })
    }

    /// The state in which the rules of a call start, unless all fail at once.
    #[inline]
    pub fn start(
        &mut self,
        host: &mut Host<'_, '_>,
        call: CallId,
    ) -> Result<Option<StateId>, Exceeded> {
        match self.calls[call.index()].start {
            Some(state) => Ok(state),
            None => self.first_start(host, call),
        }
    }

    fn first_start(
        &mut self,
        host: &mut Host<'_, '_>,
        id: CallId,
    ) -> Result<Option<StateId>, Exceeded> {
        let call = self.calls[id.index()];
        let terms = &mut self.stepper.terms;
        for &rule in &*(self.clauses).candidates(host.program, terms, call.nonterminal, call.passed)
        {
            let started = self.stepper.start(host, rule, call.passed)?;
            self.add(host, started)?;
        }
        let state = self.finish_state(host.program);
        self.calls[id.index()].start = Some(state);
        Ok(state)
    }

    /// The state that a group reaches with what was found, unless none of its items takes that.
    #[inline]
    pub fn advance(
        &mut self,
        host: &mut Host<'_, '_>,
        group: GroupId,
        found: Pattern,
    ) -> Result<Option<StateId>, Exceeded> {
        match self.groups[group.index()].first_move {
            Some((first, state)) if first == found => Ok(state),
            _ => self.advance_further(host, group, found),
        }
    }

    fn advance_further(
        &mut self,
        host: &mut Host<'_, '_>,
        id: GroupId,
        found: Pattern,
    ) -> Result<Option<StateId>, Exceeded> {
        if let Some(&state) = self.moves.get(&(id, found)) {
            return Ok(state);
        }
        let group = self.groups[id.index()];
        let check = self.quick_check(host.program, id, found);
        host.budget.spend(group.items.len() / 4);
        for (offset, index) in group.items.range().enumerate() {
            if check.is_none_or(|(start, found)| !self.signatures[start + offset].clashes(&found)) {
                let moved = self.stepper.advance(host, self.items[index], found)?;
                self.add(host, moved)?;
            }
        }
        let state = self.finish_state(host.program);
        if group.first_move.is_none() {
            self.groups[id.index()].first_move = Some((found, state));
        } else {
            self.moves.insert((id, found), state);
        }
        Ok(state)
    }

    /// Where a group's signatures start, and the one to check them against, if there are arguments.
    fn quick_check(
        &mut self,
        program: Program<'_>,
        id: GroupId,
        found: Pattern,
    ) -> Option<(usize, Signature)> {
        let group = &mut self.groups[id.index()];
        if found == Pattern::EMPTY || group.target == Target::SpanEnd {
            return None;
        }
        let start = *group.signatures.get_or_insert_with(|| {
            let (start, items) = (self.signatures.len(), group.items.of(&self.items).iter());
            (self.signatures).extend(items.map(|&item| self.stepper.signature(program, item)));
            start as u32
        });
        let terms = &self.stepper.terms;
        let signature = match self.last_signature {
            Some((last, signature)) if last == found => signature,
            _ => Signature::new(terms, terms.row(found).iter().copied()),
        };
        self.last_signature = Some((found, signature));
        Some((start as usize, signature))
    }

    /// Whether the value of the terminal that a group needs matters to any of its items.
    #[inline]
    pub fn uses_value(&mut self, program: Program<'_>, group: GroupId) -> bool {
        let group = &mut self.groups[group.index()];
        *group.uses_value.get_or_insert_with(|| {
            let mut items = group.items.of(&self.items).iter();
            items.any(|&item| self.stepper.uses_value(program, item))
        })
    }

    #[inline]
    fn add(
        &mut self,
        host: &mut Host<'_, '_>,
        moved: Option<(Need, Item)>,
    ) -> Result<(), Exceeded> {
        if let Some((need, item)) = moved {
            let target = match need {
                Need::Call(callee, passed) => Target::Call(callee, self.call(callee, passed)),
                Need::Scan(terminal) => {
                    Target::Scan(host.program.lookahead().lead(terminal), terminal)
                }
                Need::SpanStart => Target::SpanStart,
                Need::SpanEnd => Target::SpanEnd,
                Need::Nothing => Target::Nothing,
            };
            self.building.push((target, item));
        }
        host.budget.tick_part(self)
    }

    fn finish_state(&mut self, program: Program<'_>) -> Option<StateId> {
        let rule = self.building.first()?.1.rule;
        (self.building).sort_unstable_by_key(|&(target, item)| (target, item.rule));
        let start = self.items.len();
        self.items.extend(self.building.iter().map(|entry| entry.1));
        let items = &self.items[start..];
        let hash = FxBuildHasher.hash_one(items);
        let same = |&(id, other): &(StateId, u64)| {
            other == hash && self.states[id.index()].items.of(&self.items) == items
        };
        let id = if let Some(&(id, _)) = self.state_index.find(hash, same) {
            self.items.truncate(start);
            id
        } else {
            let id = StateId::new(self.states.len());
            let head = program.grammar.rules[rule.index()].head.nonterminal;
            let state = self.group_items(program, head, start);
            self.states.push(state);
            (self.state_index).insert_unique(hash, (id, hash), |entry| entry.1);
            id
        };
        self.building.clear();
        Some(id)
    }

    fn group_items(
        &mut self,
        program: Program<'_>,
        head: NonterminalId,
        first_item: usize,
    ) -> State {
        let first_group = self.groups.len() as u32;
        let (mut start, mut first_keyed) = (first_item as u32, first_group);
        for alike in self.building.chunk_by(|a, b| a.0 == b.0) {
            let (target, end) = (alike[0].0, start + alike.len() as u32);
            match target {
                Target::Nothing => break,
                Target::Scan(lead, _) if !program.lookahead().is_open(lead) => {}
                _ => first_keyed += 1,
            }
            self.groups.push(Group {
                target,
                items: Run { start, end },
                first_move: None,
                signatures: None,
                uses_value: None,
            });
            start = end;
        }
        State {
            head,
            items: Run::since(first_item, &self.items),
            groups: Run {
                start: first_group,
                end: first_keyed,
            },
            keyed: Run::since(first_keyed as usize, &self.groups),
            complete: Run::since(start as usize, &self.items),
            tested: None,
        }
    }

    /// Whether one of a state's [`State::groups`] could be of use here.
    #[inline]
    pub fn admits(&self, look: Look, target: Target) -> bool {
        match target {
            Target::Call(callee, _) => self.looks.may_start(look, callee),
            Target::Scan(lead, _) => self.looks.may_match(look, lead),
            _ => true,
        }
    }

    /// The groups of a state whose terminals start with exactly the key that comes next.
    #[inline]
    pub fn keyed(&self, state: &State, look: Look) -> Run {
        let Some(key) = look.keyed.filter(|_| !state.keyed.is_empty()) else {
            return Run::default();
        };
        let groups = state.keyed.of(&self.groups);
        let start = groups.partition_point(|group| group.target < Target::Scan(key, TerminalId(0)));
        let has_key = |group: &&Group| matches!(group.target, Target::Scan(lead, _) if lead == key);
        let length = groups[start..].iter().take_while(has_key).count();
        let start = state.keyed.start + start as u32;
        Run {
            start,
            end: start + length as u32,
        }
    }

    /// The groups that need a terminal, whatever comes next.
    pub fn targets(&self, state: StateId) -> impl Iterator<Item = Target> {
        let state = self.state(state);
        let groups = &self.groups[state.groups.start as usize..state.keyed.end as usize];
        groups.iter().map(|group| group.target)
    }

    /// Whether any item of a state could go on or end here.
    #[inline]
    pub fn is_viable(&mut self, id: StateId, look: Look) -> bool {
        let state = self.state(id);
        if let Some((tested, viable)) = state.tested
            && tested == look.id
        {
            return viable;
        }
        let viable = !state.complete.is_empty() && self.looks.may_end(look, state.head)
            || (state.groups.of(&self.groups).iter()).any(|group| self.admits(look, group.target))
            || !state.keyed.is_empty() && (look.is_blind || !self.keyed(state, look).is_empty());
        self.states[id.index()].tested = Some((look.id, viable));
        viable
    }

    /// The one item of a state that can do nothing but end.
    pub fn sole_ending(&self, state: StateId) -> Option<Item> {
        let state = self.state(state);
        (state.items.len() == 1).then(|| state.complete.of(&self.items).first().copied())?
    }
}

impl Held for Automaton {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        self.stepper.terms.survey(growth)?;
        self.looks.survey(growth)?;
        growth.vector(&mut self.items)?;
        growth.vector(&mut self.groups)?;
        growth.vector(&mut self.states)?;
        growth.vector(&mut self.calls)?;
        growth.vector(&mut self.signatures)?;
        growth.table(&mut self.state_index, |entry| entry.1)?;
        growth.map(&mut self.moves)?;
        growth.map(&mut self.call_index)
    }
}
