//! An entry in; its ambiguities out. First every sentence in order of length, then random ones.
//!
//! The number of sentences grows exponentially, so for a programming language the first phase ends
//! at four or five terminals. A random sentence passes through many rules at once, and one doubt
//! anywhere in it is enough.

use super::super::Generate;
use super::super::derivations::{Derivations, Dice};
use super::judge::{Judge, Verdict};
use super::shrink::shrink;
use super::symbols::SymbolId;
use super::{Ambiguities, Ambiguity};
use crate::error::Error;
use std::collections::HashSet;

const MOST_FOUND: usize = 8;
/// Steps here are slower than the limit's: short sentences are mostly set-up.
const STEP_WEIGHT: u64 = 4;
/// A random derivation is dropped after this many steps for each terminal that it may have.
const PATIENCE: u64 = 400;

struct Search<'a, 'g> {
    derivations: Derivations<'g>,
    judge: Judge<'a, 'g>,
    most_tokens: usize,
    most_steps: u64,
    /// The rules at fault in each ambiguous row so far, before and after it was shrunk.
    known: HashSet<Vec<u32>>,
    report: Ambiguities,
}

pub(super) fn run(generate: &Generate<'_>) -> Result<Ambiguities, Error> {
    let Some(derivations) = generate.clone().derivations()? else {
        return Ok(Ambiguities {
            is_whole_language: true,
            ..Ambiguities::default()
        });
    };
    let mut search = Search {
        judge: Judge::new(generate, derivations.solver.clone()),
        most_tokens: generate.most_tokens,
        most_steps: derivations.solver.store.bounds.steps / STEP_WEIGHT,
        derivations,
        known: HashSet::new(),
        report: Ambiguities::default(),
    };
    if let Some(length) = search.in_order(search.most_steps / 3) {
        // The rest is kept for shrinking the last find.
        search.at_random(length, search.most_steps / 4 * 3);
    }
    search
        .report
        .found
        .sort_by_key(|found| (found.terminals, found.bytes.len()));
    Ok(search.report)
}

impl Search<'_, '_> {
    /// Gives the length at which it ran out of steps, if it did.
    fn in_order(&mut self, until: u64) -> Option<usize> {
        loop {
            let next = self.derivations.next_length();
            self.report.is_whole_language = next.is_none();
            let tried = next.map_or(Some(usize::MAX), |length| length.checked_sub(1));
            self.report.exhausted = tried.map(|length| length.min(self.most_tokens));
            (self.report.longer, self.report.longest) = (0, 0);
            let length = next.filter(|&length| length <= self.most_tokens)?;
            self.derivations.start(length);
            loop {
                match self.advance(until.saturating_sub(self.judge.steps)) {
                    Some(true)
                        if self.try_current() != Verdict::Unknown && !self.is_done(until) => {}
                    Some(false) => break,
                    _ => return Some(length),
                }
            }
        }
    }

    /// Short sentences are the quickest to shrink, so the lengths grow as the steps are spent.
    fn at_random(&mut self, shortest: usize, until: u64) {
        let (mut dice, from) = (Dice::default(), self.judge.steps);
        let spare = (self.most_tokens - shortest).min(1000) as u128;
        while !self.is_done(until) {
            let grown = 2 * spare * u128::from(self.judge.steps - from) / u128::from(until - from);
            let most = shortest + dice.below((grown + 4).min(spare) as usize + 1);
            self.derivations.start_at_random(most, dice);
            if self.advance(PATIENCE * (most as u64 + 1)) == Some(true) {
                self.try_current();
            }
            dice = self.derivations.dice.unwrap_or(dice);
        }
    }

    fn is_done(&self, until: u64) -> bool {
        self.judge.steps >= until || self.report.found.len() == MOST_FOUND
    }

    /// Whether there is another derivation; `None` where that takes too many steps to find out.
    fn advance(&mut self, most_steps: u64) -> Option<bool> {
        let solver = &mut self.derivations.solver;
        self.judge.steps += 1 + std::mem::take(&mut solver.steps);
        solver.store.bounds.steps = most_steps;
        self.derivations.advance().ok()
    }

    fn try_current(&mut self) -> Verdict {
        let Some(row) = self.judge.symbols.row(&mut self.derivations) else {
            let is_cut_short = self.derivations.solver.is_exhausted();
            return if is_cut_short {
                Verdict::Unknown
            } else {
                Verdict::NoSentence
            };
        };
        let is_new = !self.judge.has_seen(&row);
        let verdict = self.judge.verdict(&row);
        let is_longer = self
            .report
            .exhausted
            .is_none_or(|length| row.len() > length);
        if is_new && is_longer && matches!(verdict, Verdict::OneParse | Verdict::Ambiguous) {
            self.report.longer += 1;
            self.report.longest = self.report.longest.max(row.len());
        }
        if is_new && verdict == Verdict::Ambiguous {
            self.keep(row);
        }
        verdict
    }

    fn keep(&mut self, row: Vec<SymbolId>) {
        let whole = self.judge.explain(&row);
        if whole.is_none_or(|whole| !self.known.insert(whole.rules)) {
            return;
        }
        let row = shrink(&mut self.judge, row, self.most_steps);
        let Some(new) = self.judge.explain(&row) else {
            return;
        };
        self.known.insert(new.rules.clone());
        let found = &mut self.report.found;
        // What was not shrunk to the end may well hold a known ambiguity.
        let is_doubtful = self.judge.steps > self.most_steps && !found.is_empty();
        let is_same = |old: &&mut Ambiguity| old.rules == new.rules;
        match found.iter_mut().find(is_same) {
            Some(old) if new.terminals < old.terminals => *old = new,
            Some(_) => {}
            None if is_doubtful => {}
            None => found.push(new),
        }
    }
}
