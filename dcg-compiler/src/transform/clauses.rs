//! Derivations of the empty string, kept folded as plain clauses.
//!
//! In: requests for some nonterminals of a grammar. Out: the grammar's vocabulary, and for each
//! such `a` a predicate `a_empty` with one solution for each way in which `a` matches no input.
//! These take no more room than the rules they copy, however many derivations there are.

use super::add_nonterminal;
use crate::shape;
use dcg_grammar::{Grammar, Item, NonterminalId, NonterminalKind, Rule};

pub(super) struct Clauses<'g> {
    /// By head, the rules whose items can all match nothing.
    nullable_rules: Vec<Vec<&'g Rule>>,
    predicates: Vec<Option<NonterminalId>>,
    /// The nonterminals whose predicates have no clauses yet.
    undefined: Vec<usize>,
    grammar: Grammar,
}

impl<'g> Clauses<'g> {
    pub fn new(source: &'g Grammar, nullable: &[bool]) -> Self {
        let mut nullable_rules = source.rules_by_head();
        for rules in &mut nullable_rules {
            rules.retain(|rule| rule.body.iter().all(|item| item.is_nullable(nullable)));
        }
        let mut grammar = source.clone();
        grammar.rules.clear();
        Self {
            nullable_rules,
            predicates: vec![None; source.nonterminals.len()],
            undefined: Vec::new(),
            grammar,
        }
    }

    pub fn nullable_rules(&self, nonterminal: usize) -> Vec<&'g Rule> {
        self.nullable_rules[nonterminal].clone()
    }

    /// The rule `a(X) --> { a_empty(X) }`.
    pub fn fold(&mut self, nonterminal: usize) -> Rule {
        let mut rule = shape::most_general(&self.grammar, NonterminalId::new(nonterminal));
        let mut call = Item::Call(rule.head.clone());
        self.redirect(&mut call);
        rule.body.push(call);
        if let Some(first) = self.nullable_rules[nonterminal].first() {
            rule.origin = first.origin;
        }
        rule
    }

    /// Makes a call to `a` one to `a_empty`.
    pub fn redirect(&mut self, item: &mut Item) {
        if let Item::Call(call) = item {
            call.nonterminal = self.predicate(call.nonterminal);
        }
    }

    fn predicate(&mut self, of: NonterminalId) -> NonterminalId {
        *self.predicates[of.index()].get_or_insert_with(|| {
            self.undefined.push(of.index());
            let written = self.grammar.nonterminal(of).clone();
            let mut name = self.grammar.names.text(written.name).to_owned();
            if written.kind != NonterminalKind::Clause {
                name += "_empty";
            }
            add_nonterminal(
                &mut self.grammar,
                &name,
                written.arity,
                NonterminalKind::Clause,
            )
        })
    }

    /// A grammar whose only rules are the clauses.
    pub fn into_grammar(mut self) -> Grammar {
        while let Some(nonterminal) = self.undefined.pop() {
            for rule in std::mem::take(&mut self.nullable_rules[nonterminal]) {
                let mut clause = rule.clone();
                clause.head.nonterminal = self.predicate(rule.head.nonterminal);
                for item in &mut clause.body {
                    self.redirect(item);
                }
                self.grammar.rules.push(clause);
            }
        }
        self.grammar
    }
}
