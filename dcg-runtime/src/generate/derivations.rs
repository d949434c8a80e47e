//! A bound on length in; out, one by one, each derivation of the goal within it that unifies.
//!
//! The search ends because the grammar is offline-parsable: a nonterminal comes back on one path
//! only with more terminals beside it. Goals are constraints, so the calls of a rule can be taken
//! in any order, and the one that most is known about goes first.

use super::lengths::{CallId, Lengths, NEVER};
use super::spelling;
use crate::limits::Exceeded;
use crate::solver::{Mark, Solver, grow_ahead};
use crate::term::Word;
use dcg_grammar::{Call, Item, NonterminalId, Rule, RuleTerm, TerminalId};

/// What has become of one item of a rule in use.
#[derive(Clone, Copy)]
enum Slot {
    /// A call, and the use that answers it once there is one.
    Call(CallId, Option<usize>),
    Piece(Piece),
    Goal,
}

/// What a finished derivation has left to right, with its terms.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Terminal(TerminalId, Word),
    SpanStart(Word),
    SpanEnd(Word, Word),
    /// Says whether to skip after the last terminal.
    Gap(Option<dcg_grammar::SkipId>),
}

/// A call, with the rule that answers it now. It is also the choice point for the other rules.
struct Use<'g> {
    call: CallId,
    /// The use that made the call, and the index of the call in `slots`.
    caller: Option<(usize, usize)>,
    body: &'g [Item],
    rule: Option<&'g Rule>,
    next_way: usize,
    /// Which way is tried first, and the most terminals that the sentence may have while this call
    /// is answered. They are 0 and the bound, unless the search is random.
    first_way: usize,
    bound: usize,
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

/// Pseudo-random numbers by SplitMix64, the same on every run.
#[derive(Clone, Copy, Default)]
pub(super) struct Dice(u64);

impl Dice {
    /// 0 where `end` is 0.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(mixed) * end as u128) >> 64) as usize
    }
}

pub(super) struct Derivations<'g> {
    pub solver: Solver<'g>,
    /// Set where the search is random.
    pub dice: Option<Dice>,
    lengths: Lengths<'g>,
    pub goal: Word,
    uses: Vec<Use<'g>>,
    slots: Vec<Slot>,
    values: Vec<Option<Word>>,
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
            dice: None,
            shortest_cut: lengths.shortest(CallId::ENTRY),
            lengths,
            goal,
            uses: Vec::new(),
            slots: Vec::new(),
            values: Vec::new(),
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

    /// Drops the search so far, and starts one for a random derivation of at most `bound` terminals.
    #[cfg(feature = "ambiguity")]
    #[inline]
    pub fn start_at_random(&mut self, bound: usize, dice: Dice) {
        while !self.uses.is_empty() {
            self.pop();
        }
        self.dice = Some(dice);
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
                && (self.dice.is_some() || self.uses[self.uses.len() - 1].total == self.bound)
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
                + size_of_val(self.values.as_slice()),
        )?;
        grow_ahead(&mut self.uses)?;
        grow_ahead(&mut self.slots)?;
        grow_ahead(&mut self.values)
    }

    /// The terminals and marks of the derivation, and its rules, each left to right.
    #[inline]
    pub fn pieces(&self) -> (Vec<Piece>, Vec<&'g Rule>) {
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
                return (pieces, rules);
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
        let (mut first_way, mut bound) = (
            0,
            caller.map_or(self.bound, |(used, _)| self.uses[used].bound),
        );
        if let Some(dice) = &mut self.dice {
            first_way = dice.below(self.lengths.ways(call).len());
            // Otherwise the first call of a rule would use up all the length.
            let is_open = |slot: &Slot| matches!(slot, Slot::Call(_, None));
            if let Some((used, _)) = caller
                && self.slots[self.uses[used].first_slot..][..self.uses[used].body.len()]
                    .iter()
                    .any(is_open)
            {
                bound -= dice.below(bound - outside - self.lengths.shortest(call) + 1);
            }
        }
        self.uses.push(Use {
            call,
            caller,
            body: &[],
            rule: None,
            next_way: 0,
            first_way,
            bound,
            mark: self.solver.mark(),
            arguments,
            variables: self.values.len(),
            first_slot: self.slots.len(),
            outside,
            total: outside,
            nesting_left: nesting_left.unwrap_or(afresh),
        });
    }

    #[inline]
    fn pop(&mut self) {
        let Some(used) = self.uses.pop() else { return };
        self.solver.undo_and_release(used.mark);
        self.values.truncate(used.arguments);
        self.slots.truncate(used.first_slot);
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
        while used.next_way < ways.len() {
            let way = &ways[(used.first_way + used.next_way) % ways.len()];
            used.next_way += 1;
            solver.steps += 1;
            let total = used.outside.saturating_add(way.shortest);
            let needs = match used.nesting_left {
                0 => total.max(self.bound.saturating_add(1)),
                _ => total,
            };
            if needs > used.bound && (needs >= self.shortest_cut || self.dice.is_some()) {
                continue;
            }
            solver.undo(used.mark);
            self.slots.truncate(used.first_slot);
            self.values.truncate(used.variables);
            (self.values).resize(used.variables + way.rule.variables.len(), None);
            let (arguments, frame) =
                self.values[used.arguments..].split_at_mut(used.variables - used.arguments);
            let callees = self.lengths.callees(way);
            if !apply(solver, way.rule, callees, arguments, frame, &mut self.slots) {
                continue;
            }
            if needs <= used.bound {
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
        open.min_by_key(|(_, _, call)| knowledge(&self.solver, call, frame))
    }
}

/// Unifies a rule's head with a call, posts its goals and adds its slots. Afterwards every
/// variable has a value, so later calls do not change the frame.
#[inline]
fn apply<'g>(
    solver: &mut Solver<'g>,
    rule: &Rule,
    callees: &[CallId],
    arguments: &[Option<Word>],
    frame: &mut [Option<Word>],
    slots: &mut Vec<Slot>,
) -> bool {
    let mut pairs = rule.head.arguments.iter().zip(arguments.iter().flatten());
    if !pairs.all(|(term, &word)| solver.unify_pattern(term, word, frame)) {
        return false;
    }
    for value in frame.iter_mut() {
        value.get_or_insert_with(|| solver.store.variable());
    }
    let mut callees = callees.iter();
    for item in &rule.body {
        let mut word = |term: &RuleTerm| solver.instantiate(term, frame);
        slots.push(match item {
            Item::Call(_) => Slot::Call(*callees.next().expect("each call has a callee"), None),
            Item::SpanStart(start) => Slot::Piece(Piece::SpanStart(word(start))),
            Item::Gap(skips, _) => Slot::Piece(Piece::Gap(*skips)),
            Item::Indent(_) | Item::RegionStart(_) | Item::RegionEnd(..) => return false,
            Item::SpanEnd([start, end]) => Slot::Piece(Piece::SpanEnd(word(start), word(end))),
            Item::Terminal(terminal, pattern) => {
                let pattern = pattern.as_ref().map(word);
                let Some(value) = spelling::value(solver, *terminal, pattern) else {
                    return false;
                };
                Slot::Piece(Piece::Terminal(*terminal, value))
            }
            Item::Goal(goal, terms) => {
                let words: Vec<Word> = terms.iter().map(word).collect();
                if !solver.post(*goal, &words) {
                    return false;
                }
                Slot::Goal
            }
        });
    }
    true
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
