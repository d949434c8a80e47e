//! Facts about a grammar with its arguments dropped. Each takes time linear in the grammar.

use crate::graph::{self, Components};
use crate::{Grammar, Item, NonterminalId, Rule, RuleId};

/// For each nonterminal that can match no input, a rule through which it can. Following these
/// rules never leads round a cycle.
pub fn empty_witnesses(grammar: &Grammar) -> Vec<Option<RuleId>> {
    witnesses(grammar, &|rule| {
        !rule
            .body
            .iter()
            .any(|item| matches!(item, Item::Terminal(..)))
    })
}

/// Whether each nonterminal can match no input.
pub fn nullable(grammar: &Grammar) -> Vec<bool> {
    empty_witnesses(grammar)
        .iter()
        .map(Option::is_some)
        .collect()
}

/// Whether each nonterminal can match anything at all.
pub fn productive(grammar: &Grammar) -> Vec<bool> {
    witnesses(grammar, &|_| true)
        .iter()
        .map(Option::is_some)
        .collect()
}

/// The least set of nonterminals that have a `usable` rule which calls only members of the set.
fn witnesses(grammar: &Grammar, usable: &dyn Fn(&Rule) -> bool) -> Vec<Option<RuleId>> {
    let mut users = vec![Vec::new(); grammar.nonterminals.len()];
    let mut missing = vec![0_usize; grammar.rules.len()];
    let mut ready = std::collections::VecDeque::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        if !usable(rule) {
            continue;
        }
        for call in rule.calls() {
            users[call.nonterminal.index()].push(index);
            missing[index] += 1;
        }
        if missing[index] == 0 {
            ready.push_back(index);
        }
    }
    let mut witness = vec![None; grammar.nonterminals.len()];
    while let Some(index) = ready.pop_front() {
        let head = grammar.rules[index].head.nonterminal.index();
        witness[head].get_or_insert(RuleId::new(index));
        for user in std::mem::take(&mut users[head]) {
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.push_back(user);
            }
        }
    }
    witness
}

/// The items of a body that can come first: up to and with the first that is not nullable.
pub fn leading<'a>(body: &'a [Item], nullable: &[bool]) -> &'a [Item] {
    let solid = body.iter().position(|item| !item.is_nullable(nullable));
    &body[..solid.map_or(body.len(), |index| index + 1)]
}

/// The items of a body that can come last.
pub fn trailing<'a>(body: &'a [Item], nullable: &[bool]) -> &'a [Item] {
    &body[body
        .iter()
        .rposition(|item| !item.is_nullable(nullable))
        .unwrap_or(0)..]
}

/// The last call or terminal of a body, if it has one.
pub fn last_symbol(body: &[Item]) -> &[Item] {
    let is_symbol = |item: &Item| matches!(item, Item::Call(_) | Item::Terminal(..));
    (body.iter().rposition(is_symbol)).map_or(&[], |last| &body[last..=last])
}

/// An edge from each head to the nonterminals among the items that `part` picks from its bodies.
pub fn call_graph(grammar: &Grammar, part: impl Fn(&[Item]) -> &[Item]) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in &grammar.rules {
        for item in part(&rule.body) {
            if let Item::Call(call) = item {
                successors[rule.head.nonterminal.index()].push(call.nonterminal.index());
            }
        }
    }
    successors
}

/// The components of the left-corner relation: its cyclic nodes are the left-recursive ones.
pub fn left_recursion(grammar: &Grammar, nullable: &[bool]) -> Components {
    unguarded_cycles(grammar, call_graph(grammar, |body| leading(body, nullable)))
}

/// The strongly connected components of a graph of nonterminals, leaving out the edges from a
/// guard, since a cycle through one terminates.
pub fn unguarded_cycles(grammar: &Grammar, mut successors: Vec<Vec<usize>>) -> Components {
    for (index, row) in successors.iter_mut().enumerate() {
        if grammar.is_guard(NonterminalId::new(index)) {
            row.clear();
        }
    }
    graph::components(&successors)
}

/// As [`call_graph`], with an edge to the body of each `not` and `peek` too.
pub fn use_graph(grammar: &Grammar, part: &dyn Fn(&[Item]) -> &[Item]) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in &grammar.rules {
        for item in part(&rule.body) {
            let called = item.as_call().map(|call| call.nonterminal);
            if let Some(used) = called.or(grammar.predicate(item).map(|(body, _)| body)) {
                successors[rule.head.nonterminal.index()].push(used.index());
            }
        }
    }
    successors
}

/// Whether an entry or a `skip` can use each nonterminal.
pub fn reached(grammar: &Grammar) -> Vec<bool> {
    let mut roots: Vec<usize> = grammar.entries.iter().map(|entry| entry.index()).collect();
    roots.extend(grammar.skip_rules().map(NonterminalId::index));
    graph::reachable(&use_graph(grammar, &|body| body), roots)
}

/// The nonterminals that may end anywhere: the [`subquery_bodies`], and the entries of a grammar
/// that is open-ended.
pub fn subqueries(grammar: &Grammar) -> Vec<NonterminalId> {
    let mut ids = subquery_bodies(grammar);
    if grammar.is_open_ended {
        ids.extend(&grammar.entries);
        ids.sort_by_cached_key(|id| id.index());
        ids.dedup();
    }
    ids
}

/// The nonterminals that are run as queries of their own: the bodies of `not`, `peek`, `once` and `skip`.
pub fn subquery_bodies(grammar: &Grammar) -> Vec<NonterminalId> {
    let mut is_subquery = vec![false; grammar.nonterminals.len()];
    for rule in &grammar.rules {
        is_subquery[rule.head.nonterminal.index()] |= grammar.is_once(rule.head.nonterminal);
        for item in &rule.body {
            if let Some((body, _)) = grammar.predicate(item) {
                is_subquery[body.index()] = true;
            }
        }
    }
    for rule in grammar.skip_rules() {
        is_subquery[rule.index()] = true;
    }
    let ids = (0..is_subquery.len()).map(NonterminalId::new);
    ids.filter(|id| is_subquery[id.index()]).collect()
}

/// Whether one of the [`subqueries`] can use each nonterminal.
pub fn used_by_subqueries(grammar: &Grammar) -> Vec<bool> {
    let uses = use_graph(grammar, &|body| body);
    graph::reachable(
        &uses,
        subqueries(grammar)
            .iter()
            .map(|body| body.index())
            .collect(),
    )
}

/// Drops the rules that no parse of an entry can use. Ids of nonterminals stay as they are.
pub fn remove_useless(grammar: &mut Grammar) {
    let productive = productive(grammar);
    grammar.rules.retain(|rule| {
        rule.calls()
            .all(|call| productive[call.nonterminal.index()])
    });
    let reached = reached(grammar);
    grammar
        .rules
        .retain(|rule| reached[rule.head.nonterminal.index()]);
}
