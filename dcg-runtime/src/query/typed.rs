//! From a query to a Rust value, for the functions in a grammar's module `parse`.
//!
//! Where the backtracking engine has found the only parse, its term is converted where it lies, and
//! no [`Parse`](crate::Parse) is made.

use super::search::search;
use super::{Engine, Posed, Query};
use crate::error::Error;
use crate::machine::{Engines, Halt, Machine, ProblemRef, Want};
use crate::problem::Problem;
use crate::term::{Heap, Word, spare};
use crate::value::Term;
use std::mem::{ManuallyDrop, replace, swap, take};

/// Why a value has not been made in place.
enum Setback {
    NoParse,
    /// The backtracking engine has given up.
    NeedsChart,
    /// A fault, a tie or an error of the conversion, each of which needs the whole parse.
    NeedsParse,
}

/// The only parse, as the search leaves it.
enum Sole<T> {
    /// Its answer, its terms, and whether those can hold one subterm twice.
    Terms(Word, Heap, bool),
    Converted(T),
}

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
        let setback = match convert_in_place(&mut problem, engines, &convert) {
            Ok(value) => return Ok(value),
            Err(setback) => setback,
        };
        let (again, mut value) = (query(), None);
        let keep = &mut |answer: Term<'_, 'i>| convert(answer).map(|made| value = Some(made));
        again.with_parse(&again.posed(problem.into(), engines), setback, keep)?;
        Ok(value.expect("the answer was converted"))
    }

    /// Goes on as `unique` does, from where the first search has got to.
    #[cold]
    fn with_parse(
        &self,
        posed: &Posed<'i>,
        setback: Setback,
        convert: Convert<'_, 'i>,
    ) -> Result<(), Error> {
        let parse = match setback {
            Setback::NoParse => return Err(self.no_parse(posed)),
            Setback::NeedsChart => posed.unique_by_chart(&[])?,
            Setback::NeedsParse => posed.unique()?,
        };
        let parse = parse.map_err(|_| self.no_parse(posed))?;
        convert(parse.term()).map_err(|error| parse.locate(error))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn convert_in_place<'i, T>(
    problem: &mut Problem<'i>,
    engines: Option<Engines<'i>>,
    convert: &impl Fn(Term<'_, 'i>) -> Result<T, Error>,
) -> Result<T, Setback> {
    let lent = || ProblemRef::Lent(problem);
    let found = search(lent, engines, Engine::Auto, Want::Sole, |machine| {
        machine.solver.store.heap.cells = spare::take();
        let Some(answer) = machine.first_answer()? else {
            return Ok(Err(Setback::NoParse));
        };
        // What the machine borrows lives only as long as the problem. The value's text has to outlive it.
        if machine.solver.fault.is_some()
            || machine.has_met_a_tie()
            || machine.solver.store.borrowed.len() > problem.store.borrowed.len()
        {
            return Ok(Err(Setback::NeedsParse));
        } else if machine.is_done() {
            let store = &mut machine.solver.store;
            return Ok(Ok(Sole::Terms(answer, take(&mut store.heap), store.shares)));
        }
        let mut value = None;
        let keep = &mut |term: Term<'_, 'i>| convert(term).map(|made| value = Some(made));
        convert_and_search_on(problem, machine, answer, keep)?;
        Ok(value.map(Sole::Converted).ok_or(Setback::NeedsParse))
    });
    let (answer, heap, shares) = match found.ok().flatten().ok_or(Setback::NeedsChart)?? {
        Sole::Terms(answer, heap, shares) => (answer, heap, shares),
        Sole::Converted(value) => return Ok(value),
    };
    let own = replace(&mut problem.store.heap, heap);
    let shared = replace(&mut problem.store.shares, shares);
    let value = convert(Term::new(&problem.store, answer));
    problem.store.shares = shared;
    spare::keep(replace(&mut problem.store.heap, own).cells);
    value.or(Err(Setback::NeedsParse))
}

/// Where choice points are left: converts the answer before backtracking undoes it, and halts if
/// it is not the only one.
#[inline(never)]
fn convert_and_search_on<'i>(
    problem: &Problem<'i>,
    machine: &mut Machine<'_>,
    answer: Word,
    convert: Convert<'_, 'i>,
) -> Result<(), Halt> {
    let (own, mut store) = (&mut machine.solver.store, problem.store.without_terms());
    (store.shares, store.borrowed) = (own.shares, problem.store.borrowed.clone());
    swap(&mut store.heap, &mut own.heap);
    _ = convert(Term::new(&store, answer));
    swap(&mut store.heap, &mut own.heap);
    let second = machine.next_answer()?;
    spare::keep(take(&mut machine.solver.store.heap.cells));
    second.map_or(Ok(()), |_| Err(Halt::NeedsChart))
}
