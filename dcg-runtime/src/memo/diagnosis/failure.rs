//! Words the error for an input with no parse: how far it got, what was there and what could have been.

use crate::error::Error;
use crate::limits::Exceeded;
use crate::memo::analysis::first_follow::Next;
use crate::memo::analysis::tables::Tables;
use crate::memo::automaton::states::Target;
use crate::memo::chart::Chart;
use crate::memo::chart::run::{self, Reading};
use crate::memo::host::Host;
use crate::problem::Problem;
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{Grammar, InputKind, NonterminalId, NonterminalKind, Terminal, TerminalId};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The steps that the skeleton is always allowed, and those that each rule adds.
const SKELETON_STEPS: u64 = 200_000;
const SKELETON_STEPS_PER_RULE: u64 = 5000;

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Expected {
    Labelled(NonterminalId),
    Terminal(TerminalId),
    End,
}

/// The problem has no parse.
pub(crate) fn no_parse(problem: &Problem<'_>, tables: &Tables) -> Error {
    diagnose(problem, tables).unwrap_or_else(Error::from)
}

fn diagnose(problem: &Problem<'_>, tables: &Tables) -> Result<Error, Exceeded> {
    let (grammar, input) = (problem.grammar, &problem.input);
    let mut result = Default::default();
    run::with_chart(
        problem,
        tables,
        Reading::Parse(crate::memo::Keep::Nothing),
        &mut |chart, host| {
            let expected = expected(problem.entry(), chart, host)?;
            // A lexicon of plain clauses turns a word down only after `[W]` has read it.
            let is_past =
                expected.is_empty() && grammar.input.is_split() && calls_clauses(grammar, chart);
            let at = chart.column.at.saturating_sub(is_past.into());
            result = (at, expected, host.budget.spent());
            Ok(())
        },
    )?;
    let (at, expected, steps) = result;
    let mut seen = FxHashSet::default();
    let expected: Vec<String> = (expected.iter().map(|&thing| describe(grammar, thing)))
        .filter(|name| seen.insert(name.clone()))
        .collect();
    let (positions, text) = found(problem, at);
    if let Some(word) = text.clone().filter(|_| is_unknown_word(problem, at)) {
        return Ok(Error::unknown_word(input.place(positions), word, expected));
    }
    let error = if fits_skeleton(problem, tables, steps) {
        Error::argument_clash
    } else {
        Error::no_parse
    };
    Ok(error(input.place(positions), text, expected))
}

fn calls_clauses(grammar: &Grammar, chart: &Chart<'_>) -> bool {
    let actives = chart.column.actives.iter();
    let mut targets = actives.flat_map(|active| chart.automaton.states.targets(active.state));
    targets.any(|target| {
        matches!(target, Target::Call(callee, _) if grammar.nonterminal(callee).kind == NonterminalKind::Clause)
    })
}

/// Whether the input would parse without arguments and goals. The skeleton can be far more ambiguous
/// than the grammar, so this gives up, with `false`, well past the `steps` that the grammar took.
fn fits_skeleton(problem: &Problem<'_>, tables: &Tables, steps: u64) -> bool {
    let grammar = problem.grammar;
    let can_clash =
        || (tables.as_written.roles).can_clash(&tables.skeleton(grammar).roles, grammar);
    let allowance = SKELETON_STEPS + SKELETON_STEPS_PER_RULE * grammar.rules.len().min(4000) as u64;
    let reading = Reading::Skeleton(allowance + 4 * steps + 16 * problem.input.end as u64);
    (!problem.bound.is_empty() || can_clash())
        && run::with_chart(problem, tables, reading, &mut |chart, _| {
            if chart.sppf.roots.is_empty() {
                Err(Exceeded::Allocation)
            } else {
                Ok(())
            }
        })
        .is_ok()
}

