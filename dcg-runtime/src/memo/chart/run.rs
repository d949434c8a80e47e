//! Sets a chart up for a problem, fills it, and keeps its automaton for the next query.

use crate::limits::Exceeded;
use crate::memo::analysis::tables::Program;
use crate::memo::analysis::tables::Tables;
use crate::memo::automaton::Automaton;
use crate::memo::budget::{Budget, Held};
use crate::memo::chart::watch::Watcher;
use crate::memo::chart::{Chart, StartCall};
use crate::memo::forest::Keep;
use crate::memo::host::Host;
use crate::memo::terms::{Pattern, TermId, Terms};
use crate::problem::Problem;
use crate::solver::Solver;
use crate::tally::Worker;
use crate::term::Word;
use dcg_grammar::modes::Role;
use foldhash::HashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Parse(Keep),
    /// Fills nothing, and ignores arguments and goals. It takes no more than these steps.
    Skeleton(u64),
    /// Fills nothing, and keeps what the query binds: for explaining an error.
    Diagnose,
    /// Fills nothing, and binds nothing.
    Unfilled,
    /// Fills nothing, and has no limits: for asking again what a query has been told.
    Repeat,
}

pub(crate) type Reader<'r> =
    dyn FnMut(&mut Chart<'_>, &mut Host<'_, '_>) -> Result<(), Exceeded> + 'r;

/// Fills a chart, and hands it to `read`.
pub(crate) fn with_chart(
    problem: &Problem<'_>,
    tables: &Tables,
    reading: Reading,
    read: &mut Reader<'_>,
) -> Result<(), Exceeded> {
    let grammar = problem.grammar;
    let mut bounds = problem.store.bounds;
    let (variant, bound) = match reading {
        Reading::Parse(_) | Reading::Diagnose => (&tables.as_written, problem.bound.as_slice()),
        Reading::Unfilled => (&tables.as_written, &[][..]),
        Reading::Repeat => {
            (bounds.steps, bounds.memory) = (u64::MAX, usize::MAX);
            (&tables.as_written, &[][..])
        }
        Reading::Skeleton(steps) => {
            bounds.steps = bounds.steps.min(steps);
            (tables.skeleton(grammar), &[][..])
        }
    };
    let mut indices: Vec<usize> = bound.iter().map(|&(index, _)| index).collect();
    indices.sort_unstable();
    indices.dedup();
    let is_free = |&index: &usize| variant.roles.of(problem.entry())[index] == Role::Free;
    // If a bound argument is otherwise free, the automaton's moves depend on its value and are not shared.
    let own_roles = (indices.iter().any(is_free))
        .then(|| tables.with_bound(grammar, (problem.entry(), indices)));
    let program = Program {
        grammar,
        tables,
        roles: own_roles.as_deref().unwrap_or(&variant.roles),
    };
    let kept = own_roles.is_none().then(|| variant.take_automaton());
    let mut automaton = kept.flatten().unwrap_or_else(|| Automaton::new(program));
    let tally = problem.tally.filter(|_| reading != Reading::Repeat);
    let mut host = Host {
        program,
        input: &problem.input,
        region: problem.input.whole(),
        has_own_moves: false,
        saw_end: None,
        watcher: tally.map(Watcher::Profile),
        solver: &mut problem.solver(),
        budget: Budget::new(bounds, automaton.bytes()?),
    };
    let entry = entry(problem, bound, &mut host, &mut automaton);
    if own_roles.is_some() {
        let stepper = &mut automaton.stepper;
        stepper.comparable = (entry.bound).and_then(|bound| subterms(&stepper.terms, bound));
    }
    let mut chart = Chart::new(&mut automaton, entry);
    let filled = match reading {
        Reading::Parse(keep) => chart.fill(&mut host, keep),
        _ => Ok(()),
    };
    let outcome = filled.and_then(|()| read(&mut chart, &mut host));
    if let Some(tally) = tally {
        tally.ledger().stop(Worker::Memo, host.budget.spent());
    }
    outcome?;
    // A move that was cut short by the step limit must not be remembered.
    host.budget.survey(&mut chart)?;
    if own_roles.is_none() && !host.has_own_moves {
        let bytes = automaton.bytes()?;
        variant.keep_automaton(automaton, bytes);
    }
    Ok(())
}

fn entry(
    problem: &Problem<'_>,
    bound: &[(usize, Word)],
    host: &mut Host<'_, '_>,
    automaton: &mut Automaton,
) -> StartCall {
    let (entry, roles) = (problem.entry(), host.program.roles);
    let mut values = vec![None; roles.of(entry).len()];
    let agree = bind_all(host.solver, &mut values, bound);
    let mut pattern = |is_wanted: fn(Role) -> bool| {
        let mut row = Vec::new();
        for (at, &role) in roles.of(entry).iter().enumerate() {
            if role != Role::Free {
                row.push(if is_wanted(role) { values[at] } else { None });
            }
        }
        host.import(&mut automaton.stepper.terms, &row)
    };
    let (bound, passed) = (pattern(|_| true), pattern(|role| role == Role::Passed));
    let row = automaton.stepper.terms.row(passed);
    let says_nothing = row.iter().all(|&term| term == TermId::ANY);
    StartCall {
        call: automaton.call(entry, if says_nothing { Pattern::EMPTY } else { passed }),
        bound: agree.then_some(bound),
    }
}

/// False where one argument is bound to two values that clash.
fn bind_all(solver: &mut Solver<'_>, values: &mut [Option<Word>], bound: &[(usize, Word)]) -> bool {
    bound.iter().all(|&(index, value)| {
        (values[index].replace(value)).is_none_or(|earlier| solver.unify(earlier, value))
    })
}

/// Every subterm of a pattern, if it has no variables.
fn subterms(terms: &Terms, pattern: Pattern) -> Option<HashSet<TermId>> {
    let (mut found, mut pending) = (HashSet::default(), terms.row(pattern).to_vec());
    while let Some(term) = pending.pop() {
        if found.insert(term) && term.is_compound() {
            pending.extend_from_slice(terms.arguments(term));
        }
    }
    (terms.variables(pattern) == 0).then_some(found)
}
