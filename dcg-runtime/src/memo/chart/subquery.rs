//! `not`, `peek`, `once` and `skip` rules: each asks for a match of a call from one position.
//!
//! Each question gets a chart of its own, and is answered once. A chart that needs an answer is
//! parked on the heap until it has it, so questions may nest to any depth.

use super::column::{Column, ColumnKey};
use super::leo::LeoIndex;
use super::slots::{Slots, Waiter};
use super::{Arrival, Chart, StartCall};
use crate::limits::Exceeded;
use crate::memo::automaton::goals::HERE;
use crate::memo::automaton::states::{CallId, Target};
use crate::memo::budget::{Growth, Held};
use crate::memo::forest::order::Order;
use crate::memo::forest::{Keep, NodeId, SlotId, Sppf};
use crate::memo::host::Host;
use crate::memo::terms::{Atomic, Pattern, TermId};
use dcg_grammar::{GoalId, NonterminalId, RuleId, SkipId, shape};
use foldhash::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::swap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Wanted {
    Any,
    First,
    Longest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    wanted: Wanted,
    pub call: CallId,
    pub at: usize,
    /// Where the input ends for it.
    limit: usize,
}

impl Question {
    pub fn first(call: CallId, at: usize, limit: usize) -> Self {
        Self {
            wanted: Wanted::First,
            call,
            at,
            limit,
        }
    }
}

#[derive(Clone, Copy)]
struct Match {
    /// The column in which it ends.
    end: ColumnKey,
    category: Pattern,
    /// For a `once`, its place in [`Sppf::first_matches`].
    derivation: usize,
}

#[derive(Default)]
pub(super) struct Answers {
    known: HashMap<Question, Option<Match>>,
    /// What the parked charts hold, with the derivations of `once`.
    bytes: usize,
}

impl Held for Answers {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.add(self.bytes);
        growth.map(&mut self.known)
    }
}

/// A question that is being answered, with the chart that waits for it.
struct Subquery {
    question: Question,
    stop: ColumnKey,
    matches: Vec<(NodeId, Match)>,
    parked: Parked,
    /// Where the input ended when the question was asked.
    outer_limit: usize,
    bytes: usize,
}

/// All of a chart that is not shared with the others.
struct Parked {
    sppf: Sppf,
    column: Column,
    slots: Slots,
    entry: StartCall,
    entry_slot: Option<SlotId>,
    leo_index: LeoIndex,
    ahead: BinaryHeap<Reverse<(ColumnKey, Arrival)>>,
    notes: Option<Box<super::notes::Notes>>,
}

