//! From a query to a Rust value, for the functions in a grammar's module `parse`.
//!
//! Where the backtracking engine has found the only parse, its term is converted where it lies, and
//! no [`Parse`](crate::Parse) is made.

use super::backtrack::Verdict;
use super::{Posed, Query};
use crate::error::Error;
use crate::machine::search::Effort;
use crate::machine::{Engines, Held, Machine};
use crate::problem::Problem;
use crate::term::spare::Spare;
use crate::value::Term;
use std::mem::ManuallyDrop;

type Convert<'c, 'i> = &'c mut dyn FnMut(Term<'_, 'i>) -> Result<(), Error>;

impl<'i> Query<'i> {
    /// Converts the answer of the only parse of the whole input. An error of the conversion has its place.
    ///
    /// The query is made afresh where more than one search is needed. The first one then sees its
    /// defaults as constants.
    #[doc(hidden)]
    #[inline]
    pub fn value<T>(
        query: impl Fn() -> Self,
        convert: impl Fn(Term<'_, 'i>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut value = None;
        let mut keep = |answer: Term<'_, 'i>| {
            value = Some(convert(answer)?);
            Ok(())
        };
        // Dropped as a whole, the query would have to be in memory.
        let first = ManuallyDrop::new(query());
        let mut problem = first.problem();
        let engines = first.fill(&mut problem, usize::MAX);
        let Self {
            source,
            closures,
            bound,
            ..
        } = ManuallyDrop::into_inner(first);
        drop(source);
        drop(closures);
        drop(bound);
        let engines = engines?;
        let verdict = match engines {
            Some(engines) => convert_in_place(&problem, engines, &mut keep),
            None => None,
        };
        if !matches!(verdict, Some(Verdict::Answer(()))) {
            let again = query();
            again.with_parse(&again.posed(problem, engines), verdict, &mut keep)?;
        }
        Ok(value.expect("the answer was converted"))
    }

    /// Goes on as `unique` does, from the verdict of the first search if there is one.
    #[cold]
    fn with_parse(
        &self,
        posed: &Posed<'i>,
        verdict: Option<Verdict<()>>,
        convert: Convert<'_, 'i>,
    ) -> Result<(), Error> {
        let parse = match verdict {
            Some(Verdict::NoParse(furthest)) => Err(furthest),
            Some(_) => posed.unique_in_doubt()?,
            None => posed.unique()?,
        };
        let parse = parse.map_err(|furthest| self.no_parse(posed, furthest))?;
        convert(parse.term()).map_err(|error| parse.locate(error))
    }
}

/// `None` where an error needs the derivation.
#[inline]
fn convert_in_place<'i>(
    problem: &Problem<'i>,
    engines: Engines<'i>,
    convert: Convert<'_, 'i>,
) -> Option<Verdict<()>> {
    let mut machine = Machine::holding(Held::Lent(problem), engines, Effort::Linear);
    Spare::Arena.take(&mut machine.solver.store.heap.cells);
    let answer = match machine.first_answer() {
        Ok(Some(answer)) => answer,
        Ok(None) => return Some(Verdict::NoParse(machine.furthest_failure)),
        Err(_) => return Some(Verdict::Undecided),
    };
    // What the machine borrows lives only as long as the problem. The value's text has to outlive it.
    let (own, mut store) = (&mut machine.solver.store, problem.store.without_terms());
    if machine.solver.fault.is_some() || own.borrowed.len() > problem.store.borrowed.len() {
        return None;
    }
    store.shares = own.shares;
    if !own.borrowed.is_empty() {
        store.borrowed.clone_from(&problem.store.borrowed);
    }
    std::mem::swap(&mut store.heap, &mut own.heap);
    convert(Term::new(&store, answer)).ok()?;
    if !machine.is_done() {
        std::mem::swap(&mut store.heap, &mut machine.solver.store.heap);
        if machine.next_answer() != Ok(None) {
            return Some(Verdict::Undecided);
        }
        store.heap = std::mem::take(&mut machine.solver.store.heap);
    }
    Spare::Arena.keep(&mut store.heap.cells);
    machine.spare_frames();
    Some(Verdict::Answer(()))
}
