//! An input with no parse in; out, the error that says how far it got and what was wrong there.

use crate::error::{Cause, Error, Failure};
use crate::limits::Exceeded;
use crate::memo::analysis::tables::Tables;
use crate::memo::automaton::states::Target;
use crate::memo::chart::Chart;
use crate::memo::chart::jumps::Jump;
use crate::memo::chart::run::{self, Reading};
use crate::memo::diagnosis::awaited::Awaited;
use crate::memo::diagnosis::clash::Clash;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::diagnosis::expected::{Expected, Thing, describe};
use crate::memo::diagnosis::layout::Marks;
use crate::memo::diagnosis::lexeme::{self, Broken};
use crate::memo::diagnosis::noted::{self, JumpsBefore, with_notes};
use crate::memo::diagnosis::{chained, incomplete, opening};
use crate::memo::forest::Keep;
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::analysis::shortest;
use dcg_grammar::{Grammar, InputKind, Names, NonterminalKind, Terminal, TerminalId};
use std::ops::Range;

/// The steps that the skeleton is always allowed, and those that each rule adds.
const SKELETON_STEPS: u64 = 200_000;
const SKELETON_STEPS_PER_RULE: u64 = 5000;

/// Up to this many units of input, the skeleton is worth trying even with no sign of a clash.
const SHORT_INPUT: usize = 1024;

/// The error of a problem, unless it has a parse.
pub(crate) fn no_parse(
    problem: &Problem<'_>,
    tables: &Tables,
    jumps_before: JumpsBefore<'_>,
) -> Result<Option<Error>, Exceeded> {
    with_notes(problem, tables, jumps_before, |chart, host| {
        if !chart.sppf.roots.is_empty() {
            return Ok(Some(None));
        }
        let diagnosis = diagnose(problem, chart, host, &mut Completions::default())?;
        Ok(diagnosis.map(|diagnosis| Some(diagnosis.error)))
    })
}

/// An error, with what a repair needs to know of its cause.
pub(super) struct Diagnosis<'g> {
    pub error: Error,
    pub broken: Option<Broken<'g>>,
    pub marks: Marks,
}

/// The error of a chart that is filled as far as it goes. `None` where the cause may lie in what the
/// chart has jumped over.
///
/// It leaves the chart in the column of the error, closed without lookahead.
pub(super) fn diagnose<'g>(
    problem: &Problem<'g>,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    completions: &mut Completions,
) -> Result<Option<Diagnosis<'g>>, Exceeded> {
    let (grammar, input, columns) = (problem.grammar, &problem.input, &chart.notes().columns);
    let furthest = columns[columns.len() - 1].0;
    if let Some(broken) = lexeme::broken(problem, chart.notes(), furthest) {
        let mut failure = broken_token(problem, &broken);
        failure.is_incomplete = host.saw_end == Some(true);
        return Ok(Some(Diagnosis {
            error: Error::no_parse(failure),
            broken: Some(broken),
            marks: Marks::default(),
        }));
    }
    let is_unlike_bound =
        furthest == input.end && !chart.column.entry_ends.is_empty() && !problem.bound.is_empty();
    let mut rejection = chart.notes().rejection.take();
    let is_word_unfinished = incomplete::is_word_unfinished(problem, chart, host)?;
    chart.notes().rejection = None;
    let awaited = Awaited::at(furthest, problem, chart, host, completions)?;
    let is_incomplete = is_word_unfinished
        || host.saw_end == Some(true)
        || furthest == input.end && host.region.end == input.end && !awaited.expected.is_empty()
        || awaited.marks.wants_more(furthest, input.end);
    let Awaited {
        at,
        expected,
        marks,
    } = awaited.before_gap(problem, chart, host, completions)?;
    if expected.is_empty() {
        rejection = chart.notes().rejection.take().or(rejection);
    }
    // A lexicon of plain clauses turns a word down only after `[W]` has read it.
    let is_past = expected.is_empty() && grammar.input.is_split() && calls_clauses(grammar, chart);
    let start = at.saturating_sub(is_past.into());
    let mut failure = failure(problem, start..lexeme::end(problem, start));
    failure.is_incomplete = is_incomplete;
    name_expected(grammar, &expected, &mut failure);
    let first = expected.iter().min_by_key(|expected| expected.length);
    if let Some(waiter) = first.and_then(|first| first.waiter)
        && let Some(opening) = opening::find(chart, host, completions, waiter)
    {
        let start = opening.start;
        let end = opening.terminal.and_then(|id| host.scan(id, start));
        let positions = start..end.unwrap_or_else(|| lexeme::end(problem, start));
        let text = lexeme::shown(problem, positions.clone());
        failure.opening = Some((input.place(positions), text));
        failure.names_opening = opening.is_direct || failure.found.is_none();
    }
    if marks.explain(problem, at, &mut failure) {
        // The cause has been given.
    } else if is_unknown_word(problem, start) {
        failure.cause = Cause::UnknownWord;
    } else if chained::is_chained(problem, host.program, chart) {
        failure.cause = Cause::Chained;
    } else {
        let clash = match is_unlike_bound {
            true => Clash::with_bound(problem),
            false => Clash::find(problem, chart, host, rejection)?,
        };
        let jumps = &chart.notes().jumps.taken;
        let is_here = clash.as_ref().is_some_and(|clash| clash.is_here);
        // After a repair, a clash somewhere earlier may be the repair's doing, and is not looked for.
        failure.is_only_clash = (is_here || input.edited.is_none())
            && fits_skeleton(problem, host, jumps, clash.is_some());
        if failure.is_only_clash && !is_here && !jumps.is_empty() {
            return Ok(None);
        }
        if let Some(clash) = clash {
            clash.explain(problem, at, &mut failure);
        }
    }
    Ok(Some(Diagnosis {
        error: Error::no_parse(failure),
        broken: None,
        marks,
    }))
}