impl Chart<'_> {
    /// Passes over all that a set of skips matches.
    #[inline]
    pub fn skip(
        &mut self,
        host: &mut Host<'_, '_>,
        set: Option<SkipId>,
        mut at: usize,
    ) -> Result<usize, Exceeded> {
        let Some(id) = set else {
            return Ok(at);
        };
        let set = host.program.grammar.skip_set(id);
        loop {
            let mut steps = 0;
            let mut end = host.region.skip_once(id, at, &mut steps);
            host.budget.spend(steps as usize);
            if let (Some(saw_end @ false), Some(pattern)) = (&mut host.saw_end, &set.pattern) {
                *saw_end = host.region.end == host.input.end
                    && end < host.input.end
                    && at + steps as usize >= host.input.end
                    && crate::input::can_go_on(pattern, &host.input.bytes[at..]);
            }
            if !set.rules.is_empty()
                && (host.input.bytes.get(at)).is_some_and(|byte| set.rule_starts.contains(byte))
            {
                for &rule in &set.rules {
                    end = end.max(self.longest_match(host, rule, at)?);
                }
            }
            if std::mem::replace(&mut at, end) == end {
                return Ok(at);
            }
        }
    }

    /// The end of the longest match of a `skip` rule, or `at` where there is none.
    pub fn longest_match(
        &mut self,
        host: &mut Host<'_, '_>,
        rule: NonterminalId,
        at: usize,
    ) -> Result<usize, Exceeded> {
        let question = Question {
            wanted: Wanted::Longest,
            call: self.automaton.call(rule, Pattern::EMPTY),
            at,
            limit: host.region.end,
        };
        let found = self.ask(host, question)?;
        Ok(found.map_or(at, |found| found.end.position))
    }

    /// The question that a ground `not` or `peek` asks.
    pub(super) fn predicate(&mut self, host: &mut Host<'_, '_>, goal: TermId) -> Question {
        let (body, _) = self.body(host, goal);
        let terms = &mut self.automaton.stepper.terms;
        let arguments = terms.arguments(goal).to_vec();
        let number = |term: TermId| match terms.atomic(term) {
            Some(Atomic::Int(number)) => number as usize,
            _ => 0,
        };
        let (at, limit) = match arguments[0] {
            HERE => (self.column.at, self.column.limit),
            place if place.is_compound() => {
                let parts = terms.arguments(place);
                (number(parts[0]), number(parts[1]))
            }
            offset => (host.input.position(number(offset)), self.column.limit),
        };
        let passed = terms.pattern(&arguments[1..], 0, false);
        Question {
            wanted: Wanted::Any,
            call: self.automaton.call(body, passed),
            at,
            limit,
        }
    }

    fn body(&self, host: &Host<'_, '_>, goal: TermId) -> (NonterminalId, bool) {
        let id = GoalId::new(self.automaton.stepper.terms.functor(goal).payload());
        let predicate = host.program.grammar.goals[id.index()].kind.predicate();
        predicate.expect("the goal is a `not` or a `peek`")
    }

    pub(super) fn all_hold(
        &mut self,
        host: &mut Host<'_, '_>,
        goals: &[TermId],
    ) -> Result<bool, Exceeded> {
        for &goal in goals {
            let question = self.predicate(host, goal);
            if self.ask(host, question)?.is_some() != self.body(host, goal).1 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves a waiter on, if the answer lets it. False where the answer is not known yet.
    pub(super) fn use_answer(
        &mut self,
        host: &mut Host<'_, '_>,
        question: Question,
        waiter: Waiter,
    ) -> Result<bool, Exceeded> {
        let target = self.automaton.states.groups[waiter.group.index()].target;
        if let Target::Predicate(goal) = target {
            let (body, must_match) = self.body(host, goal);
            let (look, graph) = (self.column.look, host.program.lookahead());
            let cannot_start = (question.at, question.limit) == (self.column.at, self.column.limit)
                && !graph.nullable()[body.index()]
                && !self.automaton.lookaheads.allows(look, graph.start(body));
            let known = || {
                cannot_start
                    .then_some(false)
                    .or_else(|| self.answers.known.get(&question).map(Option::is_some))
            };
            let Some(matches) = terminal_matches(host, body, question).or_else(known) else {
                return Ok(false);
            };
            if matches == must_match {
                self.resume(host, waiter, Pattern::EMPTY, None)?;
            } else if question.at == host.input.end {
                host.note_end();
            }
            return Ok(true);
        }
        let Some(&answer) = self.answers.known.get(&question) else {
            return Ok(false);
        };
        if let Some(Match {
            end,
            category,
            derivation,
        }) = answer
        {
            let node = self.sppf.add_node(waiter.origin, self.column.number);
            self.sppf
                .add_ending(node, self.sppf.first_matches[derivation][0], None);
            self.sppf.once_nodes.insert(node, derivation);
            match end.position > question.at {
                true => self.send(
                    host,
                    waiter,
                    category,
                    ColumnKey { round: 0, ..end },
                    Some(node),
                )?,
                false => self.resume(host, waiter, category, Some(node))?,
            }
            if self.notes.is_some() {
                self.wait_for_earlier_paths(host, waiter, question.call, derivation)?;
            }
        } else if self.notes.is_some() {
            // It has no match, so reading it as any other call only shows how far it gets.
            self.wait(host, waiter, question.call)?;
        }
        Ok(true)
    }

    /// The derivation that answers a `once`.
    pub fn first_derivation(
        &mut self,
        host: &mut Host<'_, '_>,
        question: Question,
    ) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let found = self.ask(host, question)?;
        Ok(found.map(|found| self.sppf.unfold(vec![Sppf::reference(found.derivation)])))
    }

    fn ask(
        &mut self,
        host: &mut Host<'_, '_>,
        question: Question,
    ) -> Result<Option<Match>, Exceeded> {
        if !self.answers.known.contains_key(&question) {
            self.answer(host, question)?;
        }
        Ok(self.answers.known[&question])
    }

    /// Works out the answer to a question, and to all those that it leads to.
    #[inline(never)]
    pub(super) fn answer(
        &mut self,
        host: &mut Host<'_, '_>,
        question: Question,
    ) -> Result<(), Exceeded> {
        let mut open = vec![self.begin(host, question)?];
        while let Some(subquery) = open.last_mut() {
            if let Some(inner) = self.work(host)? {
                open.push(self.begin(host, inner)?);
                continue;
            }
            let wanted = subquery.question.wanted;
            if wanted == Wanted::Longest && !self.column.entry_ends.is_empty() {
                subquery.matches.clear();
            }
            for found in &self.column.entry_ends {
                let (end, category) = (subquery.stop, found.category);
                subquery.matches.push((
                    found.node,
                    Match {
                        end,
                        category,
                        derivation: 0,
                    },
                ));
            }
            let keep = if wanted == Wanted::First {
                Keep::First
            } else {
                Keep::Nothing
            };
            let is_settled =
                wanted == Wanted::Any && !subquery.matches.is_empty() && !host.is_tracing();
            if !is_settled && let Some(stop) = self.leave(host, keep)? {
                subquery.stop = stop;
                let next = self.enter(host, stop)?;
                // The paths of a `once` that matter are read by the chart that asked.
                if self.column.at == host.input.end && wanted != Wanted::First {
                    host.note_end();
                }
                self.open(host, next)?;
            } else if let Some(subquery) = open.pop() {
                host.region = host.input.until(subquery.outer_limit);
                self.end(host, subquery)?;
            }
        }
        Ok(())
    }

    /// Parks this chart, and starts that of a question.
    fn begin(&mut self, host: &mut Host<'_, '_>, question: Question) -> Result<Subquery, Exceeded> {
        let mut parked = Parked {
            sppf: Sppf::default(),
            column: Column::default(),
            slots: Slots::default(),
            entry: StartCall {
                call: question.call,
                bound: None,
            },
            entry_slot: None,
            leo_index: LeoIndex::default(),
            ahead: BinaryHeap::new(),
            notes: None,
        };
        // Even the smallest chart has a dozen vectors.
        let bytes = 2 * size_of::<Subquery>() + self.sppf.bytes()? + self.slots.bytes()?;
        self.answers.bytes += bytes;
        self.exchange(&mut parked);
        let outer_limit = host.region.end;
        let stop = ColumnKey {
            position: question.at,
            round: 0,
            skips: None,
            limit: question.limit,
        };
        let next = self.enter(host, stop)?;
        self.open(host, next)?;
        Ok(Subquery {
            question,
            stop,
            matches: Vec::new(),
            parked,
            outer_limit,
            bytes,
        })
    }

    fn end(&mut self, host: &mut Host<'_, '_>, mut subquery: Subquery) -> Result<(), Exceeded> {
        let mut answer = subquery.matches.last().map(|&(_, found)| found);
        if subquery.question.wanted == Wanted::First {
            let mut order = Order::new(subquery.matches.iter().map(|&(node, _)| node).collect());
            if let Some(rules) = order.next_folded(&mut self.sppf, &mut host.budget)? {
                let first = subquery
                    .matches
                    .iter()
                    .find(|&&(node, _)| Some(node) == order.last_root());
                let derivation = self.sppf.first_matches.len();
                answer = first.map(|&(_, found)| Match {
                    derivation,
                    ..found
                });
                self.answers.bytes += size_of_val(rules.as_slice());
                self.sppf.first_matches.push(rules);
            }
        }
        self.answers.known.insert(subquery.question, answer);
        self.answers.bytes -= subquery.bytes;
        self.exchange(&mut subquery.parked);
        if let (Some(notes), Wanted::Longest, None) =
            (&mut self.notes, subquery.question.wanted, answer)
            && subquery.parked.column.at > notes.failed_skip.end
        {
            notes.failed_skip = subquery.question.at..subquery.parked.column.at;
            notes.failed_skip_rule = Some(self.automaton.nonterminal(subquery.question.call));
        }
        Ok(())
    }

    fn exchange(&mut self, parked: &mut Parked) {
        swap(&mut self.sppf, &mut parked.sppf);
        swap(&mut self.sppf.first_matches, &mut parked.sppf.first_matches);
        swap(&mut self.column, &mut parked.column);
        swap(&mut self.slots, &mut parked.slots);
        swap(&mut self.entry, &mut parked.entry);
        swap(&mut self.entry_slot, &mut parked.entry_slot);
        swap(&mut self.leo_index, &mut parked.leo_index);
        swap(&mut self.ahead, &mut parked.ahead);
        swap(&mut self.notes, &mut parked.notes);
    }
}

/// Whether a body matches, where it is one terminal and so needs no chart.
fn terminal_matches(
    host: &mut Host<'_, '_>,
    body: NonterminalId,
    question: Question,
) -> Option<bool> {
    let &[rule] = host.program.rules_of(body) else {
        return None;
    };
    let terminal = shape::sole_terminal(&host.program.grammar.rules[rule.index()])?;
    (question.limit == host.region.end && !host.is_tracing())
        .then(|| host.scan(terminal, question.at).is_some())
}
