//! Empty-production elimination: section 2 of the paper, and its first figure.
//!
//! In: a grammar. Out: one with the same parses, in which every nonterminal reads some input, but
//! for plain clauses and for the new entries; and the empty rules that were removed, LIST2.
//!
//! It departs from the printed loop in two ways. That loop can reach one rule twice, by removing
//! two items in either order; here LIST2 is completed first, and then each position of each rule is
//! decided once, left to right. And its output can be exponential; here long bodies are split, and
//! a nonterminal with many or large empty derivations keeps them folded, as plain clauses.

use super::clauses::Clauses;
use super::{first_solid, long_bodies, make_names_distinct};
use crate::unify::{self, Effort};
use crate::{graph, shape, skeleton};
use dcg_grammar::{Grammar, Item, Nonterminal, NonterminalKind, Rule};

/// The most rules of one nonterminal in LIST2, beyond which they stay folded.
const MOST_EMPTY_RULES: usize = 3;
/// The most items and nodes of terms in a rule of LIST2, likewise.
const MOST_EMPTY_RULE_SIZE: usize = 256;
/// How often LIST2 is extended round a bounded cycle before the cycle stays folded.
const MOST_ROUNDS: usize = 32;

pub struct WithoutEmpty {
    pub grammar: Grammar,
    /// Their bodies hold nothing but goals and calls to plain clauses.
    pub list2: Vec<Rule>,
}

pub fn eliminate_empty_productions(grammar: &Grammar) -> WithoutEmpty {
    let mut source = grammar.clone();
    skeleton::remove_useless(&mut source);
    let is_called = super::called(&source);
    source
        .rules
        .retain(|rule| is_called[rule.head.nonterminal.index()]);
    long_bodies::split(&mut source);
    let mut elimination = Elimination::new(&source);
    elimination.complete_list2();

    let (mut list1, mut appended) = (Vec::new(), Vec::new());
    for rule in &source.rules {
        for (variant, is_whole) in elimination.variants(rule, true) {
            if is_whole { &mut list1 } else { &mut appended }.push(variant);
        }
    }
    list1.append(&mut appended);

    let Elimination { list2, clauses, .. } = elimination;
    let mut grammar = clauses.into_grammar();
    list1.retain(|rule| first_solid(&grammar, rule).is_some());
    list1.append(&mut grammar.rules);
    grammar.rules = list1;
    replace_entries(&mut grammar, &list2);
    skeleton::remove_useless(&mut grammar);
    make_names_distinct(&mut grammar, &[]);
    let is_production = |rule: &Rule| !super::is_clause(&grammar, rule.head.nonterminal);
    let mut productions = Vec::new();
    for rules in list2 {
        productions.append(&mut rules.into_iter().filter(is_production).collect::<Vec<_>>());
    }
    let list2 = productions;
    WithoutEmpty { grammar, list2 }
}

struct Elimination<'g> {
    source: &'g Grammar,
    nullable: Vec<bool>,
    /// Whether each nonterminal can also read something.
    reads: Vec<bool>,
    /// By nonterminal, one rule for each derivation of the empty string, or one that folds them all.
    list2: Vec<Vec<Rule>>,
    clauses: Clauses<'g>,
}

impl<'g> Elimination<'g> {
    fn new(source: &'g Grammar) -> Self {
        let callers = graph::reversed(&skeleton::call_graph(source, |body| body));
        let readers = source.rules.iter().filter(|rule| shape::has_terminal(rule));
        let nullable = skeleton::nullable(source);
        Self {
            source,
            reads: graph::reachable(
                &callers,
                readers
                    .map(|rule| rule.head.nonterminal.index())
                    .collect::<Vec<_>>(),
            ),
            list2: vec![Vec::new(); source.nonterminals.len()],
            clauses: Clauses::new(source, &nullable),
            nullable,
        }
    }

