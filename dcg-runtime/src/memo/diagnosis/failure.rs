//! An input with no parse in; out, the error that says how far it got and what was wrong there.

use crate::error::{Cause, Error, Failure};
use crate::limits::Exceeded;
use crate::memo::analysis::spellings::shortest_ending;
use crate::memo::analysis::tables::Tables;
use crate::memo::automaton::states::Target;
use crate::memo::chart::Chart;
use crate::memo::chart::run::{self, Reader, Reading};
use crate::memo::diagnosis::completion::Completions;
use crate::memo::diagnosis::expected::{Expected, Thing, add_expected, describe};
use crate::memo::diagnosis::layout::Marks;
use crate::memo::diagnosis::lexeme::{self, Broken};
use crate::memo::diagnosis::{chained, clash, opening};
use crate::memo::host::Host;
use crate::problem::Problem;
use dcg_grammar::{Grammar, InputKind, Names, NonterminalKind, Terminal, TerminalId};
use std::ops::Range;

/// The steps that the skeleton is always allowed, and those that each rule adds.
const SKELETON_STEPS: u64 = 200_000;
const SKELETON_STEPS_PER_RULE: u64 = 5000;

/// Up to this many units of input, the skeleton is worth trying even with no sign of a clash.
const SHORT_INPUT: usize = 1024;
/// How many terminals past a failure of the backtracker the chart may get.
const MOST_OVERSHOOT: usize = 8;

/// Fills a chart with notes and hands it to `read`, unless it gets elsewhere than to `near`, the
/// position at which the backtracker failed. Then this gives false.
pub(super) fn with_notes(
    problem: &Problem<'_>,
    tables: &Tables,
    near: Option<usize>,
    read: &mut Reader<'_>,
) -> Result<bool, Exceeded> {
    let mut is_near = true;
    run::with_chart(problem, tables, Reading::Diagnose, &mut |chart, host| {
        let columns = &mut chart.notes().columns;
        columns.sort_by_key(|column| column.0);
        let [.., (last, _)] = columns[..] else {
            return Ok(());
        };
        let earlier = columns[columns.len().saturating_sub(MOST_OVERSHOOT)].0;
        is_near = near.is_none_or(|near| {
            (earlier..=last).contains(&near)
                && (near == problem.input.end || chart.sppf.roots.is_empty())
        });
        if is_near { read(chart, host) } else { Ok(()) }
    })?;
    Ok(is_near)
}

/// The problem has no parse. `None` where the chart does not fail `near` that position.
pub(crate) fn no_parse(
    problem: &Problem<'_>,
    tables: &Tables,
    near: Option<usize>,
) -> Result<Option<Error>, Exceeded> {
    let mut error = None;
    with_notes(problem, tables, near, &mut |chart, host| {
        if chart.sppf.roots.is_empty() {
            error = Some(diagnose(problem, chart, host, &mut Completions::default())?.0);
        }
        Ok(())
    })?;
    Ok(error)
}

