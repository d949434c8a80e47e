//! Empty-production elimination, where the engine needs it and nowhere else.
//!
//! In `a --> e, a, "x"`, an empty `e` hides the left recursion. Each such item is split into
//! `solid_e`, which matches some input, and `empty_e`, which matches none. Positions are decided once, left
//! to right, so no parse is lost or doubled, and a body of k items gives at most k + 1 rules.
//!
//! Afterwards only items that never match input stand before a left-recursive call.

use crate::Traced;
use dcg_grammar::hashed::Map;
use dcg_grammar::vectors::PushAll;
use dcg_grammar::{Item, NonterminalId, Rule};
use dcg_grammar::{shape, skeleton};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Solid,
    Empty,
}

/// `None` where the result would be too large, or where the item that may be empty is a `once`.
pub(crate) fn expose(source: Traced) -> Option<Traced> {
    let grammar = &source.grammar;
    let nullable = skeleton::nullable(grammar);
    let zero_width = shape::zero_width(grammar);
    let cycles = skeleton::left_recursion(grammar, &nullable);
    let mut is_hidden = vec![false; cycles.members.len()];
    for rule in &grammar.rules {
        let cycle = cycles.of[rule.head.nonterminal.index()];
        let mut is_past_first = false;
        for item in skeleton::leading(&rule.body, &nullable) {
            if !item.is_nullable(&zero_width)
                && std::mem::replace(&mut is_past_first, true)
                && let Item::Call(call) = item
            {
                is_hidden[cycle] |= cycles.of[call.nonterminal.index()] == cycle;
            }
        }
    }
    let mut splitter = Splitter {
        result: source.without_rules(),
        nullable,
        zero_width,
        parts: Map::default(),
        wanted: Vec::new(),
    };
    let rules = source.rules_by_head();
    for (index, rules) in rules.iter().enumerate() {
        let id = NonterminalId::new(index);
        if !is_hidden[cycles.of[index]] {
            for &(rule, done) in rules {
                splitter.result.push(rule.clone(), done);
            }
        } else if splitter.nullable[index] {
            splitter.join_parts(id);
        } else {
            splitter.wanted.push((id, Part::Solid, id));
        }
    }
    while let Some((id, part, head)) = splitter.wanted.pop() {
        // Which part its one match is in shows only when it runs.
        if grammar.is_once(id) {
            return None;
        }
        for &(rule, completion) in &rules[id.index()] {
            for mut rule in splitter.split(rule, part)? {
                rule.head.nonterminal = head;
                splitter.result.push(rule, completion);
            }
            splitter.result.fits()?;
        }
    }
    Some(splitter.result)
}

struct Splitter {
    result: Traced,
    nullable: Vec<bool>,
    zero_width: Vec<bool>,
    parts: Map<(NonterminalId, Part), NonterminalId>,
    /// Parts that have a nonterminal but no rules yet.
    wanted: Vec<(NonterminalId, Part, NonterminalId)>,
}

impl Splitter {
    fn part(&mut self, id: NonterminalId, part: Part) -> NonterminalId {
        let (is_all, role) = match part {
            Part::Solid => (!self.nullable[id.index()], "solid"),
            Part::Empty => (self.zero_width[id.index()], "empty"),
        };
        if is_all {
            return id;
        }
        *self.parts.get_or_insert_with((id, part), |_| {
            let arity = self.result.grammar.nonterminal(id).arity;
            let head = self.result.add(role, &[id], arity);
            self.wanted.push((id, part, head));
            head
        })
    }

    /// Adds `e --> solid_e` and `e --> empty_e`.
    fn join_parts(&mut self, id: NonterminalId) {
        for part in [Part::Solid, Part::Empty] {
            let mut rule = shape::most_general(&self.result.grammar, id);
            let mut call = rule.head.clone();
            call.nonterminal = self.part(id, part);
            rule.body.push(Item::Call(call));
            self.result.push(rule, None);
        }
    }

    /// The rules that cover one part of what a rule matches.
    fn split(&mut self, rule: &Rule, part: Part) -> Option<Vec<Rule>> {
        let leading = skeleton::leading(&rule.body, &self.nullable).len();
        let is_nullable = (rule.body.iter()).all(|item| item.is_nullable(&self.nullable));
        if leading * rule.body.len() > self.result.sizes.items {
            return None;
        }
        let (mut rules, mut rule) = (Vec::new(), rule.clone());
        for at in (0..leading).filter(|_| part == Part::Solid || is_nullable) {
            if part == Part::Solid && !rule.body[at].is_nullable(&self.zero_width) {
                let mut solid = rule.clone();
                self.narrow(&mut solid.body[at], Part::Solid);
                rules.push(solid);
            }
            if rule.body[at].is_nullable(&self.nullable) {
                self.narrow(&mut rule.body[at], Part::Empty);
            }
        }
        rules.push_some((part == Part::Empty && is_nullable).then_some(rule));
        Some(rules)
    }

    fn narrow(&mut self, item: &mut Item, part: Part) {
        if let Item::Call(call) = item {
            call.nonterminal = self.part(call.nonterminal, part);
        }
    }
}
