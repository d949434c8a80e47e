//! A grammar in; out, a text for each terminal and the fewest terminals of each nonterminal.
//!
//! Only errors and repairs need these, so they are worked out at the first error.

use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Item, Terminal, TerminalId, Word};

/// The length of what cannot be finished.
pub(crate) const ENDLESS: u32 = u32::MAX;
/// Bytes that a made-up text prefers, best first.
const PLAIN: &[u8] = b"x1a0_XA\"";

pub(crate) struct Spellings {
    /// A short text that each terminal matches. For an element, its name.
    texts: Vec<Vec<u8>>,
    balances: Vec<i8>,
    /// The fewest terminals that each nonterminal can match.
    lengths: Vec<u32>,
}

impl Spellings {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut texts, mut balances) = (Vec::new(), Vec::new());
        for terminal in &grammar.terminals {
            let text = spell(grammar, terminal);
            let mut balance = 0_i8;
            for byte in text.iter().filter(|_| is_literal(grammar, terminal)) {
                balance = balance.saturating_add(match byte {
                    b'(' | b'[' | b'{' => 1,
                    b')' | b']' | b'}' => -1,
                    _ => 0,
                });
            }
            texts.push(text);
            balances.push(balance);
        }
        let lengths = lengths(grammar);
        Self {
            texts,
            balances,
            lengths,
        }
    }

    pub fn text(&self, terminal: TerminalId) -> &[u8] {
        &self.texts[terminal.index()]
    }

    /// How many brackets a literal opens, less those that it closes.
    pub fn bracket_balance(&self, terminal: TerminalId) -> i32 {
        self.balances[terminal.index()].into()
    }

    /// The fewest terminals that these items can match.
    pub fn length(&self, items: &[Item]) -> u32 {
        length(items, &self.lengths)
    }
}

/// Whether a terminal is one fixed text, word or kind of token.
pub(crate) fn is_literal(grammar: &Grammar, terminal: &Terminal) -> bool {
    match terminal {
        Terminal::Element(_) | Terminal::Literal { .. } => true,
        Terminal::Class(ranges) => matches!(ranges[..], [(first, last)] if first == last),
        Terminal::Token(token) => grammar.tokens[token.index()].literal.is_some(),
        Terminal::Any | Terminal::Rest => false,
    }
}

fn spell(grammar: &Grammar, terminal: &Terminal) -> Vec<u8> {
    match terminal {
        Terminal::Element(key) => grammar.names.text(Word::from_key(*key).name()).into(),
        Terminal::Literal { bytes, .. } => bytes.clone(),
        Terminal::Class(ranges) => {
            let has = |unit: u32| ranges.iter().any(|&(a, b)| a <= unit && unit <= b);
            let plain = PLAIN
                .iter()
                .map(|&byte| byte.into())
                .find(|&unit| has(unit));
            let unit = plain.unwrap_or(ranges.first().map_or(0, |range| range.0));
            match char::from_u32(unit) {
                Some(character) if grammar.input == InputKind::Str => character.to_string().into(),
                _ => vec![unit as u8],
            }
        }
        Terminal::Any | Terminal::Rest => b"x".into(),
        Terminal::Token(token) => {
            let token = &grammar.tokens[token.index()];
            let mut text = (token.literal.clone())
                .unwrap_or_else(|| shortest_ending(&token.pattern, Dfa::START));
            // A keyword is no match of the token, but a little more of the same may be.
            while token.keywords.contains(&text) {
                let state =
                    (text.iter()).fold(Dfa::START, |at, &byte| token.pattern.step(at, byte));
                let more = shortest_ending(&token.pattern, state);
                if more.is_empty() {
                    break;
                }
                text.extend_from_slice(&more);
            }
            text
        }
    }
}

/// Every byte, with those that read well first.
pub(crate) fn bytes_by_preference() -> impl Iterator<Item = u8> {
    let all = (0..=u8::MAX).map(|byte| byte.wrapping_add(b'!'));
    PLAIN.iter().copied().chain(all)
}

/// The fewest bytes, one at least, that take a pattern from `state` to a match. Empty if none do.
pub(crate) fn shortest_ending(pattern: &Dfa, state: u16) -> Vec<u8> {
    let mut is_seen = vec![false; pattern.accepting.len()];
    // Breadth first: each state, with the entry that it was reached from and the byte between.
    let (mut queue, mut done) = (vec![(state, 0, 0)], 0);
    while let Some(&(from, ..)) = queue.get(done) {
        for byte in bytes_by_preference() {
            let to = pattern.step(from, byte);
            if to == Dfa::DEAD || std::mem::replace(&mut is_seen[usize::from(to)], true) {
                continue;
            }
            if pattern.accepting[usize::from(to)] {
                let mut text = vec![byte];
                while done > 0 {
                    text.push(queue[done].2);
                    done = queue[done].1;
                }
                text.reverse();
                return text;
            }
            queue.push((to, done, byte));
        }
        done += 1;
    }
    Vec::new()
}

fn length(items: &[Item], lengths: &[u32]) -> u32 {
    let mut sum = 0_u32;
    for item in items {
        sum = sum.saturating_add(match item {
            Item::Call(call) => lengths[call.nonterminal.index()],
            Item::Terminal(..) => 1,
            _ => 0,
        });
    }
    sum
}

/// A rule is looked at again whenever one of its calls gets shorter.
fn lengths(grammar: &Grammar) -> Vec<u32> {
    let mut lengths = vec![ENDLESS; grammar.nonterminals.len()];
    let (mut callers, mut pending) = (vec![Vec::new(); lengths.len()], Vec::new());
    for (index, rule) in grammar.rules.iter().enumerate() {
        for call in rule.calls() {
            callers[call.nonterminal.index()].push(index);
        }
        pending.push(index);
    }
    while !pending.is_empty() {
        for index in std::mem::take(&mut pending) {
            let rule = &grammar.rules[index];
            let (head, least) = (rule.head.nonterminal.index(), length(&rule.body, &lengths));
            if least < lengths[head] {
                lengths[head] = least;
                pending.extend_from_slice(&callers[head]);
            }
        }
    }
    lengths
}