/// The error of a chart that is filled as far as it goes, and the token that broke, if one did.
/// It leaves the chart in its furthest column, closed without lookahead.
pub(super) fn diagnose<'g>(
    problem: &Problem<'g>,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    completions: &mut Completions,
) -> Result<(Error, Option<Broken<'g>>), Exceeded> {
    let (grammar, input, columns) = (problem.grammar, &problem.input, &chart.notes().columns);
    let at = columns[columns.len() - 1].0;
    let furthest = columns[columns.partition_point(|column| column.0 < at)..].to_vec();
    if let Some(broken) = lexeme::broken(problem, chart.notes(), at) {
        return Ok((broken_token(problem, &broken), Some(broken)));
    }
    let is_unlike_bound =
        at == input.end && !chart.column.entry_ends.is_empty() && !problem.bound.is_empty();
    let (mut rejection, mut expected) = (chart.notes().rejection.take(), Vec::new());
    let mut marks = Marks::default();
    for (_, column) in &furthest {
        chart.reopen(host, column)?;
        marks.add(chart, host)?;
        completions.update(chart, host);
        add_expected(&mut expected, problem.entry(), chart, host, completions);
    }
    if expected.is_empty() {
        rejection = chart.notes().rejection.take().or(rejection);
    }
    // A lexicon of plain clauses turns a word down only after `[W]` has read it.
    let is_past = expected.is_empty() && grammar.input.is_split() && calls_clauses(grammar, chart);
    let start = at.saturating_sub(is_past.into());
    let mut failure = failure(problem, start..lexeme::end(problem, start));
    name_expected(grammar, &expected, &mut failure);
    let first = expected.iter().min_by_key(|expected| expected.length);
    if let Some(waiter) = first.and_then(|first| first.waiter)
        && let Some(opening) = opening::find(chart, host, completions, waiter)
    {
        let start = opening.start;
        let end = opening.terminal.and_then(|id| host.scan(id, start));
        let positions = start..end.unwrap_or_else(|| lexeme::end(problem, start));
        let text = lexeme::text(problem, positions.clone()).unwrap_or_default();
        failure.opening = Some((input.place(positions), text));
        failure.names_opening = opening.is_direct || failure.found.is_none();
    }
    if marks.explain(problem, at, &mut failure) {
        return Ok((Error::no_parse(failure), None));
    }
    if is_unknown_word(problem, start) {
        failure.cause = Cause::UnknownWord;
        return Ok((Error::no_parse(failure), None));
    }
    if chained::is_chained(problem, host.program, chart) {
        failure.cause = Cause::Chained;
        return Ok((Error::no_parse(failure), None));
    }

    let (mut reason, mut is_here) = (None, true);
    if let Some(rejection) = &rejection {
        reason = clash::of_rejection(problem, chart, host, rejection)?;
        is_here = reason.is_none() || rejection.positions.end >= chart.column.position;
    }
    let mut positions = rejection.map(|rejection| rejection.positions);
    if is_unlike_bound {
        let entry = grammar
            .names
            .text(grammar.nonterminal(problem.entry()).name);
        let sentence = format!("`{entry}` matches the input, but not the values given with `bind`");
        (reason, is_here, positions) = (Some(sentence), true, None);
    } else if (reason.is_none() || !is_here)
        && let Some(sentence) = clash::of_calls(problem, chart, host)?
    {
        (reason, is_here, positions) = (Some(sentence), true, None);
    }
    let positions = positions.filter(|positions| is_here && !positions.is_empty());
    let is_only_fault = fits_skeleton(problem, host, reason.is_some() || input.end <= SHORT_INPUT);
    let Some(reason) = reason else {
        failure.is_only_clash = is_only_fault;
        return Ok((Error::no_parse(failure), None));
    };
    // The reason matters too where nothing else was expected, or the very terminal that is there.
    let is_refused = positions.as_ref().is_some_and(|found| found.start == at);
    if is_only_fault || is_here && (expected.is_empty() || is_refused) {
        if let Some(positions) = positions {
            let start = positions.start;
            failure.found = lexeme::text(problem, start..lexeme::end(problem, start));
            failure.place = input.place(positions);
            failure.ranked.clear();
        }
        (failure.cause, failure.is_only_clash) = (Cause::Clash(reason), is_only_fault);
    }
    Ok((Error::no_parse(failure), None))
}

/// A failure at these positions, of which nothing else is known yet.
fn failure(problem: &Problem<'_>, positions: Range<usize>) -> Failure {
    Failure {
        cause: Cause::Unexpected,
        found: lexeme::text(problem, positions.clone()),
        place: problem.input.place(positions),
        expected: Vec::new(),
        ranked: Vec::new(),
        may_end: false,
        opening: None,
        is_only_clash: false,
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
fn broken_token<'g>(problem: &Problem<'g>, broken: &Broken<'g>) -> Error {
    let (input, Range { start, end }) = (&problem.input, broken.positions.clone());
    let length = input.unit(end).map_or(0, |(_, length)| length);
    let mut failure = failure(problem, end..end + length);
    let name = |terminal| describe(problem.grammar, Thing::Terminal(terminal));
    failure.cause = Cause::Inside(broken.terminal.map_or("a comment".to_owned(), name));
    if let Some((pattern, state)) = broken.state(problem) {
        // The shortest ending is what must come only if it is a closing mark, and the text has ended.
        let ending = shortest_ending(pattern, state);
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
    Error::no_parse(failure)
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
fn fits_skeleton(problem: &Problem<'_>, host: &Host<'_, '_>, is_likely: bool) -> bool {
    let (grammar, tables, mut fits) = (problem.grammar, host.program.tables, false);
    let allowance = SKELETON_STEPS + SKELETON_STEPS_PER_RULE * grammar.rules.len().min(4000) as u64;
    let steps =
        u64::from(is_likely) * allowance + 4 * host.budget.spent() + 16 * problem.input.end as u64;
    if !problem.bound.is_empty()
        || (tables.as_written.roles).can_clash(&tables.skeleton(grammar).roles, grammar)
    {
        _ = run::with_chart(
            problem,
            tables,
            Reading::Skeleton(steps),
            &mut |chart, _| {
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
