//! A query in; out, every error in its input, and the parse of that input as repaired.
//!
//! The chart words an error and proposes repairs, and the one after which the backtracker gets
//! furthest is kept. That is repeated until the input parses.
//!
//! | Module | Job |
//! |---|---|
//! | `revision` | The input as edited so far |
//! | `trial` | Spelling out the proposed repairs, and choosing one |
//! | `abridged` | Leaving out the turns of loops that lie behind |
//! | `parse` | The parse of the repaired input, or its faults |
//! | `repair` | The edits as users see them |

mod abridged;
mod parse;
mod repair;
mod revision;
mod trial;

pub use repair::Repair;

use super::Posed;
use crate::error::{Error, ErrorKind};
use crate::memo::{self, Edit, Proposals};
use crate::parse::Parse;
use abridged::Abridgement;
use parse::Outcome;
use revision::Revision;

const MOST_ERRORS: usize = 100;
/// A repair can fail to help, and is then followed by another: this many in a row, and in all.
const MOST_IN_VAIN: usize = 16;
const MOST_REPAIRS: usize = 3 * MOST_ERRORS;

/// Every error of an input, and what it would have been without them. From
/// [`Query::recover`](crate::Query::recover).
#[derive(Clone, Debug)]
pub struct Recovery<'i> {
    errors: Vec<Error>,
    repairs: Vec<Repair>,
    parse: Option<Parse<'i>>,
}

impl<'i> Recovery<'i> {
    /// At most 100: each place where no rule goes on, and each fault of the repaired parse. The error
    /// that [`first`](crate::Query::first) gives comes first, and then the others in the order of the
    /// input. It is empty where the input has a parse.
    #[inline]
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The changes that make a sentence of the input, in order. There are none where the errors are
    /// too many, or no way to finish the input was found.
    ///
    /// Their ranges are all in the original, so make them from last to first:
    ///
    /// ```
    /// # fn mend(text: &str, recovery: &dcg_runtime::Recovery<'_>) -> String {
    /// let mut mended = text.to_owned();
    /// for repair in recovery.repairs().iter().rev() {
    ///     mended.replace_range(repair.range(), repair.text());
    /// }
    /// # mended }
    /// ```
    #[inline]
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// The first parse of the input as repaired, with spans in the original. An inserted token has
    /// a made-up value and an empty span.
    ///
    /// There is none where the input was not repaired, or the parse has a fault.
    #[inline]
    #[must_use]
    pub fn parse(&self) -> Option<&Parse<'i>> {
        self.parse.as_ref()
    }

    #[inline]
    pub(super) fn new(query: &Posed<'i>) -> Result<Self, Error> {
        let mut recovery = Self {
            errors: Vec::new(),
            repairs: Vec::new(),
            parse: None,
        };
        let outcome = match query.first() {
            Ok(Ok(parse)) => Ok(Outcome::Parse(Box::new(parse))),
            Ok(Err(_)) => recovery.repair(Revision::new(query)),
            Err(fault) if fault.kind() == ErrorKind::Fault => Revision::new(query).first(),
            Err(error) => Err(error),
        };
        match outcome {
            Ok(Outcome::Parse(parse)) => recovery.parse = Some(*parse),
            Ok(Outcome::Faults(faults)) => {
                // The error that `first()` gives stays the first.
                recovery.errors.extend(faults);
                recovery.errors[1..].sort_by_key(Error::offset);
                recovery.errors.truncate(MOST_ERRORS);
            }
            Err(error) if recovery.errors.is_empty() => return Err(error),
            Ok(Outcome::NoParse) | Err(_) => {}
        }
        Ok(recovery)
    }

    /// Edits an input that has no parse, and notes its errors, until it has one.
    #[inline]
    fn repair(&mut self, mut revision: Revision<'i>) -> Result<Outcome<'i>, Error> {
        let (mut abridgement, mut in_vain) = (Abridgement::default(), 0);
        let mut reached = None;
        for _ in 0..MOST_REPAIRS {
            if let Some(proposals) = propose(&revision, &abridgement)? {
                let Proposals {
                    error,
                    stop,
                    offset,
                    mut choices,
                    jumps,
                } = proposals;
                let is_further = reached.replace(offset) < Some(offset);
                if is_further
                    && (self.errors.last()).is_none_or(|last| last.offset() < error.offset())
                {
                    if self.errors.len() == MOST_ERRORS {
                        break;
                    }
                    self.errors.push(error);
                    in_vain = 0;
                } else if !stop.is_empty() {
                    // The last repair has not helped. Dropping input always does in the end.
                    choices.push(vec![Edit::deletion(stop.clone())]);
                }
                in_vain += 1;
                abridgement = Abridgement::new(jumps);
                let best = revision.best_of(&choices, stop.start, &abridgement)?;
                let Some(best) = best.filter(|_| in_vain <= MOST_IN_VAIN) else {
                    break;
                };
                revision = best.revision;
                if best.unread.is_some() {
                    continue;
                }
            } else if self.errors.is_empty() {
                return Err(Error::inconsistent(revision.original.problem.grammar));
            }
            match revision.first()? {
                Outcome::NoParse => abridgement = Abridgement::default(),
                outcome => {
                    self.repairs = revision.repairs();
                    return Ok(outcome);
                }
            }
        }
        Ok(Outcome::NoParse)
    }
}

/// The first error that is left and its repairs, unless the chart finds a parse.
#[inline]
fn propose(revision: &Revision<'_>, abridgement: &Abridgement) -> Result<Option<Proposals>, Error> {
    let turns = abridgement
        .apply(revision)
        .with_query(|query| query.turns());
    let near = (turns.as_ref()).map_or(usize::MAX, |&(_, near)| abridgement.restore(near));
    let turns = turns.as_ref().map(|(turns, _)| turns);
    let jumps_before = |horizon: usize| abridgement.jumps(turns, horizon.min(near));
    Ok(revision.with_query(|query| {
        let tables = query.memo.tables(&query.problem);
        memo::propose_repairs(&query.problem, tables, &jumps_before)
    })?)
}
