//! A grammar in; out, a shortest text for each terminal and the fewest terminals of each nonterminal.

use super::search;
use crate::dfa::Dfa;
use crate::{Grammar, InputKind, Item, Terminal, Token, Word};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The length of what can match nothing at all.
pub const ENDLESS: usize = usize::MAX;
/// Bytes that a made-up text prefers, best first.
const PLAIN: &[u8] = b"x1a0_XA\"";

/// Every byte, with those that read well in a made-up text first.
pub fn bytes_by_preference() -> impl Iterator<Item = u8> {
    let all = (0..=u8::MAX).map(|byte| byte.wrapping_add(b'!'));
    PLAIN.iter().copied().chain(all)
}

/// A shortest text that a terminal matches. For a word or a token from a lexer, its name.
pub fn text(grammar: &Grammar, terminal: &Terminal) -> Vec<u8> {
    match terminal {
        Terminal::Element(key) => grammar.names.text(Word::from_key(*key).name()).into(),
        Terminal::Literal { bytes, .. } => bytes.clone(),
        Terminal::Class(ranges) => {
            let mut plain = PLAIN.iter().map(|&byte| u32::from(byte));
            let unit = plain.find(|&unit| crate::class_contains(ranges, unit));
            let unit = unit.unwrap_or(ranges.first().map_or(0, |range| range.0));
            match char::from_u32(unit) {
                Some(character) if grammar.input == InputKind::Str => character.to_string().into(),
                _ => vec![unit as u8],
            }
        }
        Terminal::Any | Terminal::Rest => b"x".into(),
        Terminal::Token(token) => token_text(&grammar.tokens[token.index()]),
    }
}

fn token_text(token: &Token) -> Vec<u8> {
    let mut text = (token.literal.clone()).unwrap_or_else(|| ending(&token.pattern, Dfa::START));
    // A keyword is no match of the token, but a little more of the same may be.
    while token.keywords.contains(&text) {
        let more = ending(&token.pattern, token.pattern.after(&text));
        if more.is_empty() {
            break;
        }
        text.extend_from_slice(&more);
    }
    text
}

/// The fewest bytes, one at least, that take a pattern from `state` to a match. Empty if none do.
pub fn ending(pattern: &Dfa, state: u16) -> Vec<u8> {
    search::ending(pattern, state, bytes_by_preference()).unwrap_or_default()
}

/// The fewest terminals that each nonterminal can match.
pub fn lengths(grammar: &Grammar) -> Vec<usize> {
    let rules = grammar.rules.iter().map(|rule| {
        let callees = rule.calls().map(|call| call.nonterminal.index());
        (
            rule.head.nonterminal.index(),
            terminals(&rule.body),
            callees,
        )
    });
    lightest_derivations(grammar.nonterminals.len(), rules).of_heads
}

/// The fewest terminals that some items can match, given the [`lengths`].
pub fn length(items: &[Item], lengths: &[usize]) -> usize {
    let calls = items.iter().filter_map(Item::as_call);
    calls.fold(terminals(items), |sum, call| {
        sum.saturating_add(lengths[call.nonterminal.index()])
    })
}

/// How many of the items are terminals.
pub fn terminals(items: &[Item]) -> usize {
    items
        .iter()
        .filter(|item| matches!(item, Item::Terminal(..)))
        .count()
}

/// The least weight of a derivation from each head and from each rule, or [`ENDLESS`].
pub struct Weights {
    pub of_heads: Vec<usize>,
    pub of_rules: Vec<usize>,
}

/// Knuth's generalisation of Dijkstra's algorithm. Each rule is its head, its own weight and its
/// callees, and is ready once all of those are known.
pub fn lightest_derivations<Callees: Iterator<Item = usize>>(
    heads: usize,
    rules: impl Iterator<Item = (usize, usize, Callees)>,
) -> Weights {
    let (mut callers, mut ready) = (vec![Vec::new(); heads], BinaryHeap::new());
    let (mut of_rules, mut waiting) = (Vec::new(), Vec::new());
    for (rule, (head, weight, callees)) in rules.enumerate() {
        let mut missing = 0_usize;
        for callee in callees {
            callers[callee].push(rule);
            missing += 1;
        }
        if missing == 0 {
            ready.push(Reverse((weight, head)));
        }
        of_rules.push(weight);
        waiting.push((head, missing));
    }
    let mut of_heads = vec![ENDLESS; heads];
    while let Some(Reverse((weight, known))) = ready.pop() {
        of_heads[known] = of_heads[known].min(weight);
        for rule in std::mem::take(&mut callers[known]) {
            let (head, missing) = &mut waiting[rule];
            of_rules[rule] = of_rules[rule].saturating_add(weight);
            *missing -= 1;
            if *missing == 0 {
                ready.push(Reverse((of_rules[rule], *head)));
            }
        }
    }
    for (weight, (_, missing)) in of_rules.iter_mut().zip(waiting) {
        if missing > 0 {
            *weight = ENDLESS;
        }
    }
    Weights { of_heads, of_rules }
}
