//! An entry in; its ambiguities out. First every sentence in order of length, then random ones.
//!
//! The number of sentences grows exponentially, so for a programming language the first phase ends
//! at four or five terminals. A random sentence passes through many rules at once, and one ambiguity
//! anywhere in it is enough.

use super::super::Generate;
use super::super::derivation::Derivation;
use super::super::derivations::Derivations;
use super::super::random::{Attempt, Dice, RandomDerivations};
use super::counter::{ParseCount, ParseCounter};
use super::shrink::shrink;
use super::symbols::SymbolId;
use super::{Ambiguities, Ambiguity};
use crate::error::Error;
use std::collections::HashSet;

const MOST_FOUND: usize = 8;
/// Steps here are slower than the limit's: short sentences are mostly set-up.
const STEP_WEIGHT: u64 = 4;

struct Search<'a, 'g> {
    derivations: Derivations<'g>,
    counter: ParseCounter<'a, 'g>,
    most_tokens: usize,
    most_steps: u64,
    /// The rules at fault in each ambiguous row so far, before and after it was shrunk.
    known: HashSet<Vec<u32>>,
    /// The first length at which some spacings of a row were left out.
    first_partial: usize,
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
        counter: ParseCounter::new(generate),
        most_tokens: generate.most_tokens,
        most_steps: derivations.solver.store.bounds.steps / STEP_WEIGHT,
        derivations,
        known: HashSet::new(),
        first_partial: usize::MAX,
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

impl<'g> Search<'_, 'g> {
    /// Gives the length at which it ran out of steps, if it did.
    fn in_order(&mut self, until: u64) -> Option<usize> {
        loop {
            let next = self.derivations.next_length();
            self.report.is_whole_language = next.is_none() && self.first_partial == usize::MAX;
            let untried = next.unwrap_or(usize::MAX).min(self.first_partial);
            self.report.exhausted = untried
                .checked_sub(1)
                .map(|length| length.min(self.most_tokens));
            if self.first_partial == usize::MAX {
                (self.report.longer, self.report.longest) = (0, 0);
            }
            let length = next.filter(|&length| length <= self.most_tokens)?;
            self.derivations.start(length);
            loop {
                match self.advance(until.saturating_sub(self.counter.steps)) {
                    Some(true)
                        if self.try_derivation(&self.derivations.current())
                            != ParseCount::Unknown
                            && !self.is_done(until) => {}
                    Some(false) => break,
                    _ => return Some(length),
                }
            }
        }
    }

    /// Short sentences are the quickest to shrink, so the lengths grow as the steps are spent.
    fn at_random(&mut self, shortest: usize, until: u64) {
        let mut random = RandomDerivations::new(&mut self.derivations, Dice(0), self.most_tokens);
        self.counter.symbols.texts.dice = Some(Dice(1));
        let from = self.counter.steps;
        let spare = (self.most_tokens - shortest).min(1000) as u128;
        while !self.is_done(until) {
            let grown =
                2 * spare * u128::from(self.counter.steps - from) / u128::from(until - from);
            let most = shortest + (grown + 4).min(spare) as usize;
            self.allow(until - self.counter.steps);
            let size = RandomDerivations::pick_size(&mut self.derivations, most);
            match random.attempt(&mut self.derivations, size, most) {
                Ok(Attempt::Found) => {
                    let derivation = self.derivations.current();
                    if self.try_derivation(&derivation) != ParseCount::Zero {
                        random.note_used(&derivation.rules);
                    }
                }
                Ok(Attempt::GaveUp | Attempt::NoneExists) => {}
                Err(_) => return,
            }
        }
    }

    fn is_done(&self, until: u64) -> bool {
        self.counter.steps >= until || self.report.found.len() == MOST_FOUND
    }

    /// Whether there is another derivation; `None` where that takes too many steps to find out.
    fn advance(&mut self, most_steps: u64) -> Option<bool> {
        self.allow(most_steps);
        self.derivations.advance().ok()
    }

    /// Counts the steps of the generator so far, and gives it this many more.
    fn allow(&mut self, most_steps: u64) {
        let solver = &mut self.derivations.solver;
        self.counter.steps += 1 + std::mem::take(&mut solver.steps);
        solver.store.bounds.steps = most_steps;
    }

    fn try_derivation(&mut self, derivation: &Derivation<'g>) -> ParseCount {
        let Some(row) =
            self.counter
                .symbols
                .row(&mut self.derivations.solver, derivation, &self.counter.gaps)
        else {
            let is_cut_short = self.derivations.solver.is_exhausted();
            return if is_cut_short {
                ParseCount::Unknown
            } else {
                ParseCount::Zero
            };
        };
        let is_new = !self.counter.has_seen(&row);
        let count = self.counter.count(&row);
        let length = derivation.terminals().count();
        if count != ParseCount::Several && !self.counter.tries_every_spacing(&row) {
            self.first_partial = self.first_partial.min(length);
        }
        let is_longer = self.report.exhausted.is_none_or(|tried| length > tried);
        if is_new && is_longer && matches!(count, ParseCount::One | ParseCount::Several) {
            self.report.longer += 1;
            self.report.longest = self.report.longest.max(length);
        }
        if is_new && count == ParseCount::Several {
            self.keep(row);
        }
        count
    }

    fn keep(&mut self, row: Vec<SymbolId>) {
        let whole = self.counter.explain(&row);
        if whole.is_none_or(|whole| !self.known.insert(whole.rules)) {
            return;
        }
        let row = shrink(&mut self.counter, row, self.most_steps);
        let Some(new) = self.counter.explain(&row) else {
            return;
        };
        self.known.insert(new.rules.clone());
        let found = &mut self.report.found;
        // What was not shrunk to the end may well hold a known ambiguity.
        let may_be_known = self.counter.steps > self.most_steps && !found.is_empty();
        let is_same = |old: &&mut Ambiguity| old.rules == new.rules;
        match found.iter_mut().find(is_same) {
            Some(old) if new.terminals < old.terminals => *old = new,
            Some(_) => {}
            None if may_be_known => {}
            None => found.push(new),
        }
    }
}
