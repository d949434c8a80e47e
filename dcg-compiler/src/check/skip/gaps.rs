//! A grammar whose marks are resolved in; out, the terminals before which a set may be skipped.

use dcg_grammar::{Grammar, Item, Rule, SkipId, graph, skeleton};

pub(super) fn terminals_after_skip(grammar: &Grammar, set: SkipId) -> Vec<(&Rule, &Item)> {
    let nullable = skeleton::nullable(grammar);
    let skips_after = skips_after(grammar, set, &nullable);
    let mut roots: Vec<usize> = (grammar.entries.iter())
        .filter(|_| grammar.default_skip == Some(set))
        .map(|entry| entry.index())
        .collect();
    let (mut starts_with, mut found, mut leading) =
        (vec![Vec::new(); nullable.len()], Vec::new(), Vec::new());
    for rule in &grammar.rules {
        // At its start, a rule is in the gap that its caller is in.
        let (mut is_at_start, mut skips) = (true, false);
        for item in &rule.body {
            let called = item.as_call().map(|call| call.nonterminal);
            if let Some(used) = called.or(grammar.predicate(item).map(|(body, _)| body)) {
                roots.extend(skips.then_some(used.index()));
                starts_with[rule.head.nonterminal.index()]
                    .extend(is_at_start.then_some(used.index()));
            }
            match item {
                Item::Terminal(..) if skips => found.push((rule, item)),
                Item::Terminal(..) if is_at_start => leading.push((rule, item)),
                _ => {}
            }
            if !item.is_nullable(&nullable) {
                (is_at_start, skips) = (false, false);
            }
            skips |= called.is_some_and(|called| skips_after[called.index()])
                || matches!(item, Item::Terminal(id, _) if grammar.skips_after(*id) == Some(set));
        }
    }
    let skips_before = graph::reachable(&starts_with, roots);
    leading.retain(|(rule, _)| skips_before[rule.head.nonterminal.index()]);
    found.append(&mut leading);
    found
}

/// Whether the set may be skipped after a match of each nonterminal that is not empty.
fn skips_after(grammar: &Grammar, set: SkipId, nullable: &[bool]) -> Vec<bool> {
    let (mut roots, mut ends) = (Vec::new(), vec![Vec::new(); nullable.len()]);
    for rule in &grammar.rules {
        let head = rule.head.nonterminal.index();
        for item in rule.body.iter().rev() {
            match item {
                Item::Call(call) => ends[call.nonterminal.index()].push(head),
                Item::Terminal(id, _) if grammar.skips_after(*id) == Some(set) => roots.push(head),
                Item::Gap(skips, _) | Item::RegionEnd(skips, _) if *skips == Some(set) => {
                    roots.push(head)
                }
                _ => {}
            }
            if matches!(item, Item::Gap(..) | Item::RegionEnd(..)) || !item.is_nullable(nullable) {
                break;
            }
        }
    }
    graph::reachable(&ends, roots)
}
