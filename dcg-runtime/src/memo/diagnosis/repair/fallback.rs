//! An error that no few edits repair in; out, edits that close what is open and drop input.

use super::{Edit, LEAST_PARSED, SEARCH_STEPS, Search};
use crate::limits::Exceeded;
use crate::memo::chart::notes::Checkpoint;
use dcg_grammar::TerminalId;

/// How many open constructs the fallback closes in the middle of the input.
const MOST_CLOSED: usize = 12;
/// How many terminals in a row it inserts without getting nearer to the end of a sentence.
const MOST_WITHOUT_GAIN: usize = 16;
/// How many endings are offered where the chart can tell of none that it is right.
const MOST_GUESSES: usize = 32;

impl Search<'_, '_, '_, '_> {
    /// Drops the fewest lexemes that let parsing go on after some start of the shortest completion.
    #[inline]
    pub(super) fn fallback(&mut self, last: &Checkpoint) -> Result<Option<Vec<Edit>>, Exceeded> {
        let (end, mut closers, mut columns) = (self.problem.input.end, Vec::new(), Vec::new());
        let (mut column, mut is_complete) = (last.clone(), false);
        self.last_step = self.host.budget.spent() + SEARCH_STEPS;
        let (mut shortest, mut without_gain) = (u32::MAX, 0);
        while without_gain < MOST_WITHOUT_GAIN {
            if columns.len() <= MOST_CLOSED {
                columns.push(column.clone());
            }
            let (scans, mut best) = (self.chart.scans(self.host, &column, None)?, None);
            is_complete = !self.chart.sppf.roots.is_empty();
            for scans in scans.chunk_by(|a, b| a.0 == b.0) {
                let Some(next) = self.chart.pretend(self.host, scans, last.stop.position)? else {
                    continue;
                };
                let length = self
                    .completions
                    .of_states(self.chart, self.host, &next.arrivals);
                if length < best.as_ref().map_or(u32::MAX, |&(length, _, _)| length) {
                    best = Some((length, scans[0].0, next));
                }
            }
            let is_in_vain = self.is_spent() && (self.error < end || without_gain > 0);
            match best.filter(|_| !is_complete && !is_in_vain) {
                // Arguments and lookahead can keep a completion from ever ending.
                Some((length, terminal, next)) => {
                    without_gain = if length < shortest {
                        0
                    } else {
                        without_gain + 1
                    };
                    (shortest, column) = (shortest.min(length), next);
                    closers.push(terminal);
                }
                None => break,
            }
        }
        let edits = |closers: &[TerminalId], end: usize, start: usize| {
            let insertion = Edit::insertion(last.stop.position, closers);
            Some(vec![insertion, Edit::deletion(start..end)])
        };
        self.last_step = self.host.budget.spent() + SEARCH_STEPS;
        let mut position = self.error;
        while position < end && !self.is_spent() {
            let enough = self.after_lexemes(position, LEAST_PARSED)?;
            for (count, column) in columns.iter_mut().enumerate() {
                column.stop.position = position;
                if self.reach(column, enough)? >= enough {
                    return Ok(edits(&closers[..count], position, self.error));
                }
            }
            position = self.after_lexemes(position, 1)?;
        }
        Ok(match position < end {
            true => edits(&[], position, self.error),
            false => edits(&closers, end, self.error).filter(|_| is_complete),
        })
    }

    /// Ways to put a few literals in place of the rest of the input, shortest first. The chart only
    /// pretends to read them, so `matched` and lookahead, which read the text, may judge them wrongly.
    #[inline]
    pub(super) fn guess_endings(&mut self, last: &Checkpoint) -> Result<Vec<Vec<Edit>>, Exceeded> {
        let (grammar, position) = (self.problem.grammar, last.stop.position);
        self.last_step = self.host.budget.spent() + SEARCH_STEPS;
        let (mut guesses, mut done) = (vec![(Vec::new(), last.clone())], 0);
        while let Some((terminals, column)) = guesses.get(done).cloned()
            && guesses.len() <= MOST_GUESSES
            && !self.is_spent()
        {
            let scans = self.chart.scans(self.host, &column, None)?;
            for scans in scans.chunk_by(|a, b| a.0 == b.0) {
                if grammar.terminals[scans[0].0.index()].is_fixed(grammar)
                    && let Some(next) = self.chart.pretend(self.host, scans, position)?
                {
                    guesses.push(([&terminals[..], &[scans[0].0]].concat(), next));
                }
            }
            done += 1;
        }
        let rest = Edit::deletion(self.error..self.problem.input.end);
        let guesses = guesses.iter().skip(1).take(MOST_GUESSES);
        let edits =
            |(terminals, _): &(Vec<_>, _)| vec![Edit::insertion(position, terminals), rest.clone()];
        Ok(guesses.map(edits).collect())
    }
}
