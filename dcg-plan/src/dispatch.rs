//! From the terminals that each arm can start with, to the arms that each next symbol allows.

use crate::first_follow::Lookahead;
use crate::program::{Arm, Branch, Candidate, Symbols};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Terminal, TerminalId};
use std::collections::{BTreeMap, BTreeSet};

/// The symbol of the end of the input. It is no byte and no key of an element.
pub const END: u32 = u32::MAX;
/// Stands for each element whose key no terminal names.
const OTHER: u32 = END - 1;

/// The symbols that the terminals of a grammar can start with.
pub(crate) struct Alphabet {
    /// By terminal; `None` for any element.
    starts: Vec<Option<Vec<u32>>>,
    /// By terminal: whether matching it tells more than its first symbol does.
    is_worth_testing: Vec<bool>,
    is_token: Vec<bool>,
}

impl Alphabet {
    pub fn new(grammar: &Grammar) -> Self {
        let is_split = grammar.input.is_split();
        let terminals = grammar.terminals.iter();
        let is_token = |terminal: &Terminal| matches!(terminal, Terminal::Token(_));
        Self {
            starts: terminals
                .clone()
                .map(|terminal| starts(grammar, terminal))
                .collect(),
            is_worth_testing: (terminals.clone())
                .map(|terminal| !is_split || is_token(terminal))
                .collect(),
            is_token: terminals.map(is_token).collect(),
        }
    }

    /// The symbols that something in the set can start with.
    pub fn symbols(&self, set: &Lookahead) -> Symbols {
        let mut symbols = BTreeSet::from_iter(set.has_end.then_some(END));
        for terminal in set.terminals() {
            match &self.starts[terminal.index()] {
                Some(starts) => symbols.extend(starts),
                None => return vec![(0, END)],
            }
        }
        ranges(symbols)
    }

    pub fn branch(&self, arms: Vec<Arm>) -> Branch {
        // For each symbol, the arms and the terminals through which they allow it.
        let mut ways: BTreeMap<u32, Vec<(usize, Option<TerminalId>)>> = BTreeMap::new();
        ways.insert(END, Vec::new());
        let mut for_any = Vec::new();
        for (arm, Arm { lookahead, .. }) in arms.iter().enumerate() {
            if lookahead.has_end {
                ways.entry(END).or_default().push((arm, None));
            }
            for terminal in lookahead.terminals() {
                let way = (arm, Some(terminal));
                match &self.starts[terminal.index()] {
                    Some(starts) => {
                        (starts.iter()).for_each(|&at| ways.entry(at).or_default().push(way))
                    }
                    None => for_any.push(way),
                }
            }
        }
        ways.insert(OTHER, Vec::new());
        let mut cases: Vec<(Vec<u32>, Vec<Candidate>)> = Vec::new();
        let mut otherwise = Vec::new();
        for (symbol, mut ways) in ways {
            ways.extend(for_any.iter().filter(|_| symbol != END));
            let candidates = self.candidates(&ways);
            match cases.iter_mut().find(|case| case.1 == candidates) {
                _ if symbol == OTHER => otherwise = candidates,
                Some(case) => case.0.push(symbol),
                None => cases.push((vec![symbol], candidates)),
            }
        }
        let cases = (cases.into_iter())
            .filter(|(_, candidates)| *candidates != otherwise)
            .map(|(symbols, candidates)| (ranges(symbols), candidates))
            .collect();
        Branch {
            arms,
            cases,
            otherwise,
            is_in_order: false,
        }
    }

    /// The cheap tests come first, since the last candidate is not tested if it alone is left.
    fn candidates(&self, ways: &[(usize, Option<TerminalId>)]) -> Vec<Candidate> {
        let mut by_arm: BTreeMap<usize, Vec<TerminalId>> = BTreeMap::new();
        ways.iter()
            .for_each(|&(arm, terminal)| by_arm.entry(arm).or_default().extend(terminal));
        let all: BTreeSet<TerminalId> = ways.iter().filter_map(|way| way.1).collect();
        let mut candidates: Vec<Candidate> = (by_arm.into_iter())
            .map(|(arm, mut tests)| {
                let is_telling = |terminal: &TerminalId| self.is_worth_testing[terminal.index()];
                if tests.len() == all.len() || !tests.iter().all(is_telling) {
                    tests.clear();
                }
                Candidate { arm, tests }
            })
            .collect();
        candidates.sort_by_key(|Candidate { tests, .. }| {
            tests.iter().any(|terminal| self.is_token[terminal.index()])
        });
        candidates
    }
}

/// The symbols that a terminal can start with; `None` for any element.
pub(crate) fn starts(grammar: &Grammar, terminal: &Terminal) -> Option<Vec<u32>> {
    let lead = |unit: u32| match char::from_u32(unit) {
        _ if grammar.input == InputKind::Bytes => unit,
        Some(character) => character.encode_utf8(&mut [0; 4]).as_bytes()[0].into(),
        // A surrogate, as the bound of a range.
        None => 0xed,
    };
    Some(match terminal {
        Terminal::Element(key) => vec![*key],
        _ if grammar.input.is_split() => return None,
        Terminal::Literal { bytes, .. } => vec![bytes[0].into()],
        Terminal::Class(ranges) => {
            let leads = ranges
                .iter()
                .flat_map(|&(first, last)| lead(first)..=lead(last));
            BTreeSet::from_iter(leads).into_iter().collect()
        }
        Terminal::Any => (0..=u8::MAX.into()).collect(),
        Terminal::Token(token) => {
            let pattern = &grammar.tokens[token.index()].pattern;
            let bytes = (0..=u8::MAX).filter(|&byte| pattern.step(Dfa::START, byte) != Dfa::DEAD);
            bytes.map(u32::from).collect()
        }
    })
}

/// Joins sorted symbols into ranges.
pub fn ranges(symbols: impl IntoIterator<Item = u32>) -> Symbols {
    let mut ranges: Symbols = Vec::new();
    for symbol in symbols {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 == symbol => *last = symbol,
            _ => ranges.push((symbol, symbol)),
        }
    }
    ranges
}
