//! A query in; out, the work of its `first()`, for each nonterminal as the user wrote it.
//!
//! The search is that of `first()`, but on the interpreter, so generated code holds no counters.

use super::posed::Posed;
use super::{Engine, Query, search};
use crate::error::Error;
use crate::limits::Exceeded;
use crate::machine::{Backtracker, Engines, Halt, Machine, Want};
use crate::memo::{Keep, Memo};
use crate::tally::{Counts, Tally, Worker};
use crate::thresholds::{self, Threshold};
use dcg_grammar::Grammar;
use dcg_grammar::written::{Owner, Owners};
use dcg_plan::NoPlan;
use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;
use unicode_width::UnicodeWidthStr;

/// The work of a query, from [`Query::profile`]. It prints as a table, most work first.
#[derive(Clone)]
pub struct Profile {
    rows: Vec<(Owner, Counts)>,
    handover: Option<Handover>,
}

/// Why the chart read all of the input, although the query did not ask for it.
#[derive(Clone, Copy)]
enum Handover {
    NoPlan(NoPlan),
    Halted(Halt),
}

impl Query<'_> {
    /// Counts the work of [`first`](Self::first), whether or not there is a parse.
    ///
    /// ```
    /// dcg::dcg! {
    ///     grammar g for str;
    ///     pub line/0;
    ///     line --> "#", sum.
    ///     sum --> sum, "+", sum | "1".
    /// }
    ///
    /// let profile = g::line("#1+1+1+1+1").profile()?;
    /// assert!(profile.to_string().lines().nth(1).unwrap().starts_with("sum/0"));
    /// assert!(profile.steps() > g::line("#1").profile()?.steps());
    /// # Ok::<(), dcg::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where a limit is passed.
    #[inline]
    pub fn profile(mut self) -> Result<Profile, Error> {
        // The counts must not depend on earlier queries: a plan is made now, and the chart starts afresh.
        self.limits = thresholds::lower(self.limits, &[Threshold::UnitsPerRule]);
        let (grammar, memo) = (self.parser.grammar(), Memo::new());
        let planned = (self.engine != Engine::Memo).then(|| self.parser.backtracker());
        let own = planned.and_then(Result::ok);
        let interpreted = own.and_then(|own| own.without_code(grammar));
        let tally = Tally::new(grammar.nonterminals.len(), grammar.entries[self.entry]);
        let mut posed: Posed<'_> = self.pose()?;
        let problem = Arc::get_mut(&mut posed.problem).expect("no search holds the problem yet");
        problem.tally = Some(&tally);
        posed.memo = &memo;
        posed.engines = (interpreted.as_ref().or(own)).map(|backtracker: &Backtracker| Engines {
            backtracker,
            memo: &memo,
        });
        let halt = search_first(&posed, &tally)?;
        if halt.is_some() || posed.engines.is_none() {
            posed.forest(Keep::First)?;
        }
        let no_plan = planned.and_then(Result::err).map(Handover::NoPlan);
        Ok(Profile {
            rows: rows(grammar, &tally.ledger().counts),
            handover: no_plan.or(halt.map(Handover::Halted)),
        })
    }
}

/// Makes the searches of `first()` on the backtracking engine, and says why it gave up, if it did.
#[inline]
fn search_first(posed: &Posed<'_>, tally: &Tally) -> Result<Option<Halt>, Error> {
    let finish = |machine: &Machine<'_>, halt: Option<Halt>| {
        tally.ledger().stop(Worker::Backtrack, machine.steps());
        match halt {
            Some(halt @ Halt::Exceeded(_)) if posed.engine == Engine::Backtrack => Err(halt),
            _ => Ok(halt),
        }
    };
    if posed.problem.grammar.is_open_ended {
        let halt = posed.search(Want::Any, |machine| {
            let halt = machine.longest_end().err();
            finish(machine, halt)
        })?;
        if halt != Some(None) {
            return Ok(halt.flatten());
        }
    }
    let halt = posed.search(Want::First, |machine| {
        let halt = search::one(&posed.problem, machine, true).err();
        finish(machine, halt)
    })?;
    Ok(halt.flatten())
}

/// Adds up the counts of helpers and copies. A helper's calls are not its owner's.
#[inline]
fn rows(grammar: &Grammar, counts: &[Counts]) -> Vec<(Owner, Counts)> {
    let Owners { all, of, is_whole } = Owners::new(grammar);
    let (mut totals, mut is_shown) = (vec![Counts::default(); all.len()], vec![false; all.len()]);
    for (index, part) in counts.iter().enumerate() {
        let total = &mut totals[of[index]];
        total.steps += part.steps;
        total.calls += if is_whole[index] { part.calls } else { 0 };
        total.reread += part.reread;
        total.has_run = [0, 1].map(|worker| total.has_run[worker] || part.has_run[worker]);
        is_shown[of[index]] |= part.steps > 0;
    }
    for rule in &grammar.rules {
        let head = rule.head.nonterminal.index();
        is_shown[of[head]] |= is_whole[head];
    }
    let rows = all.into_iter().zip(totals).zip(is_shown);
    let mut rows: Vec<_> = rows
        .filter_map(|(row, is_shown)| is_shown.then_some(row))
        .collect();
    rows.sort_by_cached_key(|(owner, counts)| (Reverse(counts.steps), owner.line.clone()));
    rows
}

impl Profile {
    /// The steps of both engines, as [`Limits::steps`](crate::Limits::steps) counts them for an
    /// interpreted grammar. The same query always gives the same number.
    #[inline]
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.rows.iter().map(|(_, counts)| counts.steps).sum()
    }
}

impl fmt::Display for Profile {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = ["nonterminal", "line", "steps", "calls", "reread", "engine"];
        let mut table = vec![heading.map(String::from)];
        table.extend(self.rows.iter().map(|(owner, counts)| {
            let engine = match counts.has_run {
                [true, true] => "Backtrack and Memo",
                [true, false] => "Backtrack",
                [false, true] => "Memo",
                [false, false] => "-",
            };
            [
                owner.signature.clone(),
                (owner.line.as_ref()).map_or("-".to_owned(), ToString::to_string),
                counts.steps.to_string(),
                counts.calls.to_string(),
                counts.reread.to_string(),
                engine.to_owned(),
            ]
        }));
        let widths: [usize; 5] = std::array::from_fn(|column| {
            let widths = table.iter().map(|row| row[column].width());
            widths.max().unwrap_or(0)
        });
        for [name, numbers @ .., engine] in &table {
            write!(f, "{name}{:1$}", "", widths[0] - name.width())?;
            for (number, width) in numbers.iter().zip(&widths[1..]) {
                write!(f, "  {number:>width$}")?;
            }
            writeln!(f, "  {engine}")?;
        }
        write!(f, "{} steps in all", self.steps())?;
        (self.handover).map_or(Ok(()), |reason| {
            write!(f, "\nMemo read all of the input, because {reason}")
        })
    }
}

impl fmt::Debug for Profile {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Profile").field("steps", &self.steps())).finish_non_exhaustive()
    }
}

impl fmt::Display for Handover {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoPlan(reason) => return write!(f, "the grammar has no plan: {reason}"),
            Self::Halted(Halt::Exceeded(Exceeded::Steps(_))) => {
                "backtracking took more steps than are allowed for the input that it had read"
            }
            Self::Halted(Halt::Exceeded(_)) => "backtracking ran out of memory",
            Self::Halted(Halt::NeedsChart) => {
                "backtracking met an ambiguity that it could not settle in place, or a `not`, \
                 `peek` or `once` whose input was not yet bound"
            }
        })
    }
}
