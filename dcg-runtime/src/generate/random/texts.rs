//! A token or a class in; out, random text that it matches: mostly short, and mostly printable ASCII.

use super::super::values::Texts;
use super::Dice;
use dcg_grammar::analysis::shortest;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Terminal, TerminalId, TokenId, TokenValue};
use std::collections::HashMap;

/// How many texts are tried for a terminal that goals or its neighbours turn away.
const MOST_TRIES: usize = 24;
/// The most bytes of a token before it heads for its nearest end.
const LONG_TEXT: usize = 16;
const PRINTABLE: (u32, u32) = (b' ' as u32, b'~' as u32);

/// The bytes that lead from a state to one other.
struct Edge {
    next: u16,
    bytes: Vec<u8>,
    printable: Vec<u8>,
    weight: usize,
}

pub(in crate::generate) struct RandomTexts {
    dice: Dice,
    edges: HashMap<(TokenId, u16), Vec<Edge>>,
}

impl Texts for RandomTexts {
    #[inline]
    fn candidate(
        &mut self,
        grammar: &Grammar,
        terminal: TerminalId,
        tries: usize,
    ) -> Option<Vec<u8>> {
        (tries < MOST_TRIES).then(|| match &grammar.terminals[terminal.index()] {
            Terminal::Token(token) => self.token(grammar, *token),
            Terminal::Class(ranges) => self.unit(grammar, ranges),
            // Nothing says whether a part of a lexer's token is text or a number.
            _ if grammar.input == InputKind::Tokens && tries > 0 => {
                self.dice.often_small(1000).to_string().into()
            }
            _ if grammar.input.is_split() => (0..=self.dice.below(6))
                .map(|_| b'a' + self.dice.below(26) as u8)
                .collect(),
            _ if grammar.input == InputKind::Bytes => self.unit(grammar, &[(0, 0xff)]),
            _ => self.unit(grammar, &[(0, char::MAX.into())]),
        })
    }

    #[inline]
    fn pick(&mut self, end: usize) -> usize {
        self.dice.below(end)
    }

    #[inline]
    fn allows_faults(&self) -> bool {
        false
    }
}

impl RandomTexts {
    #[inline]
    pub fn new(dice: Dice) -> Self {
        Self {
            dice,
            edges: HashMap::new(),
        }
    }

    /// A byte or a character in the ranges. Empty where it falls on a surrogate.
    #[inline]
    fn unit(&mut self, grammar: &Grammar, ranges: &[(u32, u32)]) -> Vec<u8> {
        let is_bytes = grammar.input == InputKind::Bytes;
        let count = |(first, last): (u32, u32)| (last + 1).saturating_sub(first) as usize;
        let usual = if is_bytes { (0, 0xff) } else { PRINTABLE };
        let usual: Vec<(u32, u32)> = ranges
            .iter()
            .map(|range| (range.0.max(usual.0), range.1.min(usual.1)))
            .collect();
        let counts: Vec<usize> = usual.iter().copied().map(count).collect();
        let unit = match self.dice.weighted(&counts).filter(|_| !self.dice.one_in(8)) {
            Some(range) => usual[range].0 + self.dice.below(counts[range]) as u32,
            None => match ranges.get(self.dice.below(ranges.len())) {
                Some(&range) => range.0 + self.dice.often_small(count(range)) as u32,
                None => return Vec::new(),
            },
        };
        match is_bytes {
            true => vec![unit as u8],
            false => char::from_u32(unit)
                .map(String::from)
                .unwrap_or_default()
                .into(),
        }
    }

    /// A walk through the token's automaton. It may be a keyword, which the caller turns away.
    #[inline]
    fn token(&mut self, grammar: &Grammar, id: TokenId) -> Vec<u8> {
        let (token, dice) = (&grammar.tokens[id.index()], &mut self.dice);
        if let Some(literal) = token.literal.as_ref().filter(|_| dice.one_in(2)) {
            return literal.clone();
        }
        if let TokenValue::BigEndian(width) | TokenValue::LittleEndian(width) = token.value {
            let mut text = vec![0; width.into()];
            let digits = 1 + dice.below(text.len());
            text[..digits].fill_with(|| dice.often_small(256) as u8);
            if token.value == TokenValue::BigEndian(width) {
                text.reverse();
            }
            return text;
        }
        let (pattern, wanted) = (
            &token.pattern,
            1 + dice.below(3) + dice.often_small(LONG_TEXT),
        );
        let (mut text, mut state) = (Vec::new(), Dfa::START);
        while text.len() < wanted || !pattern.accepts(state) {
            // A pattern with a long least match gets random text for most of it.
            if text.len() >= wanted + 4 * LONG_TEXT {
                text.extend(shortest::ending(pattern, state));
                break;
            }
            let edges = self
                .edges
                .entry((id, state))
                .or_insert_with(|| edges(pattern, state));
            let is_ending =
                text.len() >= wanted && edges.iter().any(|edge| pattern.accepts(edge.next));
            let weights: Vec<usize> = (edges.iter())
                .map(|edge| {
                    if is_ending && !pattern.accepts(edge.next) {
                        0
                    } else {
                        edge.weight
                    }
                })
                .collect();
            let Some(edge) = dice.weighted(&weights).map(|index| &edges[index]) else {
                break;
            };
            let is_plain = !edge.printable.is_empty() && !dice.one_in(16);
            let bytes = if is_plain {
                &edge.printable
            } else {
                &edge.bytes
            };
            text.push(bytes[dice.below(bytes.len())]);
            state = edge.next;
        }
        text
    }
}

/// Bytes are grouped by where they lead, so that an escape or an exponent is not lost among letters.
#[inline]
fn edges(pattern: &Dfa, state: u16) -> Vec<Edge> {
    let mut bytes: Vec<u8> = (0..=u8::MAX)
        .filter(|&byte| pattern.step(state, byte) != Dfa::DEAD)
        .collect();
    bytes.sort_by_key(|&byte| pattern.step(state, byte));
    let groups =
        bytes.chunk_by(|&this, &that| pattern.step(state, this) == pattern.step(state, that));
    let edge = |bytes: &[u8]| {
        let printable: Vec<u8> = bytes
            .iter()
            .copied()
            .filter(|byte| (b' '..=b'~').contains(byte))
            .collect();
        Edge {
            next: pattern.step(state, bytes[0]),
            bytes: bytes.to_vec(),
            weight: if printable.is_empty() {
                1
            } else {
                8 + 2 * printable.len()
            },
            printable,
        }
    };
    groups.map(edge).collect()
}
