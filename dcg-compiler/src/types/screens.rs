//! Where a lookahead may keep some rules of a call from matching, as in `peek(number), value(N)`.
//!
//! In: a grammar. Out: the [`Screen`] of each call in a rule. Which rules a lookahead lets through
//! is not worked out, so the terms of all of them are doubtful.

use dcg_grammar::{Grammar, Item, Rule, graph, skeleton};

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
        }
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
