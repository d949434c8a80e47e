//! What a terminal or a nonterminal can start with, by symbol: a byte, or the key of an element.

use crate::dfa::Dfa;
use crate::{Grammar, InputKind, Item, NonterminalId, SkipSet, Terminal, graph, skeleton};

/// Whether a match of the terminal can start with this symbol.
pub fn may_start(grammar: &Grammar, terminal: &Terminal, symbol: u32) -> bool {
    let lead = |unit: u32| match char::from_u32(unit) {
        _ if grammar.input == InputKind::Bytes => unit,
        Some(character) => character.encode_utf8(&mut [0; 4]).as_bytes()[0].into(),
        // A surrogate, as the bound of a range.
        None => 0xed,
    };
    match terminal {
        Terminal::Element(key) => *key == symbol,
        _ if grammar.input.is_split() => true,
        Terminal::Literal { bytes, .. } => u32::from(bytes[0]) == symbol,
        Terminal::Class(ranges) => {
            (ranges.iter()).any(|&(first, last)| lead(first) <= symbol && symbol <= lead(last))
        }
        Terminal::Any | Terminal::Rest => true,
        Terminal::Token(token) => {
            grammar.tokens[token.index()]
                .pattern
                .step(Dfa::START, symbol as u8)
                != Dfa::DEAD
        }
    }
}

/// The symbols that a terminal can start with, in order; `None` for any element.
pub fn symbols(grammar: &Grammar, terminal: &Terminal) -> Option<Vec<u32>> {
    Some(match terminal {
        Terminal::Element(key) => vec![*key],
        _ if grammar.input.is_split() => return None,
        Terminal::Literal { bytes, .. } => vec![bytes[0].into()],
        _ => bytes_where(&|byte| may_start(grammar, terminal, byte.into())),
    })
}

/// The bytes that text which one of these sets skips can start with, in order.
pub fn skipped(sets: &[SkipSet]) -> Vec<u32> {
    bytes_where(&|byte| sets.iter().any(|set| set.may_start(byte)))
}

/// The bytes that pass a test, in order.
pub fn bytes_where(test: &dyn Fn(u8) -> bool) -> Vec<u32> {
    (0..256).filter(|&byte| test(byte as u8)).collect()
}

/// The bytes that a non-empty match of any of these nonterminals can start with, in order.
pub fn bytes(grammar: &Grammar, nonterminals: &[NonterminalId]) -> Vec<u8> {
    let nullable = skeleton::nullable(grammar);
    let corners = skeleton::call_graph(grammar, |body| skeleton::leading(body, &nullable));
    let leads = graph::reachable(&corners, nonterminals.iter().map(|id| id.index()).collect());
    let mut starts = [false; 256];
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| leads[rule.head.nonterminal.index()])
    {
        if let Some(Item::Terminal(id, _)) = skeleton::leading(&rule.body, &nullable).last() {
            for byte in 0..256 {
                starts[byte as usize] |= may_start(grammar, &grammar.terminals[id.index()], byte);
            }
        }
    }
    (0..=u8::MAX)
        .filter(|&byte| starts[usize::from(byte)])
        .collect()
}

/// The ASCII blanks of which a set takes any run, if the space is one; and the bytes with which
/// it may go on after such a run.
pub fn blanks(set: &SkipSet) -> Option<[Vec<u32>; 2]> {
    let pattern = set.pattern.as_ref()?;
    let state = pattern.step(Dfa::START, b' ');
    let is_blank = |byte: u8| {
        byte <= b' '
            && !set.rule_starts.contains(&byte)
            && [Dfa::START, state]
                .iter()
                .all(|&from| pattern.step(from, byte) == state)
    };
    let goes_on = |byte| pattern.step(state, byte) != Dfa::DEAD || set.may_start(byte);
    (pattern.accepts(state) && is_blank(b' '))
        .then(|| [bytes_where(&is_blank), bytes_where(&goes_on)])
}
