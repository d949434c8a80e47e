//! An input with no parse in; out, its error and the cheapest edits after which parsing goes on.
//!
//! After Diekmann and Tratt's CPCT+. Edits are tried on the chart, from the column of the error and
//! a few before it: an insertion pretends that a terminal was scanned, and a deletion moves the
//! column on. Fewer edits come first, and a repair must let a few more lexemes parse. The search is
//! bounded; past that, open constructs are closed and input is dropped until something fits.

use crate::error::Error;
use crate::limits::Exceeded;
use crate::memo::analysis::spellings::{bytes_by_preference, is_literal};
use crate::memo::analysis::tables::Tables;
use crate::memo::chart::Chart;
use crate::memo::chart::notes::Checkpoint;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::diagnosis::failure::{diagnose, with_notes};
use crate::memo::diagnosis::lexeme::{self, Broken};
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Terminal, TerminalId};
use std::ops::Range;

/// How many lexemes past the error a repair must parse, and how many make it beyond doubt.
const LEAST_PARSED: usize = 3;
const HORIZON: usize = 16;
/// How many columns before that of the error an edit may be.
const MOST_BACK: usize = 3;
const MOST_EDITS: usize = 3;
/// How many repairs that look alike at the horizon are offered.
const MOST_ALIKE: usize = 3;
/// The steps for the search at one error, and as many again for the fallback.
const SEARCH_STEPS: u64 = 400_000;
/// How many open constructs the fallback closes in the middle of the input, and at its end.
const MOST_CLOSED: usize = 12;
const MOST_CLOSED_AT_END: usize = 100_000;

/// Puts some terminals, or none, in place of the input in `positions`, which may be empty.
#[derive(Clone)]
pub(crate) struct Edit {
    pub positions: Range<usize>,
    pub inserted: Vec<TerminalId>,
}

pub(crate) struct Repairs {
    pub error: Error,
    /// The lexeme at which parsing stopped.
    pub stop: Range<usize>,
    /// Ways to go on, best first. The edits of each are in the order of the input.
    pub choices: Vec<Vec<Edit>>,
}

/// Some edits, and the column that follows the last of them.
#[derive(Clone)]
struct Candidate {
    edits: Vec<Edit>,
    column: Checkpoint,
    /// Lower is likelier: the length of the shortest completion, and one for a made-up value.
    doubt: u32,
}

struct Search<'s, 'a, 'h, 'i> {
    problem: &'s Problem<'s>,
    chart: &'s mut Chart<'a>,
    host: &'s mut Host<'h, 'i>,
    completions: Completions,
    /// The start of the lexeme at which parsing stopped.
    error: usize,
    last_step: u64,
}

/// The problem has no parse. `None` where the chart does not fail `near` that position.
#[inline]
pub(crate) fn repairs(
    problem: &Problem<'_>,
    tables: &Tables,
    near: Option<usize>,
) -> Result<Option<Repairs>, Exceeded> {
    let mut repairs = None;
    with_notes(problem, tables, near, &mut |chart, host| {
        if !chart.sppf.roots.is_empty() {
            return Ok(());
        }
        let mut completions = Completions::default();
        let (error, broken) = diagnose(problem, chart, host, &mut completions)?;
        if let Some(broken) = broken {
            repairs = Some(Repairs {
                error,
                choices: replace_token(problem, &broken),
                stop: broken.positions,
            });
            return Ok(());
        }
        let (at, columns) = (chart.column.at, std::mem::take(&mut chart.notes().columns));
        let last_step = host.budget.spent() + SEARCH_STEPS;
        let mut search = Search {
            problem,
            chart,
            last_step,
            host,
            completions,
            error: at,
        };
        let mut choices = search.cheapest(&columns)?;
        if let (true, Some((_, last))) = (choices.is_empty(), columns.last()) {
            choices.extend(search.fallback(last)?);
        }
        repairs = Some(Repairs {
            error,
            stop: at..lexeme::end(problem, at),
            choices,
        });
        Ok(())
    })?;
    Ok(repairs)
}

impl Search<'_, '_, '_, '_> {
    #[inline]
    fn is_spent(&self) -> bool {
        self.host.budget.spent() > self.last_step
    }

    /// The end of `count` lexemes from a position.
    #[inline]
    fn after_lexemes(&mut self, mut position: usize, count: usize) -> Result<usize, Exceeded> {
        for _ in 0..count {
            let set = self
                .chart
                .column
                .skips
                .or(self.problem.grammar.default_skip);
            position = lexeme::end(self.problem, self.chart.skip(self.host, set, position)?);
        }
        Ok(position)
    }

