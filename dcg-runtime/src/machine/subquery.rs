//! `not`, `peek`, `once` and `skip` rules: each runs a body, and keeps none of its choice points.
//!
//! The body of the first three is called as any function is. Its caller is told of its failure
//! too, even after a suspension, so they nest to any depth. A `skip` rule is wanted in the middle
//! of a terminal, and gets a search of its own. That one never needs another.

use super::{Halt, Machine, Outcome, tape};
use crate::solver;
use crate::term::Word;
use dcg_grammar::NonterminalId;

/// The height of a subquery whose caller is still native.
const NATIVE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its matches are wanted in no order: a `not`, a `peek` or a `skip` rule.
    Look,
    Once,
}

/// The state of the machine when a body started.
pub(super) struct Subquery {
    pub kind: Kind,
    at: usize,
    last_end: usize,
    end: usize,
    tape: tape::Mark,
    furthest_failure: usize,
    solver: solver::Mark,
    /// The input of a `once`.
    input: Word,
    choices: usize,
    open_calls: usize,
    /// The height of the stack with the caller's frame, once that is on it.
    pub height: usize,
}

impl Subquery {
    pub fn has_landed(&self) -> bool {
        self.height != NATIVE
    }
}

impl Machine<'_> {
    /// Starts a `not` or a `peek`, in a rule that has got to `at`.
    #[inline]
    pub fn begin_look<const N: usize>(&mut self, at: usize, inputs: [Word; N]) {
        self.begin(Kind::Look, at, &inputs, NATIVE);
    }

    #[inline]
    pub fn begin_once(&mut self, at: usize, input: Word) {
        self.begin(Kind::Once, at, &[input], NATIVE);
    }

    pub(super) fn begin(&mut self, kind: Kind, at: usize, inputs: &[Word], height: usize) {
        for &input in inputs.iter().filter(|input| !input.is_ground()) {
            if self.solver.find_variable(input, |_| true).is_some() {
                self.stop(Halt::NeedsChart);
            }
        }
        let state = &mut *self.state;
        state.peak.get_or_insert(0);
        state.subqueries.push(Subquery {
            kind,
            at,
            last_end: std::mem::replace(&mut self.last_end, 0),
            end: self.end,
            tape: state.tape.mark(),
            furthest_failure: self.furthest_failure,
            solver: self.solver.mark(),
            input: inputs.first().copied().unwrap_or(Word::NIL),
            choices: state.choices.len(),
            open_calls: state.table.open_calls(),
            height,
        });
    }

    /// The position at which a mark was made.
    pub fn position(&mut self, mark: Word) -> usize {
        // The mark does not say where the input ended then.
        if self.problem.grammar.has_regions {
            self.stop(Halt::NeedsChart);
            return self.end;
        }
        self.input()
            .position(self.small_int(mark).unwrap_or(0) as usize)
    }

    /// After a failure: if that was the last way through the body of a subquery, leaves its caller's
    /// frame on top, to be told so.
    pub(super) fn unwind_failed_subquery(&mut self) -> bool {
        let state = &mut *self.state;
        let innermost = state.subqueries[state.outer_subqueries..].last();
        let failed = innermost.filter(|subquery| subquery.choices == state.choices.len());
        failed
            .inspect(|subquery| state.stack.pop_to(subquery.height))
            .is_some()
    }

    fn end(&mut self) -> Subquery {
        let subquery = self.state.subqueries.pop().expect("a subquery has begun");
        self.state.table.truncate_open(subquery.open_calls);
        self.cut(subquery.choices);
        self.set_end(subquery.end);
        subquery
    }

    /// Ends a `not` or a `peek`, given how its body ended.
    pub fn end_look(&mut self, body: Outcome, must_match: bool) -> Outcome {
        let subquery = self.end();
        self.solver.undo_and_release(subquery.solver);
        self.state.tape.undo(subquery.tape);
        (self.last_end, self.furthest_failure) = (subquery.last_end, subquery.furthest_failure);
        match body.is_cut_short() == must_match {
            true => Outcome::failed(subquery.at),
            false => Outcome::new(subquery.at, Word::NIL),
        }
    }

    /// Ends a `once`. Where a match that comes earlier in the order of parses may have been passed
    /// over, the memoising engine says which is the first.
    pub fn end_once(&mut self, mut body: Outcome, once: u32) -> Outcome {
        let older = (self.state.subqueries.last()).map_or(0, |subquery| subquery.choices);
        let is_first = (self.state.choices[older..].iter()).all(|choice| choice.ways.are_later());
        let subquery = self.end();
        if !is_first {
            self.solver.undo(subquery.solver);
            body = (self.first_match(NonterminalId(once), &subquery)).unwrap_or_else(|halt| {
                self.stop(halt);
                Outcome::failed(subquery.at)
            });
        }
        // The arms that were taken inside are no part of the route.
        if !self.is_tracing() {
            self.state.tape.undo(subquery.tape);
        }
        self.solver.release(subquery.solver);
        self.last_end = self.last_end.max(subquery.last_end);
        body
    }

    #[cold]
    fn first_match(&mut self, once: NonterminalId, subquery: &Subquery) -> Result<Outcome, Halt> {
        // Only a derivation of the whole input tells what its lengths are.
        if self.problem.grammar.has_regions {
            return Err(Halt::NeedsChart);
        }
        let (memo, input, at) = (self.engines.memo, subquery.input, subquery.at);
        let derivation = memo.first_match(&self.problem, &self.solver.store, once, input, at)?;
        self.last_end = 0;
        let input = (self.problem.grammar.nonterminal(once).arity - 1, input);
        self.adopt(derivation.ok_or(Halt::NeedsChart)?, None, at, &[input])
    }

    /// The end of the longest match of any of these functions, which are `skip` rules.
    pub fn skip_by_rule(&mut self, functions: &[u32], at: usize) -> usize {
        let (mut longest, floor) = (at, self.state.choices.len());
        let outer_fuel = self.fuel;
        self.solver.steps = self.steps();
        self.refuel();
        let height = self.state.stack.height();
        self.begin(Kind::Look, at, &[], height);
        let (depth, open_calls) = (self.state.subqueries.len(), self.state.table.open_calls());
        (self.state.bottom, self.state.outer_subqueries) = (height, depth);
        for &function in functions {
            let mut outcome = self.call(function, at, &[]);
            loop {
                match self.next_return(outcome, floor) {
                    Ok(Some(returned)) => longest = longest.max(returned.at),
                    Ok(None) => break,
                    Err(halt) => break self.halt = Some(halt),
                }
                outcome = Outcome::failed(at);
            }
            self.state.stack.pop_to(height);
            self.state.subqueries.truncate(depth);
            self.state.table.truncate_open(open_calls);
        }
        self.end_look(Outcome::failed(at), false);
        self.solver.steps = self.steps();
        (self.fuel, self.granted) = (outer_fuel, outer_fuel);
        self.halt.inspect(|&halt| self.stop(halt));
        (self.state.bottom, self.state.outer_subqueries) = (0, 0);
        self.update_table_until();
        longest
    }
}
