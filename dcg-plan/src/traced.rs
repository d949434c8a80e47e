//! A grammar under transformation, which remembers where its parts came from.

use crate::{Completion, Sizes};
use dcg_grammar::shape;
use dcg_grammar::vectors::{Consume, PushAll};
use dcg_grammar::{
    Call, GoalId, Grammar, Item, Name, Nonterminal, NonterminalId, NonterminalKind, Rule, RuleId,
    RuleTerm,
};

/// Rules, each with the written rule that it completes.
pub(crate) struct Traced {
    pub grammar: Grammar,
    pub completions: Vec<Option<Completion>>,
    /// The nonterminal of the source that each one here is a part of.
    pub written: Vec<NonterminalId>,
    /// The goal that marks completions inside the rules of the paper's program.
    pub marker: Option<GoalId>,
    pub sizes: Sizes,
    items: usize,
}

impl Traced {
    pub fn new(source: &Grammar, sizes: Sizes) -> Self {
        let completion = |index: usize| {
            Some(Completion {
                rule: RuleId::new(index),
                delayed: 0,
            })
        };
        Self {
            grammar: source.clone(),
            completions: (0..source.rules.len()).map_vec(completion),
            written: (0..source.nonterminals.len()).map_vec(NonterminalId::new),
            marker: None,
            sizes,
            items: source.rules.iter().sum_of(|rule| rule.body.len()),
        }
    }

    pub fn without_rules(&self) -> Self {
        let mut grammar = self.grammar.clone();
        grammar.rules.clear();
        Self {
            written: self.written.clone(),
            ..Self::new(&grammar, self.sizes)
        }
    }

    /// A name such as `d_tc_expr_term`.
    pub fn name(&mut self, role: &str, of: &[NonterminalId]) -> Name {
        let grammar = &mut self.grammar;
        let mut name = role.to_owned();
        for &id in of {
            name = name + "_" + grammar.names.text(grammar.nonterminal(id).name);
        }
        grammar.names.intern(&name)
    }

    pub fn add(&mut self, role: &str, of: &[NonterminalId], arity: usize) -> NonterminalId {
        let name = self.name(role, of);
        self.written
            .push_some(of.last().map(|id| self.written[id.index()]));
        self.grammar.add_nonterminal(Nonterminal {
            name,
            arity,
            kind: NonterminalKind::Derived,
            label: None,
            has_reach: false,
            has_indent: false,
        })
    }

    /// A nonterminal like another, with no rules yet.
    pub fn add_copy(&mut self, of: NonterminalId) -> NonterminalId {
        self.written.push(self.written[of.index()]);
        self.grammar
            .add_nonterminal(self.grammar.nonterminal(of).clone())
    }

    pub fn push(&mut self, rule: Rule, completion: Option<Completion>) {
        self.items += rule.body.len();
        self.grammar.rules.push(rule);
        self.completions.push(completion);
    }

    pub fn fits(&self) -> Option<()> {
        (self.grammar.rules.len() <= self.sizes.rules && self.items <= self.sizes.items)
            .then_some(())
    }

    pub fn rules_by_head(&self) -> Vec<Vec<(&Rule, Option<Completion>)>> {
        let mut rules = vec![Vec::new(); self.grammar.nonterminals.len()];
        for (rule, &completion) in self.grammar.rules.iter().zip(&self.completions) {
            rules[rule.head.nonterminal.index()].push((rule, completion));
        }
        rules
    }

    /// Puts `parse_s(X, s(X, Y)) --> s(X, Y)` in the place of each entry `s` with the input `X`.
    pub fn add_answers(&mut self, inputs: &[Vec<usize>]) {
        for (entry, inputs) in std::mem::take(&mut self.grammar.entries)
            .into_iter()
            .zip(inputs)
        {
            let mut rule = shape::most_general(&self.grammar, entry);
            let (name, all) = (self.grammar.nonterminal(entry).name, &rule.head.arguments);
            let answer = match all.len() {
                0 => RuleTerm::Atom(name),
                _ => RuleTerm::Compound(name, all.clone()),
            };
            let mut arguments = inputs.iter().map_vec(|&index| all[index].clone());
            arguments.push(answer);
            let head = Call {
                nonterminal: self.add("parse", &[entry], arguments.len()),
                arguments,
            };
            self.grammar.entries.push(head.nonterminal);
            rule.body
                .push(Item::Call(std::mem::replace(&mut rule.head, head)));
            self.push(rule, None);
        }
    }
}
