//! A search that keeps no choice point: it settles each doubt where it arises.
//!
//! Each arm of a choice gets a short trial. Where more than one lasts, the innermost call around
//! the choice goes to the memoising engine, which gives the first derivation for each place where
//! that call can end. Those ends get the same trial, and if that leaves several, the next call
//! outwards is handed over. So an ambiguous spot costs in proportion to the call that holds it.

use super::search::Stop;
use super::{Fork, Frame, Halt, Machine, Outcome, stack};
use crate::term::Word;
use dcg_grammar::NonterminalId;

/// The calls that a trial may make. Most wrong arms fail at once, so the short trials come first.
const TRIALS: [i64; 3] = [6, 36, 216];

/// A call that was handed over.
pub(crate) struct Doubt {
    pub nonterminal: NonterminalId,
    pub start: usize,
    /// Where its last terminal ends, and where the next starts.
    pub end: (usize, usize),
    /// How many derivations it has, if that was asked for. It saturates.
    pub count: u128,
}

impl Machine<'_> {
    /// The answer of the first parse in the specified order. Every other parse differs from it
    /// only inside the `doubts`, whose derivations are counted if that is wanted.
    pub(crate) fn resolve_doubts(
        &mut self,
        doubts: &mut Vec<Doubt>,
        counts: bool,
    ) -> Result<Option<Word>, Halt> {
        // Past this much, reading all the input with the chart is no worse.
        let mut allowance = self.input().end / 2;
        let mut outcome = self.start();
        loop {
            outcome = match self.run(outcome, 0, true) {
                Stop::OutOfFuel(next) => self.checkpoint().map(|()| next)?,
                _ if let Some(halt) = self.halt => return Err(halt),
                Stop::Returned(returned) if self.accepts(returned) => {
                    return Ok(Some(returned.value));
                }
                Stop::Returned(returned) => Outcome::failed(returned.at),
                Stop::Exhausted => return self.checkpoint().map(|()| None),
                Stop::Forked(fork) => match self.lasting_arms(fork) {
                    0 => Outcome::failed(fork.at),
                    arm if arm.is_power_of_two() => Outcome::new(fork.at, Word(arm)),
                    _ => self.hand_over(doubts, counts, &mut allowance)?,
                },
            };
        }
    }

    /// The last arm is not tried if it alone is left.
    fn lasting_arms(&mut self, fork: Fork) -> u64 {
        let mut lasting = fork.arms;
        for calls in TRIALS {
            let mut untried = lasting;
            while untried != 0 && lasting.count_ones() > 1 {
                let arm = 1 << untried.ilog2();
                untried ^= arm;
                if !self.lasts(Outcome::new(fork.at, Word(arm)), calls) {
                    lasting ^= arm;
                }
            }
        }
        lasting
    }

    /// False only where no parse goes on from this outcome. It leaves all as it was.
    fn lasts(&mut self, outcome: Outcome, calls: i64) -> bool {
        let (fuel, granted, turns) = (self.fuel, self.granted, self.turns.take());
        self.push_choice(Fork::default());
        self.fuel = calls;
        let mut stop = self.run(outcome, 1, false);
        while let Stop::Returned(returned) = stop
            && returned.at != self.problem.end
        {
            stop = self.run(Outcome::failed(returned.at), 1, false);
        }
        while !self.choices.is_empty() {
            self.pop_choice();
        }
        self.subqueries.clear();
        (self.fuel, self.granted, self.turns) = (fuel, granted, turns);
        !matches!(stop, Stop::Exhausted)
    }

    #[cold]
    fn hand_over(
        &mut self,
        doubts: &mut Vec<Doubt>,
        counts: bool,
        allowance: &mut usize,
    ) -> Result<Outcome, Halt> {
        // Either may belong to the part of the call that has been run.
        if self.solver.fault.is_some() || self.solver.waiting().next().is_some() {
            return Err(Halt::NeedsChart);
        }
        let (problem, mut height) = (self.problem.clone(), self.stack.words().len());
        loop {
            let header = self.stack.words()[height - 1];
            let (label, start) = stack::label_and_start(header);
            let Frame(live, callee) = self.program.frame(label);
            let (own, below) = (height, height - 1 - live as usize);
            height = below;
            if height == 0 {
                return Err(Halt::NeedsChart);
            }
            let Some(nonterminal) = callee.map(NonterminalId) else {
                continue;
            };
            let matches =
                self.memo
                    .matches(&problem, nonterminal, start..start + *allowance, counts)?;
            let mut matches = matches.ok_or(Halt::NeedsChart)?;
            *allowance = allowance.saturating_sub(matches.read_to - start + 1);
            self.stack.pop_to(own);
            let mut lasting = Vec::new();
            for (end, next) in matches.ends() {
                self.last_end = end;
                // No result of such a call can make anything fail, so any will do for a trial.
                let value = self.give(&vec![
                    Word::NIL;
                    problem.grammar.nonterminal(nonterminal).arity
                ]);
                if lasting.len() < 2 && self.lasts(Outcome::new(next, value), TRIALS[2]) {
                    lasting.push((end, next));
                }
            }
            let end = match lasting[..] {
                [] => return Ok(Outcome::failed(start)),
                [end] => end,
                _ => continue,
            };
            while let Some(inner) = doubts.pop_if(|inner| inner.start >= start) {
                // Whether an empty call there is inside this one or before it does not show.
                if inner.end.0 <= start {
                    return Err(Halt::NeedsChart);
                }
            }
            let count = if counts { matches.count(end)? } else { 1 };
            doubts.push(Doubt {
                nonterminal,
                start,
                end,
                count,
            });
            self.untrace_call(header);
            return self.adopt(&matches.first(end)?.ok_or(Halt::NeedsChart)?, start, &[]);
        }
    }
}
