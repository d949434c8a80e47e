//! `not`, `peek`, `once` and `skip` rules: each runs a body, and keeps none of its choice points.
//!
//! The body of the first three is called as any function is. Its caller is told of its failure
//! too, even after a suspension, so they nest to any depth. A `skip` rule is wanted in the middle
//! of a terminal, and gets a search of its own. That one never needs another.

use super::{Halt, Machine, Outcome, stack};
use crate::term::Word;
use crate::{replay, solver};
use dcg_grammar::NonterminalId;

/// The state of the machine when a body started.
pub(super) struct Subquery {
    at: usize,
    last_end: usize,
    traced: usize,
    furthest_failure: usize,
    solver: solver::Mark,
    /// The input of a `once`.
    input: Word,
    pub choices: usize,
    /// The height of the stack with the caller's frame, once that is on it.
    pub height: usize,
}

impl Machine<'_> {
    /// Starts a subquery, in a rule that has got to `at`.
    #[inline]
    pub fn begin<const N: usize>(&mut self, at: usize, inputs: [Word; N]) {
        self.begin_with(at, &inputs);
    }

    pub(super) fn begin_with(&mut self, at: usize, inputs: &[Word]) {
        for &input in inputs.iter().filter(|input| !input.is_ground()) {
            if self.solver.find_variable(input, |_| true).is_some() {
                self.stop(Halt::NeedsChart);
            }
        }
        self.subqueries.push(Subquery {
            at,
            last_end: std::mem::replace(&mut self.last_end, 0),
            traced: self.traced(),
            furthest_failure: self.furthest_failure,
            solver: self.solver.mark(),
            input: inputs.first().copied().unwrap_or(Word::NIL),
            choices: self.choices.len(),
            height: self.stack.words().len(),
        });
    }

    /// The position at which a mark was made.
    pub fn position(&self, mark: Word) -> usize {
        self.input()
            .position(self.small_int(mark).unwrap_or(0) as usize)
    }

    /// As [`unwind`](Self::unwind), from the body of a subquery that has suspended.
    #[inline]
    pub fn unwind_subquery<const N: usize>(
        &mut self,
        callee: Outcome,
        label: u32,
        live: [Word; N],
    ) -> Outcome {
        self.note_spilled_subquery();
        self.spill(callee, label, 0, &live)
    }

    /// Notes the height counted from the top, and negated, until the frames have landed.
    #[cold]
    fn note_spilled_subquery(&mut self) {
        let newest = self
            .subqueries
            .partition_point(|open| open.height.cast_signed() >= 0);
        self.subqueries[newest - 1].height = !self.spilled.len();
    }

    pub(super) fn land_spilled(&mut self) {
        self.stack.push_spilled(&mut self.spilled);
        let spilled = self.subqueries.iter_mut().rev();
        for subquery in spilled.take_while(|open| open.height.cast_signed() < 0) {
            subquery.height = self.stack.words().len() - !subquery.height;
        }
    }

    fn end(&mut self) -> Subquery {
        let subquery = self.subqueries.pop().expect("a subquery has begun");
        if let Some(oldest) = self.choices.get(subquery.choices) {
            self.stack.release(oldest.stack);
            self.choices.truncate(subquery.choices);
        }
        subquery
    }

    /// Ends a `not` or a `peek`, given how its body ended.
    pub fn end_look(&mut self, body: Outcome, must_match: bool) -> Outcome {
        let subquery = self.end();
        self.solver.undo_and_release(subquery.solver);
        self.untrace(subquery.traced);
        (self.last_end, self.furthest_failure) = (subquery.last_end, subquery.furthest_failure);
        match body.is_cut_short() == must_match {
            true => Outcome::failed(subquery.at),
            false => Outcome::new(subquery.at, Word::NIL),
        }
    }

    /// Ends a `once`. Where a match that comes earlier in the order of parses may have been passed
    /// over, the memoising engine says which is the first.
    pub fn end_once(&mut self, mut body: Outcome, once: u32) -> Outcome {
        let older = self
            .subqueries
            .last()
            .map_or(0, |subquery| subquery.choices);
        let is_first = self.choices[older..]
            .iter()
            .all(|choice| choice.fork.is_in_order);
        let subquery = self.end();
        if !is_first {
            self.solver.undo(subquery.solver);
            self.untrace(subquery.traced);
            body = self
                .first_match(NonterminalId(once), &subquery)
                .unwrap_or_else(|halt| {
                    self.stop(halt);
                    Outcome::failed(subquery.at)
                });
        }
        self.solver.release(subquery.solver);
        self.last_end = self.last_end.max(subquery.last_end);
        body
    }

    #[cold]
    fn first_match(&mut self, once: NonterminalId, subquery: &Subquery) -> Result<Outcome, Halt> {
        let (input, at) = (subquery.input, subquery.at);
        let derivation =
            self.memo
                .first_match(&self.problem, &self.solver.store, once, input, at)?;
        self.last_end = 0;
        let input = (self.problem.grammar.nonterminal(once).arity - 1, input);
        self.adopt(&derivation.ok_or(Halt::NeedsChart)?, at, &[input])
    }

    /// Goes on as if a call at `at` had found this derivation.
    pub(super) fn adopt(
        &mut self,
        derivation: &[dcg_grammar::RuleId],
        at: usize,
        inputs: &[(usize, Word)],
    ) -> Result<Outcome, Halt> {
        let replayed = replay::onto(&self.problem, &mut self.solver, derivation, at, inputs)?;
        self.trace_derivation(derivation);
        if replayed.end > at {
            self.last_end = replayed.end;
        }
        let mut results = self.solver.store.arguments(replayed.head).to_vec();
        results.truncate(results.len() - inputs.len());
        for result in &mut results {
            *result = self.resolve(*result);
        }
        Ok(Outcome::new(replayed.next, self.give(&results)))
    }

    /// The end of the longest match of any `skip` rule, whose functions start at these labels.
    pub fn skip_by_rule(&mut self, labels: &[u32], at: usize) -> usize {
        let (mut longest, floor) = (at, self.choices.len());
        let outer_fuel = (self.fuel, self.granted);
        self.refuel();
        self.begin_with(at, &[]);

        let (depth, height) = (self.subqueries.len(), self.stack.words().len());
        (self.bottom, self.outer_subqueries) = (height, depth);
        for &label in labels {
            self.stack.push(&[], stack::header(label, at));
            let mut outcome = Outcome::new(at, Word::NIL);
            loop {
                match self.next_return(outcome, floor) {
                    Ok(Some(returned)) => longest = longest.max(returned.at),
                    Ok(None) => break,
                    Err(halt) => break self.halt = Some(halt),
                }
                outcome = Outcome::failed(at);
            }
            self.stack.pop_to(height);
        }
        self.subqueries.truncate(depth);
        self.end_look(Outcome::failed(at), false);
        self.solver.steps += self.granted.abs_diff(self.fuel);
        (self.fuel, self.granted) = outer_fuel;
        self.halt.inspect(|&halt| self.stop(halt));
        (self.bottom, self.outer_subqueries) = (0, 0);
        longest
    }
}
