//! Empty-production elimination, where the engine needs it and nowhere else.
//!
//! In `a --> e, a, "x"`, an empty `e` hides the left recursion. Each such item is split into
//! `solid_e`, which matches some input, and `empty_e`, which matches none. Positions are decided once, left
//! to right, so no parse is lost or doubled, and a body of k items gives at most k + 1 rules.
//!
//! Afterwards only items that never match input stand before a left-recursive call.

use crate::{NoPlan, Traced};
use dcg_grammar::{Item, NonterminalId, Rule};
use dcg_grammar::{shape, skeleton};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Solid,
    Empty,
}

pub(crate) fn expose(source: Traced) -> Result<Traced, NoPlan> {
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
        parts: HashMap::new(),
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
        if grammar.is_once(id) {
            return Err(NoPlan::OnceBeforeLeftRecursion);
        }
        for &(rule, completion) in &rules[id.index()] {
            for mut rule in splitter.split(rule, part)? {
                rule.head.nonterminal = head;
                splitter.result.push(rule, completion);
            }
            splitter.result.fits()?;
        }
    }
    Ok(splitter.result)
}

struct Splitter {
    result: Traced,
    nullable: Vec<bool>,
    zero_width: Vec<bool>,
    parts: HashMap<(NonterminalId, Part), NonterminalId>,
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
        *self.parts.entry((id, part)).or_insert_with(|| {
            let modes = self.result.modes(id).to_vec();
            let head = self.result.add(role, &[id], modes);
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
    fn split(&mut self, rule: &Rule, part: Part) -> Result<Vec<Rule>, NoPlan> {
        let leading = skeleton::leading(&rule.body, &self.nullable).len();
        let is_nullable = (rule.body.iter()).all(|item| item.is_nullable(&self.nullable));
        if leading * rule.body.len() > self.result.sizes.items {
            return Err(NoPlan::TooMany(self.result.sizes.items, "items"));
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
        rules.extend((part == Part::Empty && is_nullable).then_some(rule));
        Ok(rules)
    }

    fn narrow(&mut self, item: &mut Item, part: Part) {
        if let Item::Call(call) = item {
            call.nonterminal = self.part(call.nonterminal, part);
        }
    }
}
