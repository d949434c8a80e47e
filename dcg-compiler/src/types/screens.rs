//! Where a lookahead may keep some rules of a call from matching, as in `peek(number), value(N)`.
//!
//! In: a grammar. Out: the [`Screen`] of each call in a rule. Which rules a `not` or a `peek`
//! lets through is not worked out, so the terms of all of them are doubtful.

use dcg_grammar::analysis::{Lookahead, Sets, first};
use dcg_grammar::{Grammar, Item, NonterminalKind, Rule, graph, skeleton};
use std::cell::OnceCell;
use std::collections::HashSet;

/// What stands between a call and the rules that it could use, from least to most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Screen {
    #[default]
    None,
    /// It is inside a `once`, where an earlier rule may hide a later one.
    Once,
    /// A `not` or a `peek` before it may look at its input.
    Lookahead,
}

pub(super) struct Screens<'g> {
    grammar: &'g Grammar,
    /// Whether each nonterminal has a lookahead that may look past its end.
    looks_past: Vec<bool>,
    /// Needed only under a `once`.
    sets: OnceCell<Sets>,
}

impl<'g> Screens<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let nullable = skeleton::nullable(grammar);
        let (mut ends, mut lookers) = (vec![Vec::new(); nullable.len()], Vec::new());
        for rule in &grammar.rules {
            let (head, mut is_last) = (rule.head.nonterminal.index(), true);
            // From the end back to the last call that must read something.
            for item in rule.body.iter().rev() {
                lookers.extend(grammar.predicate(item).map(|_| head));
                if let Some(call) = item.as_call().filter(|_| is_last) {
                    ends[call.nonterminal.index()].push(head);
                }
                match (item.is_nullable(&nullable), item) {
                    (false, Item::Call(_)) => break,
                    (is_nullable, _) => is_last &= is_nullable,
                }
            }
        }
        let looks_past = graph::reachable(&ends, lookers);
        Self {
            grammar,
            looks_past,
            sets: OnceCell::new(),
        }
    }

    /// For each of these rules of one nonterminal, whether some input surely gets through to it.
    pub fn let_through(&self, screen: Screen, rules: &[&Rule]) -> Vec<bool> {
        // Any type that takes a repetition takes each of its forms, so a screen there hides no mistake.
        let is_repetition = |rule: &&Rule| {
            self.grammar.nonterminal(rule.head.nonterminal).kind == NonterminalKind::Repetition
        };
        match screen {
            _ if rules.first().is_some_and(is_repetition) => vec![true; rules.len()],
            Screen::None => vec![true; rules.len()],
            Screen::Once => self.have_own_start(rules),
            Screen::Lookahead => vec![false; rules.len()],
        }
    }

    /// Whether each rule can start with a symbol at which no earlier rule can match.
    fn have_own_start(&self, rules: &[&Rule]) -> Vec<bool> {
        let grammar = self.grammar;
        let sets = self.sets.get_or_init(|| Sets::new(grammar, &[]));
        let (mut taken, mut all_taken) = (HashSet::new(), false);
        let has_own = |rule: &&Rule| {
            let (mut starts, was_free) = (Lookahead::default(), !all_taken);
            let mut is_open = rule
                .body
                .iter()
                .all(|item| sets.add_first(item, &mut starts));
            let known = taken.len();
            for terminal in starts.terminals() {
                let symbols = first::symbols(grammar, &grammar.terminals[terminal.index()]);
                is_open |= symbols.is_none();
                taken.extend(symbols.unwrap_or_default());
            }
            all_taken |= is_open;
            was_free && (is_open || taken.len() > known)
        };
        rules.iter().map(has_own).collect()
    }

    /// The screen that the rule itself puts on its item `at`.
    pub fn of(&self, rule: &Rule, at: usize) -> Screen {
        let looks_on = |item: &Item| match item.as_call() {
            Some(call) => self.looks_past[call.nonterminal.index()],
            None => self.grammar.predicate(item).is_some(),
        };
        if rule.body[..at].iter().any(looks_on) {
            Screen::Lookahead
        } else if self.grammar.is_once(rule.head.nonterminal) {
            Screen::Once
        } else {
            Screen::None
        }
    }
}
