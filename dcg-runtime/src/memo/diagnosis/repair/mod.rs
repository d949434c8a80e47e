//! An input with no parse in; out, its error and the cheapest edits after which parsing goes on.
//!
//! After Diekmann and Tratt's CPCT+. Edits are tried on the chart, from the column of the error and
//! a few before it: an insertion pretends that a terminal was scanned, and a deletion moves the
//! column on. Fewer edits come first, and a repair must let a few more lexemes parse. The search is
//! bounded; past that, open constructs are closed and input is dropped until something fits.

mod fallback;
mod token;

use crate::error::Error;
use crate::limits::Exceeded;
use crate::memo::analysis::tables::Tables;
use crate::memo::chart::Chart;
use crate::memo::chart::jumps::Jump;
use crate::memo::chart::notes::Checkpoint;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::diagnosis::failure::{Diagnosis, diagnose};
use crate::memo::diagnosis::lexeme;
use crate::memo::diagnosis::noted::{JumpsBefore, with_notes};
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::{Goal, GoalKind, Terminal, TerminalId};
use std::ops::Range;

/// How many lexemes past the error a repair must parse, and how many make it certain.
const LEAST_PARSED: usize = 3;
const HORIZON: usize = 16;
/// How many columns before that of the error an edit may be.
const MOST_BACK: usize = 3;
const MOST_EDITS: usize = 3;
/// How many repairs that look alike at the horizon are offered.
const MOST_ALIKE: usize = 3;
/// The steps for the search at one error, and as many again for the fallback.
const SEARCH_STEPS: u64 = 400_000;

/// Puts some terminals, or none, in place of the input in `positions`, which may be empty.
#[derive(Clone)]
pub(crate) struct Edit {
    pub positions: Range<usize>,
    /// Spaces and tabs that indent a line. They come before the terminals.
    pub blanks: Vec<u8>,
    pub inserted: Vec<TerminalId>,
}

impl Edit {
    #[inline]
    fn new(positions: Range<usize>, inserted: &[TerminalId]) -> Self {
        Self {
            positions,
            blanks: Vec::new(),
            inserted: inserted.to_vec(),
        }
    }

    #[inline]
    pub fn deletion(positions: Range<usize>) -> Self {
        Self::new(positions, &[])
    }

    #[inline]
    fn insertion(position: usize, terminals: &[TerminalId]) -> Self {
        Self::new(position..position, terminals)
    }
}

/// An error, and the repairs to choose from.
pub(crate) struct Proposals {
    pub error: Error,
    /// The lexeme at which parsing stopped, and its offset in the original input.
    pub stop: Range<usize>,
    pub offset: usize,
    /// Ways to go on, best first. The edits of each are in the order of the input.
    pub choices: Vec<Vec<Edit>>,
    /// The jumps that the chart took on its way there, all before any edit.
    pub jumps: Vec<Jump>,
}

