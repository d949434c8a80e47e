//! A query in; out, its problem with the input read, and the engines that may answer it.

use super::{Engine, Posed, Query};
use crate::error::Error;
use crate::input::Input;
use crate::limits::Exceeded;
use crate::machine::Engines;
use crate::problem::Problem;
use crate::term::Store;
use crate::thresholds::Threshold;
use std::sync::Arc;
use std::sync::atomic::Ordering;

impl<'i> Query<'i> {
    #[inline]
    pub(crate) fn pose(&self) -> Result<Posed<'i>, Error> {
        match self.parser.grammar().is_open_ended {
            false => self.read(usize::MAX),
            true => self.pose_prefix(),
        }
    }

    /// As [`pose`](Self::pose), with all words or tokens read even for a prefix.
    pub(super) fn pose_all(&self) -> Result<Posed<'i>, Error> {
        let mut posed = self.read(usize::MAX)?;
        if posed.problem.grammar.is_open_ended {
            posed.find_end()?;
        }
        Ok(posed)
    }

    /// Words and tokens are read ahead of the engines, so it takes more only until none looks past them.
    fn pose_prefix(&self) -> Result<Posed<'i>, Error> {
        let mut window = self.limits.threshold(Threshold::FirstWindow);
        loop {
            let mut posed = self.read(window)?;
            posed.find_end()?;
            let input = &posed.problem.input;
            if input.elements.len() < window {
                return Ok(posed);
            }
            if posed.engines.is_none() {
                posed.memo.recognise(&posed.problem)?;
            }
            if !input.saw_end.load(Ordering::Relaxed) {
                return Ok(posed);
            }
            window *= 2;
        }
    }

    /// Reads the input, or the first `most` of its words or tokens.
    pub(super) fn read(&self, most: usize) -> Result<Posed<'i>, Error> {
        // It is filled where it will stay, since it is large.
        let mut problem = Arc::new(self.problem());
        let own = Arc::get_mut(&mut problem).expect("it is new");
        let engines = self.fill(own, most)?;
        Ok(self.posed(problem, engines))
    }

    /// The problem without its input. It is filled where it lies: on a short line, moving it would be
    /// much of the work.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn problem(&self) -> Problem<'i> {
        // The limits come first: after a call, the optimiser no longer knows that they are the defaults.
        let bounds = self.limits.for_input(self.source.units());
        let (grammar, closures) = (self.parser.grammar(), self.closures.clone());
        Problem {
            closures,
            skipper: &self.parser.memo,
            grammar,
            entry_index: self.entry,
            end: 0,
            input: Input::of_bytes(grammar, &[]),
            store: Store::new(&grammar.names, bounds),
            bound: Vec::new(),
            tally: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fill(
        &self,
        problem: &mut Problem<'i>,
        most: usize,
    ) -> Result<Option<Engines<'i>>, Error> {
        if self.source.units() > self.limits.input_size {
            return Err(Exceeded::InputSize(self.limits.input_size).into());
        }
        if let Some(bound) = &self.bound {
            bound
                .as_ref()
                .as_ref()
                .map_err(Error::clone)?
                .copy_to(problem);
        }
        self.source
            .read(&mut problem.input, &mut problem.store, most)?;
        if problem.input.start > 0 && problem.grammar.is_verbatim(self.entry) {
            problem.input.start = 0;
        }
        problem.end = problem.input.end;
        Ok(match self.engine {
            Engine::Memo => None,
            engine => self.parser.engines(
                (engine == Engine::Auto).then_some(problem.end),
                &self.limits,
            ),
        })
    }

    #[inline]
    pub(super) fn posed(
        &self,
        problem: Arc<Problem<'i>>,
        engines: Option<Engines<'i>>,
    ) -> Posed<'i> {
        Posed {
            problem,
            memo: &self.parser.memo,
            engines,
            engine: self.engine,
        }
    }
}