/// Does the last column again without lookahead, and lists what its rules were waiting for. What
/// only a labelled nonterminal needs in order to start goes by that label.
fn expected(
    entry: NonterminalId,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
) -> Result<Vec<Expected>, Exceeded> {
    let (grammar, is_at_end) = (host.program.grammar, chart.column.at == host.input.end);
    chart.close(host, Next::Anything)?;
    chart.accept(host)?;
    let mut expected = Vec::new();
    expected.extend((!is_at_end && !chart.sppf.roots.is_empty()).then_some(Expected::End));
    let column = &chart.column;
    if column.position == host.input.start && grammar.nonterminal(entry).label.is_some() {
        expected.insert(0, Expected::Labelled(entry));
        return Ok(expected);
    }
    let mut started_here = vec![Vec::new(); column.newest_empty.len()];
    let mut pending = Vec::new();
    for active in &column.actives {
        match chart.slots.place_here(active.origin) {
            Some(slot) if Some(active.origin) != chart.entry_slot => &mut started_here[slot],
            _ => &mut pending,
        }
        .push(active.state);
    }
    let mut seen = FxHashSet::default();
    while let Some(state) = pending.pop() {
        if !seen.insert(state) {
            continue;
        }
        for target in chart.automaton.states.targets(state) {
            match target {
                Target::Scan(terminal) => expected.push(Expected::Terminal(terminal)),
                Target::Call(callee, _) if grammar.nonterminal(callee).label.is_some() => {
                    expected.push(Expected::Labelled(callee));
                }
                Target::Call(_, call) => {
                    let slot = chart.slots.find(call);
                    if let Some(place) = slot.and_then(|slot| chart.slots.place_here(slot)) {
                        pending.append(&mut started_here[place]);
                    }
                }
                _ => {}
            }
        }
    }
    expected.sort_unstable();
    expected.dedup();
    Ok(expected)
}

/// The piece of input at a position: an element, a byte, a run of letters and digits, or a character.
fn found(problem: &Problem<'_>, at: usize) -> (Range<usize>, Option<String>) {
    let input = &problem.input;
    if at == input.end {
        return (at..at, None);
    }
    let text = match (input.elements.get(at), input.text) {
        (Some(&element), _) => match problem.store.bytes(element) {
            Some(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            None => Term::new(&problem.store, element).brief(),
        },
        (None, None) => format!("{:#04x}", input.bytes[at]),
        (None, Some(text)) => {
            let rest = &text[at..];
            let word = rest.split(|c: char| !is_word_part(c)).next();
            let length = word.map_or(0, str::len).max(rest.ceil_char_boundary(1));
            return (at..at + length, Some(rest[..length].to_owned()));
        }
    };
    (at..at + 1, Some(text))
}

/// Chinese and Japanese are written without spaces, so a run of their letters is no word.
fn is_word_part(character: char) -> bool {
    character == '_' || character.is_alphanumeric() && character < '\u{2e80}'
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

fn describe(grammar: &Grammar, expected: Expected) -> String {
    let terminal = match expected {
        Expected::End => return "end of input".to_owned(),
        Expected::Labelled(id) => return grammar.nonterminal(id).label.clone().unwrap_or_default(),
        Expected::Terminal(id) => &grammar.terminals[id.index()],
    };
    match (terminal, grammar.input) {
        (Terminal::Element(key), kind) => {
            let text = grammar.names.text(Word::from_key(*key).name());
            if kind == InputKind::Words {
                format!("{text:?}")
            } else {
                text.to_owned()
            }
        }
        (Terminal::Literal { bytes, .. }, InputKind::Bytes) => {
            format!("b\"{}\"", bytes.escape_ascii())
        }
        (Terminal::Literal { bytes, .. }, _) => format!("{:?}", String::from_utf8_lossy(bytes)),
        (Terminal::Class(ranges), kind) => describe_class(ranges, kind),
        (Terminal::Token(id), _) => {
            let token = &grammar.tokens[id.index()];
            token.label.as_ref().unwrap_or(&token.name).clone()
        }
        (Terminal::Any, InputKind::Words) => "a word".to_owned(),
        (Terminal::Any, InputKind::Str) => "a character".to_owned(),
        (Terminal::Any, InputKind::Bytes) => "a byte".to_owned(),
        (Terminal::Any, _) => "a token".to_owned(),
    }
}

/// A class as a rule would write it.
fn describe_class(ranges: &[(u32, u32)], kind: InputKind) -> String {
    let unit = |unit: u32| match char::from_u32(unit).filter(|_| kind == InputKind::Str) {
        Some(character) => format!("{character:?}"),
        None => format!("{unit:#04x}"),
    };
    let range = |&(first, last): &(u32, u32)| {
        if first == last {
            unit(first)
        } else {
            format!("{}..={}", unit(first), unit(last))
        }
    };
    format!(
        "[{}]",
        ranges.iter().map(range).collect::<Vec<_>>().join(" | ")
    )
}
