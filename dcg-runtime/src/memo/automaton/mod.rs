//! The moves between states, worked out as parses need them.
//!
//! A move goes from a group, on the category or value that was found for it. It is unified once and
//! then remembered. Nothing here depends on a place in the input, so an automaton serves one query
//! after another.

pub(super) mod clause_index;
pub(super) mod goals;
pub(super) mod items;
pub(super) mod lookahead;
pub(super) mod mismatch;
pub(super) mod rules;
pub(super) mod states;

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Program;
use crate::memo::automaton::clause_index::Index;
use crate::memo::automaton::items::{Item, Need, Stepper};
use crate::memo::automaton::lookahead::Lookaheads;
use crate::memo::automaton::states::{CallId, GroupId, StateId, States, Target};
use crate::memo::budget::{Growth, Held};
use crate::memo::host::Host;
use crate::memo::terms::Pattern;
use crate::memo::terms::quick_check::Signature;
use dcg_grammar::NonterminalId;
use dcg_grammar::{Measure, NonterminalKind};
use foldhash::HashMap;

/// For a group of no more items than this, the quick check is quicker than looking a move up.
const FEW_ITEMS: usize = 32;

/// The state after a move; `None` if no item of the group unifies with what was found.
type Outcome = Option<StateId>;

/// What has been worked out about a group.
#[derive(Clone, Copy, Debug, Default)]
struct Known {
    /// The first move made from it, kept here to spare a lookup. A group without arguments has no other.
    first_move: Option<(Pattern, Outcome)>,
    /// Where the signatures of its items start.
    signatures: Option<u32>,
    uses_value: Option<bool>,
}

#[derive(Clone, Copy)]
struct Call {
    nonterminal: NonterminalId,
    passed: Pattern,
    start: Option<Outcome>,
}

#[derive(Default)]
pub(crate) struct Automaton {
    pub stepper: Stepper,
    pub lookaheads: Lookaheads,
    pub states: States,
    known: Vec<Known>,
    moves: HashMap<(GroupId, Pattern), Outcome>,
    calls: Vec<Call>,
    call_index: HashMap<(NonterminalId, Pattern), CallId>,
    clauses: Index,
    signatures: Vec<Signature>,
    /// The signatures of categories that were checked lately, by their hashes.
    recent: Vec<(Pattern, Signature)>,
    /// The category that was last checked, and its signature. One category is offered to many waiters in a row.
    checked: Option<Pattern>,
    signature: Signature,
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

    pub fn call(&mut self, nonterminal: NonterminalId, passed: Pattern) -> CallId {
        if passed == Pattern::EMPTY {
            return CallId(nonterminal.0);
        }
        *self
            .call_index
            .entry((nonterminal, passed))
            .or_insert_with(|| {
                self.calls.push(Call {
                    nonterminal,
                    passed,
                    start: None,
                });
                CallId::new(self.calls.len() - 1)
            })
    }

    pub fn nonterminal(&self, call: CallId) -> NonterminalId {
        self.calls[call.index()].nonterminal
    }

    pub fn passed(&self, call: CallId) -> Pattern {
        self.calls[call.index()].passed
    }

    /// Whether a call is to a `once` whose input is ground.
    #[inline]
    pub fn is_first_only(&self, program: Program<'_>, id: CallId) -> bool {
        let Call {
            nonterminal,
            passed,
            ..
        } = self.calls[id.index()];
        program.grammar.is_once(nonterminal)
            && (program.roles.is_skeleton
                || self
                    .stepper
                    .terms
                    .row(passed)
                    .last()
                    .is_some_and(|input| input.is_ground()))
    }

    /// The state in which the rules of a call start; `None` if no rule's head fits.
    #[inline]
    pub fn start(&mut self, host: &mut Host<'_, '_>, call: CallId) -> Result<Outcome, Exceeded> {
        match self.calls[call.index()].start {
            Some(state) => Ok(state),
            None => self.first_start(host, call),
        }
    }

    /// As [`start`](Self::start), without the rules after `last`.
    pub fn start_up_to(
        &mut self,
        host: &mut Host<'_, '_>,
        call: CallId,
        last: dcg_grammar::RuleId,
    ) -> Result<Outcome, Exceeded> {
        let (nonterminal, passed) = (self.nonterminal(call), self.passed(call));
        let rules = host.program.rules_of(nonterminal);
        if rules.last() == Some(&last) {
            return self.start(host, call);
        }
        for &rule in rules.iter().take_while(|&&rule| rule <= last) {
            let started = self.stepper.start(host, rule, passed)?;
            self.add(host, started)?;
        }
        Ok(self.finish(host.program))
    }

    #[inline(never)]
    fn first_start(&mut self, host: &mut Host<'_, '_>, id: CallId) -> Result<Outcome, Exceeded> {
        let call = self.calls[id.index()];
        let is_first_only = self.is_first_only(host.program, id);
        let terms = &mut self.stepper.terms;
        let mut rules = (self.clauses).candidates(host, terms, call.nonterminal, call.passed);
        if host.program.grammar.is_once(call.nonterminal) {
            rules =
                host.program.rules_of(call.nonterminal)[usize::from(!is_first_only)..][..1].into();
        }
        if let NonterminalKind::Guard(measure) =
            host.program.grammar.nonterminal(call.nonterminal).kind
        {
            let values = terms.row(call.passed).last();
            let goes_on = host.program.roles.is_skeleton
                || values.is_some_and(|&values| terms.can_measure(values, measure));
            if !goes_on && measure == Measure::Never {
                return Err(Exceeded::NestedCut);
            }
            rules = host.program.rules_of(call.nonterminal)[usize::from(!goes_on)..][..1].into();
        }
        for &rule in rules.iter() {
            let started = self.stepper.start(host, rule, call.passed)?;
            self.add(host, started)?;
        }
        let state = self.finish(host.program);
        self.calls[id.index()].start = Some(state);
        Ok(state)
    }