    /// The repairs with the fewest edits, breadth first.
    #[inline]
    fn cheapest(&mut self, columns: &[(usize, Checkpoint)]) -> Result<Vec<Vec<Edit>>, Exceeded> {
        let mut stuck = Vec::new();
        for (_, column) in columns.iter().rev().take(1 + MOST_BACK) {
            stuck.push(Candidate {
                edits: Vec::new(),
                column: column.clone(),
                doubt: 0,
            });
        }
        let horizon = self.after_lexemes(self.error, HORIZON)?;
        for _ in 0..MOST_EDITS {
            // Each repair that works, after how far it got and the shortest completion from there.
            let mut found: Vec<(usize, u32, Vec<Edit>)> = Vec::new();
            let mut next = Vec::new();
            for from in &stuck {
                let mut sure = None;
                for candidate in self.edits_at(from)? {
                    if self.is_spent()
                        || sure.is_some_and(|doubt: u32| doubt.saturating_add(1) < candidate.doubt)
                    {
                        break;
                    }
                    let reach = self.reach(&candidate.column, horizon)?;
                    let column = self.chart.checkpoint();
                    if !self.is_enough(&candidate.column, reach)? {
                        next.push(Candidate {
                            column,
                            ..candidate
                        });
                        continue;
                    }
                    sure = sure.or((reach >= horizon).then_some(candidate.doubt));
                    let left =
                        (self.completions).of_states(self.chart, self.host, &column.arrivals);
                    // Repairs that leave as much open mostly fare alike from there on.
                    let reach = reach.min(horizon);
                    if found
                        .iter()
                        .filter(|other| (other.0, other.1) == (reach, left))
                        .count()
                        < MOST_ALIKE
                    {
                        found.insert(
                            found.partition_point(|other| other.0 >= reach),
                            (reach, left, candidate.edits),
                        );
                    }
                }
                if sure.is_some() || self.is_spent() {
                    break;
                }
            }
            if !found.is_empty() || self.is_spent() {
                let furthest = found.first().map_or(0, |found| found.0);
                found.retain(|found| found.0 == furthest);
                return Ok(found
                    .into_iter()
                    .take(2 * MOST_ALIKE)
                    .map(|found| found.2)
                    .collect());
            }
            // Those that got furthest are the likeliest to need just one more edit.
            next.sort_by_key(|candidate| usize::MAX - candidate.column.stop.position);
            stuck = next;
        }
        Ok(Vec::new())
    }

    /// How far parsing gets from a column: `usize::MAX` where it finishes.
    #[inline]
    fn reach(&mut self, column: &Checkpoint, horizon: usize) -> Result<usize, Exceeded> {
        self.chart.run(self.host, column, horizon)?;
        let end = self.problem.input.end;
        Ok(match self.chart.sppf.roots.is_empty() {
            // The end of the input counts as a lexeme, which has not been parsed.
            true => self.chart.column.position.min(end.saturating_sub(1)),
            false => usize::MAX,
        })
    }

    /// Whether parsing from a column got well past both that column and the error.
    #[inline]
    fn is_enough(&mut self, from: &Checkpoint, reach: usize) -> Result<bool, Exceeded> {
        let start = from.stop.position.max(self.error);
        Ok(reach > start && reach >= self.after_lexemes(start, LEAST_PARSED)?)
    }

