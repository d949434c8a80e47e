//! A bound on length in; out, one by one, each derivation of the goal within it that unifies.
//!
//! The search ends because the grammar is offline-parsable: a nonterminal comes back on one path
//! only with more terminals beside it. Goals are constraints, so the calls of a rule can be taken
//! in any order, and the one that most is known about goes first.

use super::derivation::{Derivation, Piece, Slot, apply};
use super::lengths::{CallId, Lengths, NEVER};
use super::random::Guide;
use crate::limits::Exceeded;
use crate::solver::{Mark, Solver, grow_ahead};
use crate::term::Word;
use dcg_grammar::{Call, Item, NonterminalId, Rule};
use std::ops::Range;

/// A call, with the rule that answers it now. It is also the choice point for the other rules.
struct Use<'g> {
    call: CallId,
    /// The use that made the call, and the index of the call in `slots`.
    caller: Option<(usize, usize)>,
    body: &'g [Item],
    rule: Option<&'g Rule>,
    /// The ways that are left to try. In a random search they are places in `orders`.
    untried: Range<usize>,
    /// Where its order of ways starts in `orders`.
    first_order: usize,
    /// In a random search: the terminals that the sentence should have once this call is answered, and
    /// how far down the guide's route the call is, if it is on it.
    wanted: usize,
    depth_on_route: Option<usize>,
    mark: Mark,
    /// Where the call's arguments, and after them the rule's variables, start in `values`.
    arguments: usize,
    variables: usize,
    first_slot: usize,
    /// The fewest terminals of a sentence, outside this call and with this rule.
    outside: usize,
    total: usize,
    /// How many more rules may nest here with nothing but empty items beside them.
    nesting_left: usize,
}

pub(super) struct Derivations<'g> {
    pub solver: Solver<'g>,
    /// Set where the search is random.
    pub guide: Option<Guide>,
    pub lengths: Lengths<'g>,
    goal: Word,
    uses: Vec<Use<'g>>,
    slots: Vec<Slot>,
    values: Vec<Option<Word>>,
    orders: Vec<usize>,
    bound: usize,
    /// No derivation that the bound has cut off is shorter than this.
    shortest_cut: usize,
}

impl<'g> Derivations<'g> {
    /// `goal` is the entry with its arguments. Nothing is found before [`Self::start`].
    #[inline]
    pub fn new(mut solver: Solver<'g>, entry: NonterminalId, goal: Word) -> Result<Self, Exceeded> {
        let lengths = Lengths::new(&mut solver, entry, goal)?;
        Ok(Self {
            solver,
            guide: None,
            shortest_cut: lengths.shortest(CallId::ENTRY),
            lengths,
            goal,
            uses: Vec::new(),
            slots: Vec::new(),
            values: Vec::new(),
            orders: Vec::new(),
            bound: 0,
        })
    }

    /// After a search has run out: the next length that may have a derivation.
    #[inline]
    pub fn next_length(&self) -> Option<usize> {
        (self.shortest_cut != NEVER).then_some(self.shortest_cut)
    }

    /// Starts a search, after the one before has run out.
    #[inline]
    pub fn start(&mut self, bound: usize) {
        (self.bound, self.shortest_cut) = (bound, NEVER);
        let arguments = self.solver.store.arguments(self.goal);
        self.values.extend(arguments.iter().copied().map(Some));
        self.push(CallId::ENTRY, None, 0, 0, None);
    }

    /// Drops the search so far, and starts another.
    #[inline]
    pub fn restart(&mut self, bound: usize) {
        while !self.uses.is_empty() {
            self.pop();
        }
        self.start(bound);
    }

