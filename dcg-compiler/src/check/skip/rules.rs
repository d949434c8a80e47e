//! The nonterminals that `skip` names, run over an automaton in place of a text.
//!
//! In: an automaton. Out: the states that a match of such a nonterminal can lead it to. Arguments
//! are ignored and recursion is cut short, which is close enough for a warning.

use crate::pattern;
use dcg_grammar::analysis::search::{Visit, search};
use dcg_grammar::dfa::Dfa;

use dcg_grammar::{Grammar, Item, NonterminalId, Rule, SkipSet, TerminalId};
use std::collections::HashMap;

const MOST_DEPTH: usize = 32;
/// The most items that are tried for one grammar.
const MOST_ITEMS: usize = 1 << 14;
/// Stands for the start while nothing has been read, since an automaton may come back to it.
const UNREAD: u16 = u16::MAX;

pub(super) struct SkipRules<'g> {
    grammar: &'g Grammar,
    set: &'g SkipSet,
    rules: Vec<Vec<&'g Rule>>,
    terminals: HashMap<TerminalId, Option<Dfa>>,
    known: HashMap<(NonterminalId, u16), Vec<u16>>,
    /// Whether the automaton has just one text, so that a `not` can be decided.
    is_literal: bool,
    items_tried: usize,
}

impl<'g> SkipRules<'g> {
    pub fn new(grammar: &'g Grammar, set: &'g SkipSet) -> Self {
        Self {
            grammar,
            set,
            rules: grammar.rules_by_head(),
            terminals: HashMap::new(),
            known: HashMap::new(),
            is_literal: false,
            items_tried: 0,
        }
    }

    /// The first `skip` rule that matches the start of one of the texts, and the states after it.
    pub fn first_within(&mut self, texts: &Dfa, is_literal: bool) -> Option<(&'g str, Vec<u16>)> {
        let (grammar, set) = (self.grammar, self.set);
        (set.rule_starts.iter()).find(|&&byte| texts.step(Dfa::START, byte) != Dfa::DEAD)?;
        self.known.clear();
        self.is_literal = is_literal;
        set.rules.iter().find_map(|&rule| {
            let mut ends = self.call(rule, texts, UNREAD, 0);
            ends.retain(|&state| state != UNREAD);
            (!ends.is_empty()).then(|| (grammar.names.text(grammar.nonterminal(rule).name), ends))
        })
    }

    fn call(&mut self, id: NonterminalId, texts: &Dfa, from: u16, depth: usize) -> Vec<u16> {
        if let Some(ends) = self.known.get(&(id, from)) {
            return ends.clone();
        }
        // The shortest rules come first, so that a recursive one has their ends to go on from.
        let mut rules = self.rules[id.index()].clone();
        rules.sort_by_cached_key(|rule| rule.body.len());
        let mut ends = Vec::new();
        for rule in rules.into_iter().filter(|_| depth < MOST_DEPTH) {
            self.known.insert((id, from), ends.clone());
            let mut states = vec![from];
            for item in &rule.body {
                for state in std::mem::take(&mut states) {
                    states.append(&mut self.item(item, texts, state, depth));
                }
                states.sort_unstable();
                states.dedup();
            }
            ends.append(&mut states);
        }
        self.known.insert((id, from), ends.clone());
        ends
    }

    fn item(&mut self, item: &Item, texts: &Dfa, from: u16, depth: usize) -> Vec<u16> {
        self.items_tried += 1;
        let (grammar, mut ends) = (self.grammar, Vec::new());
        match item {
            _ if self.items_tried > MOST_ITEMS => {}
            Item::Call(call) => ends = self.call(call.nonterminal, texts, from, depth + 1),
            Item::Terminal(id, _) => {
                let make = || pattern::of_terminal(grammar, &grammar.terminals[id.index()]);
                if let Some(own) = self.terminals.entry(*id).or_insert_with(make) {
                    let from = if from == UNREAD { Dfa::START } else { from };
                    search([own, texts], from, &mut |state, end| {
                        ends.extend((end != Dfa::DEAD && own.accepts(state)).then_some(end));
                        if end == Dfa::DEAD {
                            Visit::Prune
                        } else {
                            Visit::Continue
                        }
                    });
                }
            }
            _ if let Some((body, must_match)) = grammar.predicate(item) => {
                let may_match = !self.call(body, texts, from, depth + 1).is_empty();
                ends.extend(
                    (may_match == must_match || may_match && !self.is_literal).then_some(from),
                );
            }
            _ => ends.push(from),
        }
        ends
    }
}
