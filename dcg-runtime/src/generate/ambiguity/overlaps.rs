//! A terminal in; out, a few texts that it matches.
//!
//! A text that another token or class matches too comes first, since an ambiguity can hide there.

use super::super::random::Dice;
use super::super::values::Texts;
use crate::input::Input;
use dcg_grammar::analysis::search;
use dcg_grammar::{Grammar, InputKind, Terminal, TerminalId, TokenId, class_contains};
use std::collections::HashMap;

/// The most other tokens that one is compared with.
const MOST_TOKENS: usize = 64;

/// For a word or a token from a lexer that nothing in the grammar fixes.
const ELEMENTS: [&str; 6] = ["x", "1", "y", "2", "0", "100"];

#[derive(Default)]
pub(super) struct OverlappingTexts {
    /// Set where the search is random.
    pub dice: Option<Dice>,
    texts: HashMap<TerminalId, Vec<Vec<u8>>>,
    /// The text that is tried first for the terminal in hand.
    first: usize,
}

impl Texts for OverlappingTexts {
    fn candidate(&mut self, grammar: &Grammar, id: TerminalId, tries: usize) -> Option<Vec<u8>> {
        let texts = self
            .texts
            .entry(id)
            .or_insert_with(|| of(grammar, &grammar.terminals[id.index()]));
        if let (0, Some(dice)) = (tries, &mut self.dice) {
            self.first = dice.below(2) * dice.below(texts.len());
        }
        (tries < texts.len()).then(|| texts[(self.first + tries) % texts.len()].clone())
    }

    fn pick(&mut self, end: usize) -> usize {
        self.dice.as_mut().map_or(0, |dice| dice.below(end))
    }

    /// A parse with a fault counts.
    fn allows_faults(&self) -> bool {
        true
    }
}

fn of(grammar: &Grammar, terminal: &Terminal) -> Vec<Vec<u8>> {
    match terminal {
        Terminal::Token(token) => of_token(grammar, *token),
        Terminal::Class(ranges) => of_class(grammar, ranges),
        _ if grammar.input.is_split() => ELEMENTS.map(Vec::from).into(),
        _ if grammar.input == InputKind::Bytes => of_class(grammar, &[(0, 0xff)]),
        _ => of_class(grammar, &[(0, char::MAX.into())]),
    }
}

/// Digits come next after letters, and `1` before `0`, which goals divide by.
fn bytes_in_order() -> Vec<u8> {
    let mut bytes = search::readable_bytes();
    bytes.sort_by_key(|byte| match byte {
        b'a'..=b'z' => 0,
        b'1'..=b'9' => 1,
        b'0' | b'A'..=b'Z' => 2,
        b'!'..=b'~' => 3,
        _ => 4,
    });
    bytes
}

fn of_class(grammar: &Grammar, ranges: &[(u32, u32)]) -> Vec<Vec<u8>> {
    let ascii = bytes_in_order()
        .into_iter()
        .filter(u8::is_ascii)
        .map(u32::from);
    // Where two ranges overlap, one holds the start of the other.
    let starts = ranges
        .iter()
        .map(|&(first, _)| first)
        .filter(|&first| first > 0x7f);
    let mut units: Vec<u32> = ascii
        .filter(|&unit| class_contains(ranges, unit))
        .chain(starts.take(32))
        .collect();
    units.sort_by_cached_key(|&unit| {
        let is_shared = grammar.terminals.iter().any(
            |other| matches!(other, Terminal::Class(other) if other != ranges && class_contains(other, unit)),
        );
        (
            char::from_u32(unit).is_none_or(char::is_control),
            !is_shared,
        )
    });
    let spell = |unit: u32| match grammar.input {
        InputKind::Bytes => Some(vec![u8::try_from(unit).ok()?]),
        _ => Some(char::from_u32(unit)?.to_string().into_bytes()),
    };
    units.into_iter().filter_map(spell).collect()
}

fn of_token(grammar: &Grammar, token: TokenId) -> Vec<Vec<u8>> {
    let (own, bytes) = (&grammar.tokens[token.index()].pattern, bytes_in_order());
    let is_whole = |text: &[u8]| {
        Input::of_bytes(grammar, text)
            .whole()
            .token_length(token, 0, &mut 0)
            == Some(text.len())
    };
    let others = grammar
        .tokens
        .iter()
        .take(MOST_TOKENS)
        .map(|other| &other.pattern);
    let mut texts: Vec<Vec<u8>> = Vec::new();
    // The token is compared with itself twice, for a grammar that wants two different names.
    for pattern in others.filter(|&other| other != own).chain([own, own]) {
        let is_new = |text: &[u8]| is_whole(text) && !texts.iter().any(|known| known == text);
        texts.extend(search::wanted_match([own, pattern], &bytes, &is_new));
    }
    // A catch-all token shares a text with every other, which says little: short ones stay first.
    let shortest = texts.iter().map(Vec::len).min().unwrap_or(0);
    texts.sort_by_key(|text| text.len() > shortest);
    texts
}
