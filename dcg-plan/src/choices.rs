//! A plan in, or else a grammar; out, where the engine may have to try more than one rule.

use crate::dispatch::Alphabet;
use crate::reaching::{Example, Point, Symbol, Ways};
use crate::{Block, Branch, End, Lookahead, Plan, Step, Subquery};
use dcg_grammar::analysis::Sets;
use dcg_grammar::{Grammar, Item, NonterminalId, RuleId};
use std::collections::BTreeSet;

/// One such place.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Of the source, as are the rules.
    pub nonterminal: NonterminalId,
    /// What can come next there, and leave more than one way on.
    pub next: Lookahead,
    /// The rules that those ways go through, as far as they are known.
    pub rules: Vec<RuleId>,
    /// A shortest input before it, with arguments and goals ignored.
    pub before: Example,
}

pub type Choices = Vec<Choice>;

impl Plan {
    /// The choices that are left. Where there is none, no input has two parses.
    pub fn choices(&self) -> Choices {
        let (functions, mut ways) = (&self.program.functions, Ways::default());
        let entries = self.program.entries.iter().map(|entry| &entry.0);
        for root in entries.chain(self.program.skips.iter().flatten()) {
            ways.enter(None, root.index());
        }
        let mut contested = Vec::new();
        for (index, function) in functions.iter().enumerate() {
            add_ways(
                &mut ways,
                &function.body,
                Point::start(index),
                &mut |branch, at| {
                    contested.push((function.written, branch, at));
                },
            );
        }
        let shortest = ways.shortest(functions.len());
        let choice = |(nonterminal, branch, at): (_, &Branch, _)| Choice {
            nonterminal,
            next: branch.contested.clone(),
            rules: self.rival_rules(branch),
            before: shortest.example(at),
        };
        contested.into_iter().map(choice).collect()
    }

    /// The rules of the arms that share a symbol with another.
    fn rival_rules(&self, branch: &Branch) -> Vec<RuleId> {
        let cases = branch.dispatch.cases.iter().map(|case| &case.1);
        let mut rivals = BTreeSet::new();
        for candidates in cases.chain([&branch.dispatch.otherwise]) {
            for (later, candidate) in candidates.iter().enumerate() {
                for (bit, earlier) in (0..).zip(&candidates[..later]) {
                    if candidate.excluded_by.unbounded_shr(bit) & 1 == 0 {
                        rivals.extend([earlier.arm, candidate.arm]);
                    }
                }
            }
        }
        let mut rules = BTreeSet::new();
        for arm in rivals.into_iter().map(|arm| &branch.arms[arm]) {
            rules.extend(&arm.rules);
            // A turn of left recursion calls a function that holds the rest of its rules.
            if let ([], [call, ..]) = (&arm.rules[..], &arm.block.calls()[..]) {
                let callee = &self.program.functions[call.function.index()];
                rules.extend(completed_rules(&callee.body));
            }
        }
        rules.into_iter().collect()
    }
}

/// The last rule that each way through a block completes.
fn completed_rules(block: &Block) -> Vec<RuleId> {
    let mut rules = Vec::new();
    block.each(&mut |block| {
        let completed = match &block.end {
            End::Return(completed, _) => &completed[..],
            End::Jump(call) => &call.completed[..],
            _ => &[],
        };
        let last = completed.iter().rfind(|each| each.is_rule());
        rules.extend(last.map(|last| last.rule));
    });
    rules
}

/// Adds the ways through a block, and tells of each contested branch on them.
fn add_ways<'p>(
    ways: &mut Ways,
    block: &'p Block,
    mut at: Point,
    contested: &mut dyn FnMut(&'p Branch, Point),
) {
    for step in &block.steps {
        match step {
            Step::Scan(terminal, _) => at = ways.read(at, Symbol::Terminal(*terminal)),
            Step::Call(call) if matches!(call.subquery, Some(Subquery::Look { .. })) => {
                ways.enter(Some(at), call.function.index());
            }
            Step::Call(call) => at = ways.read(at, Symbol::Call(call.function.index())),
            _ => {}
        }
    }
    match &block.end {
        End::Return(..) => ways.finish(at),
        End::Jump(call) => {
            let end = ways.read(at, Symbol::Call(call.function.index()));
            ways.finish(end);
        }
        End::Branch(branch) => {
            if !branch.contested.is_empty() {
                contested(branch, at);
            }
            for arm in &branch.arms {
                add_ways(ways, &arm.block, at, contested);
            }
        }
        End::Fail => {}
    }
}

/// The choices among the rules as they stand, for a grammar that has no plan.
pub fn choices_among_rules(grammar: &Grammar) -> Choices {
    let (sets, mut ways) = (Sets::new(grammar, &[]), Ways::default());
    let alphabet = Alphabet::new(grammar, &sets.after);
    let skips = grammar.skip_sets.iter().flat_map(|set| &set.rules);
    for root in grammar.entries.iter().chain(skips) {
        ways.enter(None, root.index());
    }
    let mut by_head = vec![Vec::new(); grammar.nonterminals.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        let head = rule.head.nonterminal;
        by_head[head.index()].push((RuleId::new(index), sets.before(&mut rule.body.iter(), head)));
        let mut at = Point::start(head.index());
        for item in &rule.body {
            match item {
                Item::Terminal(terminal, _) => at = ways.read(at, Symbol::Terminal(*terminal)),
                Item::Call(call) => at = ways.read(at, Symbol::Call(call.nonterminal.index())),
                _ if let Some((body, _)) = grammar.predicate(item) => {
                    ways.enter(Some(at), body.index());
                }
                _ => {}
            }
        }
        ways.finish(at);
    }
    let (shortest, mut choices) = (ways.shortest(by_head.len()), Choices::new());
    for (index, rules) in by_head.iter().enumerate() {
        let next = alphabet.contested(&Vec::from_iter(rules.iter().map(|rule| &rule.1)));
        if !next.is_empty() {
            let rivals = rules
                .iter()
                .filter(|rule| !rule.1.overlap(&next).is_empty());
            choices.push(Choice {
                nonterminal: NonterminalId::new(index),
                rules: rivals.map(|rule| rule.0).collect(),
                before: shortest.example(Point::start(index)),
                next,
            });
        }
    }
    choices
}
