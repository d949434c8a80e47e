//! The items that wait for what must come in; out, the bracket or keyword that is still open.
//!
//! No grammar says what opens a construct, so it is read from the shape of its rules: a bracket
//! that the rule has not closed, else the keyword that the rule starts with, else the same of its
//! caller. In `"function", name, body` with `body --> "(", ")", block, "end"`, that is `function`.

use crate::memo::analysis::tables::Program;
use crate::memo::automaton::mismatch::is_symbol;
use crate::memo::automaton::states::{GroupId, Target};
use crate::memo::chart::Chart;
use crate::memo::diagnosis::completion::Completions;
use crate::memo::forest::SlotId;
use crate::memo::host::Host;
use dcg_grammar::{InputKind, Item, TerminalId};

pub(super) struct Opening {
    pub start: usize,
    /// `None` where a nonterminal matched it.
    pub terminal: Option<TerminalId>,
    /// Whether what must come belongs to this construct itself, and not to something inside it.
    pub is_direct: bool,
}

pub(super) fn find(
    chart: &mut Chart<'_>,
    host: &Host<'_, '_>,
    completions: &mut Completions,
    (mut group, mut slot): (GroupId, SlotId),
) -> Option<Opening> {
    let program = host.program;
    let target = chart.automaton.states.groups[group.index()].target;
    let mut is_direct = matches!(target, Target::Scan(terminal) if program.grammar.terminals[terminal.index()].is_fixed(program.grammar));
    loop {
        let (item, ..) = completions.shortest_item(chart, host, group);
        let (read, ahead) = chart.automaton.stepper.split_body(program, item);
        let place = chart.notes().places[slot.index()];
        let opening = |start, terminal| {
            Some(Opening {
                start,
                terminal,
                is_direct,
            })
        };
        match open_bracket(program, read) {
            // Only the place of the last bracket is noted, and the first is where the slot starts.
            Some((bracket, true)) => return opening(place.bracket, Some(bracket)),
            Some(_) => return opening(place.start, None),
            None => {}
        }
        if let Some(first) = read.iter().find(|item| is_symbol(item)) {
            match literal(program, first) {
                Some(first) if opens(program, first, ahead) => {
                    return opening(place.start, Some(first));
                }
                Some(_) => {}
                None if calls_an_opener(program, first) => return opening(place.start, None),
                None => is_direct = false,
            }
        }
        let caller = completions.caller(slot)?;
        (group, slot) = (caller.group, caller.origin);
    }
}

fn literal(program: Program<'_>, item: &Item) -> Option<TerminalId> {
    match *item {
        Item::Terminal(id, _)
            if program.grammar.terminals[id.index()].is_fixed(program.grammar) =>
        {
            Some(id)
        }
        _ => None,
    }
}

/// The innermost bracket that these items leave open, and whether no other opens after it.
fn open_bracket(program: Program<'_>, items: &[Item]) -> Option<(TerminalId, bool)> {
    let (mut closed, mut is_last) = (0, true);
    for item in items.iter().rev() {
        let Some(terminal) = literal(program, item) else {
            continue;
        };
        let balance = program.spellings().bracket_balance(terminal);
        if balance > closed {
            return Some((terminal, is_last));
        }
        closed -= balance;
        is_last &= balance <= 0;
    }
    None
}

/// Whether the first literal of a rule is a keyword, or a mark that a last literal answers.
fn opens(program: Program<'_>, first: TerminalId, ahead: &[Item]) -> bool {
    let spellings = program.spellings();
    let last = ahead.iter().rfind(|item| is_symbol(item));
    // In binary data, a literal of letters is a tag or a magic number.
    program.grammar.input != InputKind::Bytes
        && spellings.bracket_balance(first) == 0
        && ((spellings.text(first).iter()).any(|byte| byte.is_ascii_alphabetic() || *byte > 0x7f)
            || last.is_some_and(|last| literal(program, last).is_some()))
}

/// Whether an item is a call like `open`, in `open --> "[", many("="), "["`.
fn calls_an_opener(program: Program<'_>, item: &Item) -> bool {
    item.as_call().is_some_and(|call| {
        (program.rules_of(call.nonterminal).iter())
            .all(|rule| open_bracket(program, &program.grammar.rules[rule.index()].body).is_some())
    })
}