/// A failure at these positions, of which nothing else is known yet.
fn failure(problem: &Problem<'_>, positions: Range<usize>) -> Failure {
    Failure {
        cause: Cause::Unexpected,
        found: lexeme::text(problem, positions.clone()),
        shown: lexeme::shown(problem, positions.clone()),
        place: problem.input.place(positions),
        expected: Vec::new(),
        ranked: Vec::new(),
        may_end: false,
        opening: None,
        is_only_clash: false,
        is_incomplete: false,
        names_opening: false,
    }
}

/// Lists each name once, and ranks them: what starts the shortest completion, and then what goes on
/// with the innermost rules.
fn name_expected(grammar: &Grammar, expected: &[Expected], failure: &mut Failure) {
    let (mut keys, mut known) = (Vec::new(), Names::default());
    let shortest = expected.iter().min_by_key(|each| each.length);
    let (first, shortest) = (known.count(), shortest.map(|each| each.length));
    for each in expected {
        let name = describe(grammar, each.thing);
        // Of equals, a label stands for more than a literal in quotes does.
        let key = (
            Some(each.length) != shortest,
            usize::MAX - each.start,
            each.length,
            name.ends_with('"'),
        );
        // The space keeps a label apart from the names that every table starts with.
        let index = known.intern(&format!(" {name}")).index() - first;
        if index == keys.len() {
            failure.expected.push(name);
            keys.push(key);
        }
        keys[index] = keys[index].min(key);
        failure.may_end |= each.thing == Thing::End;
    }
    failure.ranked = (0..keys.len()).collect();
    failure.ranked.sort_by_key(|&index| keys[index]);
}

/// The error at the character on which a token or a skip broke off.
fn broken_token<'g>(problem: &Problem<'g>, broken: &Broken<'g>) -> Failure {
    let (input, Range { start, end }) = (&problem.input, broken.positions.clone());
    let length = input.unit(end).map_or(0, |(_, length)| length);
    let mut failure = failure(problem, end..end + length);
    let name = |terminal| describe(problem.grammar, Thing::Terminal(terminal));
    let skip = broken.label.unwrap_or("a comment");
    failure.cause = Cause::Inside(broken.terminal.map_or(skip.to_owned(), name));
    if let Some((pattern, state)) = broken.state(problem) {
        // The shortest ending is what must come only if it is a closing mark, and the text has ended.
        let ending = shortest::ending(pattern, state);
        if matches!(input.bytes.get(end), None | Some(b'\n' | b'\r'))
            && !ending.is_empty()
            && ending.iter().all(u8::is_ascii_punctuation)
        {
            (failure.expected).push(format!("{:?}", String::from_utf8_lossy(&ending)));
            failure.ranked.push(0);
        }
    }
    let first = input.unit(start).map_or(0, |(_, length)| length);
    failure.opening = Some((input.place(start..start + first), String::new()));
    failure
}

fn calls_clauses(grammar: &Grammar, chart: &Chart<'_>) -> bool {
    let states = &chart.automaton.states;
    chart.column.actives.iter().any(|active| {
        states.groups_of(active.state).any(|group| {
            matches!(states.groups[group.index()].target, Target::Call(callee, _) if grammar.nonterminal(callee).kind == NonterminalKind::Clause)
        })
    })
}

/// Whether the input would parse without arguments and goals. The skeleton can be far more ambiguous
/// than the grammar, so this gives up, with `false`, well past the steps that the grammar took.
/// On a long input it tries only the parses that have the turns which the grammar's chart jumped over.
fn fits_skeleton(
    problem: &Problem<'_>,
    host: &Host<'_, '_>,
    jumps: &[Jump],
    is_likely: bool,
) -> bool {
    let is_short = problem.input.end <= SHORT_INPUT;
    let (grammar, tables, mut fits) = (problem.grammar, host.program.tables, false);
    let allowance = SKELETON_STEPS + SKELETON_STEPS_PER_RULE * grammar.rules.len().min(4000) as u64;
    let steps = u64::from(is_likely || is_short) * allowance
        + 4 * host.budget.spent()
        + 16 * problem.input.end as u64;
    if !problem.bound.is_empty()
        || (tables.as_written.roles).can_clash(&tables.skeleton(grammar).roles, grammar)
    {
        _ = run::with_chart(
            problem,
            tables,
            Reading::Skeleton(steps),
            &mut |chart, host| {
                match is_short || jumps.is_empty() {
                    true => chart.fill(host, Keep::Nothing)?,
                    false => noted::fill(chart, host, jumps)?,
                }
                fits = !chart.sppf.roots.is_empty();
                Ok(())
            },
        );
    }
    fits
}

/// Whether no rule or token of a `words` grammar has the word at a position.
fn is_unknown_word(problem: &Problem<'_>, at: usize) -> bool {
    let (grammar, input) = (problem.grammar, &problem.input);
    let Some(element) = input
        .elements
        .get(at)
        .filter(|_| grammar.input == InputKind::Words)
    else {
        return false;
    };
    let is_name = element.kind() == crate::term::Kind::Functor;
    !grammar
        .terminals
        .iter()
        .enumerate()
        .any(|(index, terminal)| match terminal {
            Terminal::Any => is_name,
            _ => (input.scan(&problem.store, TerminalId::new(index), at, &mut 0)).is_some(),
        })
}