    /// Goes on to the next derivation, if there is one. It is exactly as long as the bound, unless
    /// the search is random.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Exceeded> {
        while !self.uses.is_empty() {
            let answered = self.next_rule();
            self.check()?;
            if !answered {
                self.pop();
            } else if !self.call_next()
                && (self.guide.is_some() || self.uses[self.uses.len() - 1].total == self.bound)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    pub fn check(&mut self) -> Result<(), Exceeded> {
        self.solver.check(
            self.lengths.bytes_held()
                + size_of_val(self.uses.as_slice())
                + size_of_val(self.slots.as_slice())
                + size_of_val(self.values.as_slice())
                + size_of_val(self.orders.as_slice()),
        )?;
        grow_ahead(&mut self.uses)?;
        grow_ahead(&mut self.slots)?;
        grow_ahead(&mut self.values)
    }

    /// The derivation that [`Self::advance`] has just found.
    #[inline]
    pub fn current(&self) -> Derivation<'g> {
        let (mut pieces, mut rules, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let (mut next, mut terminals) = (Some(0), 0);
        loop {
            if let Some(used) = next.take().map(|index| &self.uses[index]) {
                rules.extend(used.rule);
                open.push((
                    self.slots[used.first_slot..][..used.body.len()].iter(),
                    terminals,
                ));
            }
            let Some((rest, before)) = open.last_mut() else {
                return Derivation {
                    answer: self.goal,
                    pieces,
                    rules,
                };
            };
            match rest.next() {
                Some(&Slot::Call(_, answer)) => next = answer,
                // A rule that has read nothing leaves the gap as it is.
                Some(Slot::Piece(Piece::Gap(_))) if *before == terminals => {}
                Some(&Slot::Piece(piece)) => {
                    terminals += usize::from(matches!(piece, Piece::Terminal(..)));
                    pieces.push(piece);
                }
                Some(Slot::Goal) => {}
                None => drop(open.pop()),
            }
        }
    }

    /// The call's arguments are in `values`, from `arguments` on. `nesting_left` is `None` where
    /// the call cannot cover the same stretch as its caller.
    #[inline]
    fn push(
        &mut self,
        call: CallId,
        caller: Option<(usize, usize)>,
        arguments: usize,
        outside: usize,
        nesting_left: Option<usize>,
    ) {
        // A proved cycle nests boundedly over each stretch, and each terminal to spare can make
        // one more stretch.
        let stretches = (self.bound - outside - self.lengths.shortest(call)).saturating_add(1);
        let afresh = (self.solver.grammar.cycle_bound)
            .map_or(usize::MAX, |most| stretches.saturating_mul(most as usize));
        if let Some((_, slot)) = caller {
            self.slots[slot] = Slot::Call(call, Some(self.uses.len()));
        }
        let first_order = self.orders.len();
        let (wanted, depth_on_route) =
            self.order_at_random(call, caller.map(|(used, _)| used), outside);
        let untried = match self.guide {
            Some(_) => first_order..self.orders.len(),
            None => 0..self.lengths.ways(call).len(),
        };
        self.uses.push(Use {
            call,
            caller,
            body: &[],
            rule: None,
            untried,
            first_order,
            wanted,
            depth_on_route,
            mark: self.solver.mark(),
            arguments,
            variables: self.values.len(),
            first_slot: self.slots.len(),
            outside,
            total: outside,
            nesting_left: nesting_left.unwrap_or(afresh),
        });
    }

    /// In a random search, adds the order of a call's ways to `orders`, and gives its [`Use::wanted`]
    /// and [`Use::depth_on_route`].
    #[inline]
    fn order_at_random(
        &mut self,
        call: CallId,
        caller: Option<usize>,
        outside: usize,
    ) -> (usize, Option<usize>) {
        let Some(guide) = &mut self.guide else {
            return (0, None);
        };
        let least = outside + self.lengths.shortest(call);
        let (share, depth) = match caller.map(|index| &self.uses[index]) {
            None => (guide.size.saturating_sub(least), Some(0)),
            Some(used) => {
                let slots = &self.slots[used.first_slot..][..used.body.len()];
                let calls = slots.iter().filter_map(|slot| match *slot {
                    Slot::Call(call, answer) => Some((call, answer)),
                    _ => None,
                });
                let others: Vec<CallId> = calls
                    .clone()
                    .filter(|(_, answer)| answer.is_none())
                    .map(|(call, _)| call)
                    .collect();
                let is_first = calls.count() == others.len() + 1;
                let spare = used.wanted.saturating_sub(least);
                let depth = used
                    .depth_on_route
                    .filter(|_| is_first)
                    .map(|depth| depth + 1);
                (
                    guide.share(&self.lengths, [used.call, call], &others, spare),
                    depth,
                )
            }
        };
        let depth = depth.filter(|&depth| guide.call_on_route(depth) == Some(call));
        self.solver.steps += self.lengths.ways(call).len() as u64;
        guide.order(
            self.solver.grammar,
            &self.lengths,
            call,
            share,
            depth,
            &mut self.orders,
        );
        (least + share, depth)
    }

    #[inline]
    fn pop(&mut self) {
        let Some(used) = self.uses.pop() else { return };
        self.solver.undo_and_release(used.mark);
        self.values.truncate(used.arguments);
        self.slots.truncate(used.first_slot);
        self.orders.truncate(used.first_order);
        if let Some((_, slot)) = used.caller {
            self.slots[slot] = Slot::Call(used.call, None);
        }
    }

    /// Answers the newest call with the next of its rules that fits, if there is one.
    #[inline]
    fn next_rule(&mut self) -> bool {
        let (solver, Some(used)) = (&mut self.solver, self.uses.last_mut()) else {
            return false;
        };
        let ways = self.lengths.ways(used.call);
        let is_random = self.guide.is_some();
        for next in used.untried.by_ref() {
            let way = &ways[if is_random { self.orders[next] } else { next }];
            solver.steps += 1;
            let total = used.outside.saturating_add(way.shortest);
            let needs = match used.nesting_left {
                0 => total.max(self.bound.saturating_add(1)),
                _ => total,
            };
            if (needs > self.bound || needs == NEVER) && (needs >= self.shortest_cut || is_random) {
                continue;
            }
            solver.undo(used.mark);
            self.slots.truncate(used.first_slot);
            self.values.truncate(used.variables);
            (self.values).resize(used.variables + way.rule.variables.len(), None);
            let (arguments, frame) =
                self.values[used.arguments..].split_at_mut(used.variables - used.arguments);
            let callees = self.lengths.callees(way);
            if !apply(
                solver,
                way.rule,
                callees,
                arguments,
                frame,
                is_random,
                &mut self.slots,
            ) {
                continue;
            }
            if needs <= self.bound {
                (used.body, used.rule, used.total) = (&way.rule.body, Some(way.rule), total);
                return true;
            }
            self.shortest_cut = needs;
        }
        false
    }

    /// Makes the next call, from the newest use that has one left. False where none has.
    #[inline]
    fn call_next(&mut self) -> bool {
        let newest = self.uses.len() - 1;
        let mut index = newest;
        let (slot, id, call) = loop {
            self.solver.steps += 1 + self.uses[index].body.len() as u64;
            match (self.best_open_call(index), self.uses[index].caller) {
                (Some(open), _) => break open,
                (None, Some((caller, _))) => index = caller,
                (None, None) => return false,
            }
        };
        let (caller, arguments) = (&self.uses[index], self.values.len());
        for term in &call.arguments {
            let word = (self.solver).instantiate(term, &mut self.values[caller.variables..]);
            self.values.push(Some(word));
        }
        let shortest = self.lengths.shortest(id);
        let stands_alone = caller.total - caller.outside == shortest;
        let nesting_left = stands_alone.then(|| caller.nesting_left - 1);
        let outside = self.uses[newest].total - shortest;
        self.push(id, Some((index, slot)), arguments, outside, nesting_left);
        true
    }

    #[inline]
    fn best_open_call(&self, index: usize) -> Option<(usize, CallId, &'g Call)> {
        let used = &self.uses[index];
        let items = (used.first_slot..).zip(used.body);
        let open = items.filter_map(|(slot, item)| match self.slots[slot] {
            Slot::Call(id, None) => Some((slot, id, item.as_call()?)),
            _ => None,
        });
        let frame = &self.values[used.variables..];
        // The call on the route goes first, before the others use up the length that it needs.
        let on_route = self
            .guide
            .as_ref()
            .zip(used.depth_on_route)
            .and_then(|(guide, depth)| guide.call_on_route(depth + 1));
        open.min_by_key(|&(_, id, call)| {
            (Some(id) != on_route, knowledge(&self.solver, call, frame))
        })
    }
}

/// How much the rest of the derivation has told a call, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Knowledge {
    Structure,
    Constant,
    Nothing,
}

#[inline]
fn knowledge(solver: &Solver<'_>, call: &Call, frame: &[Option<Word>]) -> Knowledge {
    let mut best = Knowledge::Nothing;
    for term in &call.arguments {
        term.each_variable(&mut |variable| {
            best = best.min(
                match frame[variable.index()].map(|word| solver.store.resolve(word)) {
                    Some(word) if word.arity() > 0 => Knowledge::Structure,
                    Some(word) if !word.is_variable() => Knowledge::Constant,
                    _ => Knowledge::Nothing,
                },
            );
        });
    }
    best
}
