//! A derivation of an edited input in; out, its answer, with spans in the original.
//!
//! The engines read an edited text as a text of its own, so that what they accept is a sentence. Only
//! the marks of `spanned` are moved here: `matched` and lookahead mean the edited text.

use super::{Event, Replay, walk};
use crate::limits::Exceeded;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::term::Word;
use dcg_grammar::{GoalKind, Grammar, Item, Rule, RuleId};

/// Goes on after each fault, and leaves them all in the solver. Goals may still be waiting.
#[inline]
pub(crate) fn repaired<'i>(
    problem: &Problem<'i>,
    derivation: &[RuleId],
) -> Result<(Solver<'i>, Word), Exceeded> {
    let (input, mut solver) = (&problem.input, problem.solver());
    (
        solver.occurs_check,
        solver.store.shares,
        solver.keeps_later_faults,
    ) = (false, true, true);
    let (answer, arguments) = solver.most_general(problem.entry());
    for &(index, value) in &problem.bound {
        solver.unify(arguments[index], value);
    }
    let (mut replay, mut open) = (Replay::new(problem, &mut solver, arguments), Vec::new());
    walk(
        problem,
        derivation,
        problem.first_position(),
        &mut |mut event| {
            match &mut event {
                Event::Enter(rule, _) => open.push(*rule),
                Event::Exit(..) => drop(open.pop()),
                Event::Item(mark @ (Item::SpanStart(_) | Item::SpanEnd(_)), end, next)
                    if input.edited.is_some()
                        && !input.has_own_offsets
                        && open
                            .last()
                            .is_some_and(|rule| !is_of_matched(problem.grammar, rule, mark)) =>
                {
                    (*end, *next) = (input.offset(*end, true), input.offset(*next, false));
                }
                _ => {}
            }
            replay.on(event)
        },
    )?;
    solver.check(0)?;
    Ok((solver, answer))
}

#[inline]
fn is_of_matched(grammar: &Grammar, rule: &Rule, mark: &Item) -> bool {
    rule.body.iter().any(|item| {
        matches!(item, Item::Goal(goal, terms)
            if grammar.goals[goal.index()].kind == GoalKind::Matched && terms[0] == mark.terms()[0])
    })
}