    /// The state that a group reaches with what was found.
    #[inline]
    pub fn advance(
        &mut self,
        host: &mut Host<'_, '_>,
        group: GroupId,
        found: Pattern,
    ) -> Result<Outcome, Exceeded> {
        match self.known[group.index()].first_move {
            Some((first, state)) if first == found => Ok(state),
            _ => self.look_up(host, group, found),
        }
    }

    fn look_up(
        &mut self,
        host: &mut Host<'_, '_>,
        id: GroupId,
        found: Pattern,
    ) -> Result<Outcome, Exceeded> {
        let items = self.states.groups[id.index()].items.len();
        if items <= FEW_ITEMS
            && let Some(start) = self.prepare_check(host.program, id, found)
            && (self.signatures[start..start + items].iter())
                .all(|item| item.clashes(&self.signature))
        {
            return Ok(None);
        }
        match self.moves.get(&(id, found)) {
            Some(&state) => Ok(state),
            None => self.work_out(host, id, found),
        }
    }

    #[inline(never)]
    fn work_out(
        &mut self,
        host: &mut Host<'_, '_>,
        id: GroupId,
        found: Pattern,
    ) -> Result<Outcome, Exceeded> {
        let items = self.states.groups[id.index()].items;
        let check = self.prepare_check(host.program, id, found);
        host.budget.spend(items.len());
        for (offset, index) in items.range().enumerate() {
            if check.is_none_or(|start| !self.signatures[start + offset].clashes(&self.signature)) {
                let item = self.states.items[index];
                let moved = match self.states.groups[id.index()].target {
                    Target::Predicate(goal) => self.stepper.pass(host, item, goal)?,
                    _ => self.stepper.advance(host, item, found)?,
                };
                self.add(host, moved)?;
            }
        }
        let state = self.finish(host.program);
        match &mut self.known[id.index()].first_move {
            Some(_) => drop(self.moves.insert((id, found), state)),
            first => *first = Some((found, state)),
        }
        Ok(state)
    }

    /// Sets `signature` to that of `found`, and says where those of the group's items start, unless
    /// there is nothing to check.
    #[inline]
    fn prepare_check(
        &mut self,
        program: Program<'_>,
        id: GroupId,
        found: Pattern,
    ) -> Option<usize> {
        if found == Pattern::EMPTY {
            return None;
        }
        if self.checked.replace(found) != Some(found) {
            self.signature = self.signature_of(found);
        }
        let start = *self.known[id.index()].signatures.get_or_insert_with(|| {
            let items = self.states.groups[id.index()].items.of(&self.states.items);
            let signature = |&item| self.stepper.signature(program, item);
            self.signatures.extend(items.iter().map(signature));
            (self.signatures.len() - items.len()) as u32
        });
        Some(start as usize)
    }

    fn signature_of(&mut self, category: Pattern) -> Signature {
        const RECENT: usize = 512;
        if self.recent.is_empty() {
            self.recent
                .resize(RECENT, (Pattern::EMPTY, Signature::default()));
        }
        let (terms, place) = (
            &self.stepper.terms,
            &mut self.recent[category.scrambled() as usize % RECENT],
        );
        if place.0 != category {
            *place = (
                category,
                Signature::new(terms, terms.row(category).iter().copied()),
            );
        }
        place.1
    }

    /// Whether the value of the terminal that a group needs matters to any of its items.
    #[inline]
    pub fn uses_value(&mut self, program: Program<'_>, id: GroupId) -> bool {
        *self.known[id.index()].uses_value.get_or_insert_with(|| {
            let items = self.states.groups[id.index()].items.of(&self.states.items);
            (items.iter()).any(|&item| self.stepper.uses_value(program, item))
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
                Need::Call(callee, passed) => Some(Target::Call(callee, self.call(callee, passed))),
                Need::Scan(terminal) => Some(Target::Scan(terminal)),
                Need::SpanStart => Some(Target::SpanStart),
                Need::SpanEnd => Some(Target::SpanEnd),
                Need::Gap(skips) => Some(Target::Gap(skips)),
                Need::Predicate(goal) => Some(Target::Predicate(goal)),
                Need::Layout(mark) => Some(Target::Layout(mark)),
                Need::Nothing => None,
            };
            self.states.add(host.program.lookahead(), item, target);
        }
        host.budget.tick_part(self)
    }

    fn finish(&mut self, program: Program<'_>) -> Outcome {
        let state = self.states.finish(program)?;
        self.known
            .resize(self.states.groups.len(), Known::default());
        Some(state)
    }
}

impl Held for Automaton {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        self.stepper.terms.survey(growth)?;
        self.lookaheads.survey(growth)?;
        self.states.survey(growth)?;
        growth.vector(&mut self.known)?;
        growth.vector(&mut self.calls)?;
        growth.vector(&mut self.signatures)?;
        growth.map(&mut self.moves)?;
        growth.map(&mut self.call_index)
    }
}
