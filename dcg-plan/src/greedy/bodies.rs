//! Rules in; out, their bodies without what builds, so that equal bodies match the same input.
//!
//! Nonterminals that are defined alike, such as two uses of `many(" ")`, get one name.

use crate::traced::{Mode, Traced};
use dcg_grammar::{Call, Item, NonterminalId, Rule, RuleId, TerminalId, graph, skeleton};
use std::collections::HashMap;

/// How many rules that only wrap another are looked through.
const MOST_WRAPPERS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Terminal(TerminalId),
    Call(NonterminalId),
    /// All of a rule in which more than the input decides, by its head and place. It equals only itself.
    Opaque(NonterminalId, usize),
}

pub(super) type Body = Vec<Symbol>;

/// In a definition that is being compared with others, the nonterminal itself.
const ITSELF: Symbol = Symbol::Call(NonterminalId(u32::MAX));

pub(super) struct Bodies {
    /// For each nonterminal, its rules in the order of parses. One that has an argument which decides,
    /// or whose rules are not those of a written nonterminal, has none.
    pub rules: Vec<Vec<(RuleId, Body)>>,
}

impl Bodies {
    pub fn new(traced: &Traced) -> Self {
        let (by_head, count) = (traced.rules_by_head(), traced.facts.len());
        let mut names = Vec::from_iter((0..count).map(NonterminalId::new));
        let (mut rules, mut known) = (vec![Vec::new(); count], HashMap::new());
        for index in graph::postorder(&skeleton::call_graph(&traced.grammar, |body| body)) {
            let (id, own) = (NonterminalId::new(index), &mut rules[index]);
            for (place, &(rule, completion)) in by_head[index].iter().enumerate() {
                let body = symbols(traced, rule, &names).unwrap_or(vec![Symbol::Opaque(id, place)]);
                own.extend(completion.map(|completion| (completion.rule, body)));
            }
            if own.len() < by_head[index].len()
                || !own.is_sorted_by(|earlier, later| earlier.0 < later.0)
                || !traced.facts[index].is_subtree
                || traced.modes(id).contains(&Mode::Decides)
            {
                own.clear();
                continue;
            }
            replace(own, Symbol::Call(id), ITSELF);
            let definition = Vec::from_iter(own.iter().map(|(_, body)| body.clone()));
            names[index] = match definition[..] {
                [ref only]
                    if let [callee @ Symbol::Call(wrapped)] = only[..]
                        && callee != ITSELF =>
                {
                    wrapped
                }
                _ => *known.entry(definition).or_insert(id),
            };
            replace(own, ITSELF, Symbol::Call(names[index]));
        }
        Self { rules }
    }

    /// Looks through any nonterminal that is all of the body and has one rule.
    pub fn unwrapped<'b>(&'b self, mut body: &'b [Symbol]) -> &'b [Symbol] {
        for _ in 0..MOST_WRAPPERS {
            if let [Symbol::Call(wrapper)] = body
                && let [(_, only)] = &self.rules[wrapper.index()][..]
            {
                body = only;
            }
        }
        body
    }
}

fn replace(rules: &mut [(RuleId, Body)], old: Symbol, new: Symbol) {
    for symbol in rules.iter_mut().flat_map(|(_, body)| body) {
        if *symbol == old {
            *symbol = new;
        }
    }
}

/// A rule's body without what builds, unless anything else in it decides.
fn symbols(traced: &Traced, rule: &Rule, names: &[NonterminalId]) -> Option<Body> {
    let decides = traced.deciding_variables(rule);
    let is_free = |call: &Call| !traced.modes(call.nonterminal).contains(&Mode::Decides);
    let mut symbols = Vec::new();
    for item in &rule.body {
        match item {
            Item::Call(call) if is_free(call) => {
                symbols.push(Symbol::Call(names[call.nonterminal.index()]));
            }
            Item::Terminal(id, value) if value.is_none() || traced.only_builds(item, &decides) => {
                symbols.push(Symbol::Terminal(*id));
            }
            _ if traced.only_builds(item, &decides) => {}
            _ => return None,
        }
    }
    Some(symbols)
}
