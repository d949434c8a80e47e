//! A query with no parse in; out, its error, at little more than the cost of the parse.
//!
//! Only the chart can word an error, and it is slow. So it jumps over the turns of loops that the
//! backtracker has got through (`machine::turns`). A short input is not read at all until someone
//! looks at the error.

use super::posed::Posed;
use super::{Engine, Query};
use crate::error::Error;
use crate::input::Source;
use crate::machine::turns::Turns;
use crate::machine::{Effort, Machine, ProblemRef, Want};
use crate::memo::{self, Continuation, Jump};
use crate::solver::Closures;
use crate::thresholds::Threshold;
use std::sync::atomic::Ordering;

impl Posed<'_> {
    /// The turns of loops in the input, and the last position that is worth jumping to. `None` where
    /// the input is short, or the backtracker cannot try every path in linear time.
    pub(super) fn turns(&self) -> Option<(Turns, usize)> {
        let bounds = self.problem.store.bounds;
        let near = bounds.threshold(match self.problem.grammar.input.is_split() {
            true => Threshold::NearElements,
            false => Threshold::NearBytes,
        });
        let engines = self.engines.filter(|_| self.problem.input.end > 2 * near)?;
        let mut machine = Machine::new(
            ProblemRef::Lent(&self.problem),
            engines,
            Want::Every,
            Effort::Linear,
        );
        let turns = machine.turns(bounds.threshold(Threshold::TurnStride))?;
        let horizon = turns.furthest().saturating_sub(near);
        Some((turns, horizon))
    }

    /// A function from a position to the jumps that land no later.
    fn jumps_before(&self) -> impl Fn(usize) -> Vec<Jump> {
        let turns = self.turns();
        move |horizon| match &turns {
            Some((turns, near)) => turns.jumps(horizon.min(*near)),
            None => Vec::new(),
        }
    }

    /// The error of an input that has no parse.
    #[cold]
    pub fn no_parse(&self) -> Error {
        let (problem, tables) = (&*self.problem, self.memo.tables(&self.problem));
        match memo::no_parse(problem, tables, &self.jumps_before()) {
            Ok(error) => error.unwrap_or_else(|| Error::inconsistent(problem.grammar)),
            Err(exceeded) => exceeded.into(),
        }
    }

    #[inline]
    pub fn continuations(&self) -> Result<Vec<Continuation>, Error> {
        let tables = self.memo.tables(&self.problem);
        match memo::continuations(&self.problem, tables, &self.jumps_before())? {
            Some(found) => Ok(found),
            None => (self.first()?.map(|_| Vec::new())).map_err(|_| self.no_parse()),
        }
    }
}

impl Query<'_> {
    /// As [`Posed::no_parse`], but worded later where all that this takes can be kept.
    #[inline]
    pub(super) fn no_parse(&self, posed: &Posed<'_>) -> Error {
        let (
            Some(parser),
            &Closures::Plain(closures),
            None,
            Source::Text(_) | Source::Bytes(_),
            true,
        ) = (
            self.parser.as_static(),
            &self.closures,
            &self.bound,
            &self.source,
            self.source.units() <= self.limits.threshold(Threshold::MostDeferred),
        )
        else {
            return self.no_parse_now(posed);
        };
        let (input, entry, limits) = (&posed.problem.input, self.entry, self.limits);
        let (bytes, is_text) = (
            Box::<[u8]>::from(input.bytes),
            matches!(self.source, Source::Text(_)),
        );
        Error::deferred(Box::new(move || {
            let text = str::from_utf8(&bytes).ok().filter(|_| is_text);
            let query = parser.query(
                entry,
                text.map_or(Source::Bytes(&bytes), Source::Text),
                Closures::Plain(closures),
            );
            let posed = query.limits(limits).engine(Engine::Memo).pose();
            posed.map_or_else(|error| error, |posed| posed.no_parse())
        }))
    }

    /// A query of a prefix has read only the first few words or tokens. It reads more while the wording
    /// looks past them.
    fn no_parse_now(&self, posed: &Posed<'_>) -> Error {
        let (error, input) = (posed.no_parse(), &posed.problem.input);
        if !input.grammar.is_open_ended || !input.saw_end.load(Ordering::Relaxed) {
            return error;
        }
        match self.read(2 * input.end + 1) {
            Ok(wider) if wider.problem.input.end > input.end => self.no_parse_now(&wider),
            _ => error,
        }
    }
}
