//! What a terminal or a nonterminal can start with, by symbol: a byte, or the key of an element.

use super::{Lookahead, Sets};
use crate::dfa::Dfa;
use crate::{Grammar, InputKind, NonterminalId, SkipSet, Terminal};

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

/// The symbol that a word or a literal starts with. Other terminals may start with several.
pub fn sole_symbol(terminal: &Terminal) -> Option<u32> {
    match terminal {
        Terminal::Element(key) => Some(*key),
        Terminal::Literal { bytes, .. } => Some(bytes[0].into()),
        _ => None,
    }
}

/// The symbols that a terminal can start with, in order; `None` for any element.
pub fn symbols(grammar: &Grammar, terminal: &Terminal) -> Option<Vec<u32>> {
    Some(match sole_symbol(terminal) {
        Some(symbol) => vec![symbol],
        None if grammar.input.is_split() => return None,
        None => bytes_where(&|byte| may_start(grammar, terminal, byte.into())),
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
    if nonterminals.is_empty() {
        return Vec::new();
    }
    let (sets, mut first) = (Sets::new(grammar, &[]), Lookahead::default());
    for nonterminal in nonterminals {
        first.include(&sets.first[nonterminal.index()]);
    }
    let terminals = first.terminals();
    let starts = |&byte: &u8| {
        (terminals.iter()).any(|id| may_start(grammar, &grammar.terminals[id.index()], byte.into()))
    };
    (0..=u8::MAX).filter(starts).collect()
}
