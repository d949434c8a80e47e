//! A query with no parse in; out, its error, at little more than the cost of the parse.
//!
//! Only the chart can word an error, and it is slow. So it reads the input without the turns of
//! loops that the backtracker has got through (`machine::turns`). A short input is not read at all
//! until someone looks at the error.

use super::draft::Draft;
use super::posed::Posed;
use super::{Engine, Query};
use crate::error::Error;
use crate::input::Source;
use crate::limits::Exceeded;
use crate::machine::Machine;
use crate::machine::search::Effort;
use crate::memo::{self, Continuation};
use crate::solver::Closures;
use crate::thresholds::Threshold;

/// Asks the chart about an input. It gives false where that does not fail near the position, if
/// there is one.
pub(super) type Question<'q> = dyn FnMut(&Posed<'_>, Option<usize>) -> Result<bool, Exceeded> + 'q;

impl Draft<'_> {
    /// Puts a question about a failure at `furthest`, having omitted all that it can.
    pub fn ask_near(
        &mut self,
        furthest: usize,
        question: &mut Question<'_>,
    ) -> Result<(), Exceeded> {
        let bounds = self.store.bounds;
        let near = bounds.threshold(match self.posed.problem.grammar.input.is_split() {
            true => Threshold::NearElements,
            false => Threshold::NearBytes,
        });
        let (mut turns, mut end, mut answer) = (Vec::new(), 0, Ok(false));
        if let Some(engines) = self.posed.engines
            && furthest > 2 * near
        {
            self.pose(&mut |posed| {
                turns = Machine::new(&posed.problem, engines, Effort::Linear)
                    .turns_before(furthest - near);
                end = posed.problem.input.end;
            });
        }
        let omitted: usize = turns.iter().map(ExactSizeIterator::len).sum();
        if omitted.saturating_mul(bounds.threshold(Threshold::CopiedPerRead)) > end {
            let mut shorter = self.clone();
            shorter.omit(&turns);
            shorter.pose(&mut |posed| answer = question(posed, Some(furthest - omitted)));
            if answer? {
                *self = shorter;
                return Ok(());
            }
        }
        self.pose(&mut |posed| answer = question(posed, None));
        answer.map(drop)
    }
}

impl Posed<'_> {
    /// The error for no parse, given the furthest position that the backtracker got to.
    #[cold]
    pub fn no_parse(&self, furthest: usize) -> Error {
        let mut error = None;
        let asked = Draft::new(self).ask_near(furthest, &mut |posed, near| {
            error = memo::no_parse(&posed.problem, posed.memo.tables(&posed.problem), near)?;
            Ok(error.is_some())
        });
        asked.map_or_else(Error::from, |()| error.unwrap_or_else(Error::impure))
    }

    #[inline]
    pub fn continuations(&self) -> Result<Vec<Continuation>, Error> {
        let mut found = None;
        Draft::new(self).ask_near(self.problem.input.end, &mut |posed, _| {
            found = memo::continuations(&posed.problem, posed.memo.tables(&posed.problem))?;
            Ok(found.is_some())
        })?;
        match found {
            Some(found) => Ok(found),
            None => self
                .first()?
                .map(|_| Vec::new())
                .map_err(|furthest| self.no_parse(furthest)),
        }
    }
}

impl Query<'_> {
    /// As [`Posed::no_parse`], but worded later where all that this takes can be kept.
    #[inline]
    pub(super) fn no_parse(&self, posed: &Posed<'_>, furthest: usize) -> Error {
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
            return posed.no_parse(furthest);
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
            posed.map_or_else(|error| error, |posed| posed.no_parse(0))
        }))
    }
}
