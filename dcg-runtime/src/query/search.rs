//! The choice of engine, and the answers that the backtracking engine gives.
//!
//! Every question goes through [`search`]. The backtracking engine tries first, and where it gives
//! up, the caller asks the chart about all of the input.

use super::Engine;
use crate::error::Error;
use crate::machine::{Effort, Engines, Halt, Machine, ProblemRef, Tie, Want};
use crate::parse::{Derivation, Parse};
use crate::problem::Problem;
use crate::term::Word;
use std::sync::Arc;

/// Puts a question to the backtracking engine. `None` where it is for the chart: there is no plan, the
/// question says so, or under `Auto` the work is more than linear.
#[inline(always)]
pub(super) fn search<'i, T>(
    problem: impl FnOnce() -> ProblemRef<'i>,
    engines: Option<Engines<'i>>,
    engine: Engine,
    want: Want,
    question: impl FnOnce(&mut Machine<'i>) -> Result<T, Halt>,
) -> Result<Option<T>, Error> {
    let Some(engines) = engines else {
        return Ok(None);
    };
    let (want, effort) = match engine {
        Engine::Backtrack => (Want::Every, Effort::Full),
        _ => (want, Effort::Linear),
    };
    match question(&mut Machine::new(problem(), engines, want, effort)) {
        Ok(answer) => Ok(Some(answer)),
        Err(Halt::Exceeded(exceeded)) if effort == Effort::Full => Err(exceeded.into()),
        Err(_) => Ok(None),
    }
}

/// A parse or its fault, with the calls in it that the chart has answered.
pub(super) struct Found<'i> {
    pub parse: Result<Parse<'i>, Error>,
    pub ties: Vec<Tie>,
}

impl Found<'_> {
    #[inline]
    pub fn is_unambiguous(&self) -> bool {
        self.ties.iter().all(|tie| tie.count == 1)
    }
}

/// The parse that a machine has just found.
#[inline]
pub(super) fn found<'i>(
    problem: &Arc<Problem<'i>>,
    machine: &mut Machine<'i>,
    answer: Word,
) -> Result<Found<'i>, Halt> {
    let (route, ties) = machine.route();
    let parse = match machine.solver.fault {
        // Only the derivation knows the place of a fault.
        Some(_) => Parse::replayed(problem, route.derivation(problem, machine.engines())),
        None => Ok(Parse {
            store: Box::new(machine.take_store()?),
            answer,
            end: problem.grammar.is_open_ended.then(|| machine.last_end()),
            problem: Arc::clone(problem),
            derivation: Derivation::Searched(machine.engines(), route),
        }),
    };
    Ok(Found { parse, ties })
}

/// The parse that is wanted, or else the furthest position that a path got to. With `takes_first`,
/// others are no matter if they come later. It halts where another parse turns up.
#[inline]
pub(super) fn one<'i>(
    problem: &Arc<Problem<'i>>,
    machine: &mut Machine<'i>,
    takes_first: bool,
) -> Result<Result<Found<'i>, usize>, Halt> {
    let Some(answer) = machine.first_answer()? else {
        return Ok(Err(machine.furthest_failure));
    };
    if takes_first && !machine.is_done() {
        machine.give_up_later_parses();
    }
    let found = found(problem, machine, answer)?;
    if !machine.is_done() && machine.next_answer()?.is_some() {
        return Err(Halt::NeedsChart);
    }
    Ok(Ok(found))
}

/// The number of parses. Only plain backtracking counts them one by one.
pub(super) fn count(machine: &mut Machine<'_>) -> Result<Option<u128>, Halt> {
    let (mut total, mut answer) = (0_u128, machine.first_answer()?);
    while answer.is_some() {
        let is_plain = machine.want() == Want::Every;
        let ties = if is_plain {
            Vec::new()
        } else {
            machine.route().1
        };
        // The other derivations of a tie compute other values, and any of those may have a fault.
        let may_fault = machine.solver.fault.is_some() || !ties.is_empty() && machine.computes();
        if may_fault || total > 0 && !is_plain {
            return Err(Halt::NeedsChart);
        }
        total += (ties.iter()).fold(1_u128, |product, tie| product.saturating_mul(tie.count));
        answer = machine.next_answer()?;
    }
    Ok(Some(total).filter(|&total| total < u128::MAX))
}

/// Whether there is a parse. It halts at one with a fault, since another may have none.
pub(super) fn matches(machine: &mut Machine<'_>) -> Result<bool, Halt> {
    match (machine.first_answer()?, &machine.solver.fault) {
        (Some(_), Some(_)) => Err(Halt::NeedsChart),
        (answer, _) => Ok(answer.is_some()),
    }
}
