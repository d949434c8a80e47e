//! A column that was closed without lookahead in; out, what its items wait for, each with a name.

use crate::memo::automaton::states::{GroupId, Target};
use crate::memo::chart::Chart;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::forest::SlotId;
use crate::memo::host::Host;
use crate::term::Word;
use dcg_grammar::{Grammar, InputKind, NonterminalId, Terminal, TerminalId};

/// In the order in which `Error::expected` lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Thing {
    Labelled(NonterminalId),
    Terminal(TerminalId),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub thing: Thing,
    /// The length of the shortest completion that starts with it.
    pub length: u32,
    /// Where the innermost rule starts that has read something and can go on with it.
    pub start: usize,
    /// The items that wait for it on that completion, and their slot.
    pub waiter: Option<(GroupId, SlotId)>,
}

/// Adds to a list that has each thing once, in order. What only a labelled nonterminal needs in order to start goes by
/// that label.
pub(super) fn add_expected(
    expected: &mut Vec<Expected>,
    entry: NonterminalId,
    chart: &mut Chart<'_>,
    host: &mut Host<'_, '_>,
    completions: &mut Completions,
) {
    let grammar = host.program.grammar;
    let unawaited = |thing| Expected {
        thing,
        length: 0,
        start: 0,
        waiter: None,
    };
    if chart.column.at != host.input.end && !chart.sppf.roots.is_empty() {
        add(expected, unawaited(Thing::End));
    }
    if chart.column.position == host.input.start && grammar.nonterminal(entry).label.is_some() {
        return add(expected, unawaited(Thing::Labelled(entry)));
    }
    let mut started_here = vec![Vec::new(); chart.column.newest_empty.len()];
    let mut pending = Vec::new();
    for index in 0..chart.column.actives.len() {
        let active = chart.column.actives[index];
        match chart.slots.place_here(active.origin) {
            Some(slot) if Some(active.origin) != chart.entry_slot => {
                started_here[slot].push(active)
            }
            _ => pending.push((chart.notes().places[active.origin.index()].start, active)),
        }
    }
    pending.sort_by_cached_key(|(start, _)| *start);
    while let Some((start, active)) = pending.pop() {
        for group in chart.automaton.states.groups_of(active.state) {
            let thing = match chart.automaton.states.groups[group.index()].target {
                Target::Scan(terminal) => Thing::Terminal(terminal),
                Target::Call(callee, _) if grammar.nonterminal(callee).label.is_some() => {
                    Thing::Labelled(callee)
                }
                Target::Call(_, call) => {
                    let slot = chart.slots.find(call);
                    if let Some(place) = slot.and_then(|slot| chart.slots.place_here(slot)) {
                        let started = std::mem::take(&mut started_here[place]);
                        pending.extend(started.iter().map(|&active| (start, active)));
                    }
                    continue;
                }
                _ => continue,
            };
            let mut length = completions.through(chart, host, group, active.origin);
            if completions.shortest_item(chart, host, group).1 == 0 {
                // A labelled nonterminal that may be empty is not what must come.
                length = length.saturating_add(1);
            }
            let waiter = Some((group, active.origin));
            add(
                expected,
                Expected {
                    thing,
                    length,
                    start,
                    waiter,
                },
            );
        }
    }
}

fn add(expected: &mut Vec<Expected>, new: Expected) {
    let index = expected.partition_point(|known| known.thing < new.thing);
    match expected
        .get_mut(index)
        .filter(|known| known.thing == new.thing)
    {
        Some(known) => {
            let start = known.start.max(new.start);
            *known = Expected {
                start,
                ..if known.length <= new.length {
                    *known
                } else {
                    new
                }
            };
        }
        None => expected.insert(index, new),
    }
}

/// What a message calls a thing.
pub(super) fn describe(grammar: &Grammar, thing: Thing) -> String {
    let terminal = match thing {
        Thing::End => return "end of input".to_owned(),
        Thing::Labelled(id) => return grammar.nonterminal(id).label.clone().unwrap_or_default(),
        Thing::Terminal(id) => &grammar.terminals[id.index()],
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
        (Terminal::Rest, _) => "the rest of a field".to_owned(),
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
    let shown = dcg_grammar::shown_ranges(ranges).len();
    let rest = if shown < ranges.len() { " | …" } else { "" };
    format!(
        "[{}{rest}]",
        ranges[..shown]
            .iter()
            .map(range)
            .collect::<Vec<_>>()
            .join(" | ")
    )
}
