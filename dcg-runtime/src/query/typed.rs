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
use crate::term::Word;
use crate::term::spare::SpareArena;
use crate::value::Term;
use std::mem::{ManuallyDrop, replace, swap, take};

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
        let verdict = match engines {
            Some(engines) => convert_in_place(&mut problem, engines, &convert),
            None => None,
        };
        let verdict = match verdict {
            Some(Verdict::Answer(value)) => return Ok(value),
            Some(Verdict::NoParse(furthest)) => Some(Verdict::NoParse(furthest)),
            Some(Verdict::Undecided) => Some(Verdict::Undecided),
            None => None,
        };
        let (again, mut value) = (query(), None);
        let keep = &mut |answer: Term<'_, 'i>| convert(answer).map(|made| value = Some(made));
        again.with_parse(&again.posed(problem, engines), verdict, keep)?;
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
#[cfg_attr(not(debug_assertions), inline(always))]
fn convert_in_place<'i, T>(
    problem: &mut Problem<'i>,
    engines: Engines<'i>,
    convert: &impl Fn(Term<'_, 'i>) -> Result<T, Error>,
) -> Option<Verdict<T>> {
    let (answer, heap, shares) = {
        let cells = SpareArena::take();
        let mut machine = Machine::holding(Held::Lent(problem), engines, Effort::Linear);
        machine.solver.store.heap.cells = cells;
        let answer = match machine.first_answer() {
            Ok(Some(answer)) => answer,
            Ok(None) => return Some(Verdict::NoParse(machine.furthest_failure)),
            Err(_) => return Some(Verdict::Undecided),
        };
        // What the machine borrows lives only as long as the problem. The value's text has to outlive it.
        if machine.solver.fault.is_some()
            || machine.solver.store.borrowed.len() > problem.store.borrowed.len()
        {
            return None;
        }
        if !machine.is_done() {
            let mut value = None;
            let is_sole = convert_and_search_on(problem, &mut machine, answer, &mut |term| {
                convert(term).map(|made| value = Some(made))
            })?;
            return Some(
                value
                    .filter(|_| is_sole)
                    .map_or(Verdict::Undecided, Verdict::Answer),
            );
        }
        machine.spare_frames();
        (
            answer,
            machine.solver.store.heap,
            machine.solver.store.shares,
        )
    };
    let own = replace(&mut problem.store.heap, heap);
    let shared = replace(&mut problem.store.shares, shares);
    let value = convert(Term::new(&problem.store, answer));
    problem.store.shares = shared;
    SpareArena::keep(replace(&mut problem.store.heap, own).cells);
    value.ok().map(Verdict::Answer)
}

/// Where choice points are left: converts the answer before backtracking undoes it, and says whether
/// it is the only one.
#[inline(never)]
fn convert_and_search_on<'i>(
    problem: &Problem<'i>,
    machine: &mut Machine<'_>,
    answer: Word,
    convert: Convert<'_, 'i>,
) -> Option<bool> {
    let (own, mut store) = (&mut machine.solver.store, problem.store.without_terms());
    (store.shares, store.borrowed) = (own.shares, problem.store.borrowed.clone());
    swap(&mut store.heap, &mut own.heap);
    convert(Term::new(&store, answer)).ok()?;
    swap(&mut store.heap, &mut own.heap);
    let is_sole = machine.next_answer() == Ok(None);
    SpareArena::keep(take(&mut machine.solver.store.heap.cells));
    machine.spare_frames();
    Some(is_sole)
}