    /// Callees come first, so that without a cycle one round is enough.
    fn complete_list2(&mut self) {
        let is_nullable = |body: &[Item]| body.iter().all(|item| item.is_nullable(&self.nullable));
        let callees = skeleton::call_graph(
            self.source,
            |body| if is_nullable(body) { body } else { &[] },
        );
        let components = graph::components(&callees);
        for members in &components.members {
            let is_cyclic = components.cyclic[members[0]];
            let is_complete = (0..MOST_ROUNDS)
                .map_while(|_| self.extend_list2(members))
                .any(|has_changed| !has_changed || !is_cyclic);
            if !is_complete {
                for &member in members {
                    self.list2[member] = vec![self.clauses.fold(member)];
                }
            }
        }
    }

    /// Whether LIST2 changed; `None` where these nonterminals are to stay folded.
    fn extend_list2(&mut self, nonterminals: &[usize]) -> Option<bool> {
        let mut has_changed = false;
        for &nonterminal in nonterminals {
            if self.source.nonterminals[nonterminal].kind == NonterminalKind::Clause {
                return None;
            }
            let mut found = Vec::new();
            for rule in self.clauses.nullable_rules(nonterminal) {
                found.extend(self.variants(rule, false).into_iter().map(|(rule, _)| rule));
                if found.len() > MOST_EMPTY_RULES {
                    return None;
                }
            }
            if !found.iter().all(is_small) {
                return None;
            }
            let known = &self.list2[nonterminal];
            let differs =
                |at: usize| known[at].head != found[at].head || known[at].body != found[at].body;
            has_changed |= known.len() != found.len() || (0..found.len()).any(differs);
            self.list2[nonterminal] = found;
        }
        Some(has_changed)
    }

    /// One rule for each way to keep each call, if `may_keep`, or unfold a rule of LIST2 into it.
    /// With each, whether it kept them all.
    fn variants(&mut self, rule: &Rule, may_keep: bool) -> Vec<(Rule, bool)> {
        let mut variants = vec![(rule.clone(), true)];
        for (written_at, item) in rule.body.iter().enumerate() {
            let callee = item.as_call().map(|call| call.nonterminal.index());
            let Some(callee) = callee.filter(|&callee| self.nullable[callee]) else {
                continue;
            };
            let is_clause = self.source.nonterminals[callee].kind == NonterminalKind::Clause;
            for (mut variant, is_whole) in std::mem::take(&mut variants) {
                let position = variant.body.len() - (rule.body.len() - written_at);
                if is_clause {
                    self.clauses.redirect(&mut variant.body[position]);
                    variants.push((variant, is_whole));
                    continue;
                }
                let shorter = self.remove_call(&variant, position, callee);
                if may_keep && self.reads[callee] {
                    variants.push((variant, is_whole));
                }
                variants.extend(shorter.into_iter().map(|variant| (variant, false)));
            }
        }
        variants
    }

    fn remove_call(&mut self, rule: &Rule, position: usize, callee: usize) -> Vec<Rule> {
        let mut effort = Effort::ONE_RULE;
        let unfold = |empty| unify::unfold(rule, position, empty, &mut effort).transpose();
        let unfolded: Result<_, _> = self.list2[callee].iter().filter_map(unfold).collect();
        unfolded.unwrap_or_else(|unify::TooLarge| {
            let mut folded = rule.clone();
            self.clauses.redirect(&mut folded.body[position]);
            vec![folded]
        })
    }
}

fn is_small(rule: &Rule) -> bool {
    rule.body.len() + rule.term_size() <= MOST_EMPTY_RULE_SIZE
}

/// Puts a new entry above each old one, with that one's share of LIST2.
fn replace_entries(grammar: &mut Grammar, list2: &[Vec<Rule>]) {
    for old in std::mem::take(&mut grammar.entries) {
        let new = grammar.add_nonterminal(Nonterminal {
            kind: NonterminalKind::Derived,
            ..grammar.nonterminal(old).clone()
        });
        let mut start = shape::most_general(grammar, old);
        start.body.push(Item::Call(start.head.clone()));
        for mut rule in std::iter::once(start).chain(list2[old.index()].iter().cloned()) {
            rule.head.nonterminal = new;
            grammar.rules.push(rule);
        }
        grammar.entries.push(new);
    }
}