    /// Each way to add one edit, likeliest first.
    #[inline]
    fn edits_at(&mut self, from: &Candidate) -> Result<Vec<Candidate>, Exceeded> {
        let scans = self.chart.scans(self.host, &from.column)?;
        let (position, at, grammar) = (
            from.column.stop.position,
            self.chart.column.at,
            self.problem.grammar,
        );
        let terminals = &grammar.terminals;
        let mut ends = vec![lexeme::end(self.problem, at)];
        let reads_characters = |&(id, _): &(TerminalId, _)| {
            matches!(terminals[id.index()], Terminal::Class(_) | Terminal::Any)
        };
        if !self.problem.grammar.input.is_split() && scans.iter().any(reads_characters) {
            ends.insert(0, at + self.problem.input.unit(at).map_or(0, |unit| unit.1));
        }
        ends.dedup();
        ends.retain(|&end| end > at);
        let mut candidates = Vec::new();
        let mut add =
            |positions: Range<usize>, inserted: &[TerminalId], column: &Checkpoint, doubt| {
                let (mut edits, mut column) = (from.edits.clone(), column.clone());
                column.stop.position = positions.end;
                edits.push(Edit {
                    positions,
                    inserted: inserted.to_vec(),
                });
                let place = candidates.partition_point(|other: &Candidate| other.doubt <= doubt);
                let candidate = Candidate {
                    edits,
                    column,
                    doubt,
                };
                candidates.insert(place, candidate);
            };
        let as_it_is = self
            .completions
            .of_states(self.chart, self.host, &from.column.arrivals);
        for &end in &ends {
            add(at..end, &[], &from.column, as_it_is);
        }
        for scans in scans.chunk_by(|a, b| a.0 == b.0) {
            let (terminal, Some(column)) =
                (scans[0].0, self.chart.pretend(self.host, scans, position)?)
            else {
                continue;
            };
            let doubt = self
                .completions
                .of_states(self.chart, self.host, &column.arrivals);
            let doubt =
                doubt.saturating_add((!is_literal(grammar, &terminals[terminal.index()])).into());
            add(position..position, &[terminal], &column, doubt);
            // A stray word is likelier than one that was typed for a closing keyword.
            for &end in &ends {
                add(at..end, &[terminal], &column, doubt.max(as_it_is));
            }
        }
        Ok(candidates)
    }

    /// Drops the fewest lexemes that let parsing go on after some start of the shortest completion.
    #[inline]
    fn fallback(&mut self, last: &Checkpoint) -> Result<Option<Vec<Edit>>, Exceeded> {
        let (end, mut closers, mut columns) = (self.problem.input.end, Vec::new(), Vec::new());
        let (mut column, mut is_complete) = (last.clone(), false);
        self.last_step = self.host.budget.spent() + SEARCH_STEPS;
        while closers.len() < MOST_CLOSED_AT_END {
            if columns.len() <= MOST_CLOSED {
                columns.push(column.clone());
            }
            let (scans, mut best) = (self.chart.scans(self.host, &column)?, None);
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
            // Arguments can keep a completion from ever ending, which shows as steps without gain.
            let is_in_vain = self.is_spent() && self.error < end;
            match best.filter(|_| !is_complete && !is_in_vain) {
                Some((_, terminal, next)) => {
                    closers.push(terminal);
                    column = next;
                }
                None => break,
            }
        }
        let edits = |closers: &[TerminalId], end: usize, start: usize| {
            let edit = |positions, terminals: &[TerminalId]| Edit {
                positions,
                inserted: terminals.to_vec(),
            };
            Some(vec![
                edit(last.stop.position..last.stop.position, closers),
                edit(start..end, &[]),
            ])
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
}

/// Ways to put a whole token in place of a broken one, or to drop a broken comment. It was meant to
/// end later on its line, if just one character is wrong, and otherwise where it broke.
#[inline]
fn replace_token(problem: &Problem<'_>, broken: &Broken) -> Vec<Vec<Edit>> {
    let (input, Range { start, end }, mut ends) =
        (&problem.input, broken.positions.clone(), Vec::new());
    if let Some((pattern, state)) = broken.state(problem)
        && let Some((_, length)) = input.unit(end).filter(|&(unit, _)| unit != b'\n'.into())
    {
        let rest = &input.bytes[end + length..];
        let line = &rest[..rest
            .iter()
            .position(|&byte| byte == b'\n')
            .unwrap_or(rest.len())];
        let others = bytes_by_preference()
            .filter(u8::is_ascii)
            .map(|byte| pattern.step(state, byte));
        let states = others
            .filter(|&next| next != Dfa::DEAD)
            .take(4)
            .chain([state]);
        let more = states
            .map(|state| pattern.run(state, line).1)
            .find(|&more| more > 0);
        ends.extend(more.map(|more| end + length + more));
    }
    ends.push(end);
    // What closes the line may have been taken for a part of the token, as in `f("a);`.
    let marks = input.bytes[start + 1..end]
        .iter()
        .rev()
        .take(4)
        .take_while(|byte| b")]},; \r".contains(byte));
    ends.extend((1..=marks.count()).rev().map(|count| end - count));
    let mut choices = Vec::new();
    for end in ends {
        choices.push(vec![Edit {
            positions: start..end,
            inserted: Vec::from_iter(broken.terminal),
        }]);
    }
    choices.push(vec![Edit {
        positions: start..start + input.unit(start).map_or(0, |unit| unit.1),
        inserted: Vec::new(),
    }]);
    choices
}