/// Some edits, and the column that follows the last of them.
#[derive(Clone)]
struct Candidate {
    edits: Vec<Edit>,
    column: Checkpoint,
    /// Lower is likelier: the length of the shortest completion, and one for a made-up value.
    penalty: u32,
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

/// `None` where the problem has a parse.
#[inline]
pub(crate) fn propose_repairs(
    problem: &Problem<'_>,
    tables: &Tables,
    jumps_before: JumpsBefore<'_>,
) -> Result<Option<Proposals>, Exceeded> {
    with_notes(problem, tables, jumps_before, |chart, host| {
        if !chart.sppf.roots.is_empty() {
            return Ok(Some(None));
        }
        let mut completions = Completions::default();
        let Some(Diagnosis {
            error,
            broken,
            marks,
        }) = diagnose(problem, chart, host, &mut completions)?
        else {
            return Ok(None);
        };
        let (at, jumps) = (chart.column.at, chart.notes().jumps.taken.clone());
        let (stop, choices) = match broken {
            Some(broken) => (broken.positions.clone(), token::replace(problem, &broken)),
            None => {
                let search = Search {
                    problem,
                    chart,
                    last_step: host.budget.spent() + SEARCH_STEPS,
                    host,
                    completions,
                    error: at,
                };
                let indents = marks.repairs(problem, at).into_iter();
                let mut choices: Vec<_> = indents.map(|edit| vec![edit]).collect();
                // A block that is missing at the end gets its first line once that is indented.
                if choices.is_empty() || at < problem.input.end {
                    // The error is worth having even where a limit ends the search.
                    choices.extend(search.run().unwrap_or_default());
                }
                (at..lexeme::end(problem, at), choices)
            }
        };
        Ok(Some(Some(Proposals {
            error,
            offset: problem.input.offsets(stop.clone()).start,
            stop,
            choices,
            jumps,
        })))
    })
}

impl Search<'_, '_, '_, '_> {
    #[inline]
    fn run(mut self) -> Result<Vec<Vec<Edit>>, Exceeded> {
        let mut columns = std::mem::take(&mut self.chart.notes().columns);
        columns.retain(|column| column.0 <= self.error);
        // Where indentation counts, what is inserted at the start of a line goes after it.
        let input = &self.problem.input;
        if input.text.is_some() && input.grammar.nonterminals.iter().any(|it| it.has_indent) {
            for (at, Checkpoint { stop, .. }) in &mut columns {
                if input
                    .indentation(*at)
                    .is_some_and(|blanks| blanks.start >= stop.position)
                {
                    stop.position = *at;
                }
            }
        }
        let (Some((first, _)), Some((_, last))) = (columns.first(), columns.last()) else {
            return Ok(Vec::new());
        };
        let mut choices = self.cheapest(&columns)?;
        if choices.is_empty() {
            choices.extend(self.fallback(last)?);
        }
        let (grammar, end) = (self.problem.grammar, self.problem.input.end);
        let reads_text =
            |goal: &Goal| matches!(goal.kind, GoalKind::Matched | GoalKind::Predicate(..));
        if choices.is_empty() || self.error == end && grammar.goals.iter().any(reads_text) {
            choices.extend(self.guess_endings(last)?);
            choices.push(vec![Edit::deletion(*first..end)]);
        }
        Ok(choices)
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.host.budget.spent() > self.last_step
    }

    /// The end of `count` lexemes from a position.
    #[inline]
    fn after_lexemes(&mut self, mut position: usize, count: usize) -> Result<usize, Exceeded> {
        self.host.region = self.host.input.whole();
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
                penalty: 0,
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
                        || sure.is_some_and(|penalty: u32| {
                            penalty.saturating_add(1) < candidate.penalty
                        })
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
                    sure = sure.or((reach >= horizon).then_some(candidate.penalty));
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
            next.sort_by_cached_key(|candidate| usize::MAX - candidate.column.stop.position);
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
        let scans = self.chart.scans(self.host, &from.column, None)?;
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
            |positions: Range<usize>, inserted: &[TerminalId], column: &Checkpoint, penalty| {
                let (mut edits, mut column) = (from.edits.clone(), column.clone());
                column.stop.position = positions.end;
                edits.push(Edit::new(positions, inserted));
                let place =
                    candidates.partition_point(|other: &Candidate| other.penalty <= penalty);
                let candidate = Candidate {
                    edits,
                    column,
                    penalty,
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
            let penalty = self
                .completions
                .of_states(self.chart, self.host, &column.arrivals);
            let penalty =
                penalty.saturating_add((!terminals[terminal.index()].is_fixed(grammar)).into());
            add(position..position, &[terminal], &column, penalty);
            // A stray word is likelier than one that was typed for a closing keyword.
            for &end in &ends {
                add(at..end, &[terminal], &column, penalty.max(as_it_is));
            }
        }
        Ok(candidates)
    }
}
