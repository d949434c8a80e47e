//! The test for offline-parsability, which the paper leaves out.
//!
//! In: the rules as written, without the useless ones. A rule *steps* to one of its calls where all
//! its other items can be empty. The grammar is offline-parsable where no steps form a cycle. Out:
//! an error for each set of cycles, unless `bounded_cycles` is allowed and they are proved finite.

use super::{MOST_ERRORS, some_of, symbol};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Grammar, Item, NonterminalId, NonterminalKind, Rule, RuleId, Terminal, TerminalId,
};
use crate::source::Sources;
use crate::syntax::{Dialect, Program};
use crate::{bounded, graph, shape, skeleton};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// How many rules of a cycle, or of an empty derivation, a message shows.
const MOST_SHOWN: usize = 8;
/// How many sets of cycles are put to the proof one by one, after the proof of all has failed.
const MOST_PROOFS: usize = 8;

#[derive(Clone, Copy)]
struct Step {
    rule: RuleId,
    from: NonterminalId,
    to: NonterminalId,
}

/// `Ok` with the bound on cycles, where there are any.
pub(crate) fn check(
    grammar: &Grammar,
    program: &Program,
    sources: &Sources,
) -> Result<Option<u32>, Vec<Diagnostic>> {
    let knots = knots(grammar);
    if knots.is_empty() {
        return Ok(None);
    }
    let bound = bounded::prove(grammar);
    let is_allowed = program.allow.bounded_cycles;
    if is_allowed && bound.is_some() {
        return Ok(bound);
    }
    let mut faulty: Vec<&Vec<Step>> = knots.iter().collect();
    if is_allowed && (2..=MOST_PROOFS).contains(&knots.len()) {
        faulty.retain(|knot| bounded::prove(&with_only(knot, &knots, grammar)).is_none());
        if faulty.is_empty() {
            faulty.extend(&knots);
        }
    }
    let report = Report {
        grammar,
        program,
        sources,
        empty: skeleton::empty_witnesses(grammar),
    };
    let errors = faulty.into_iter().take(MOST_ERRORS).map(|knot| {
        let error = report.error(&shortest_cycle(knot, grammar));
        match bound {
            Some(_) => error.help("the arguments stop every cycle here, so `#![allow(bounded_cycles)]` admits this grammar"),
            None if is_allowed => error.note("`bounded_cycles` is allowed, but unification could not prove that this cycle ends"),
            None => error,
        }
    });
    Err(errors.collect())
}

/// The steps within each strongly connected set of nonterminals that has any, in rule order.
fn knots(grammar: &Grammar) -> Vec<Vec<Step>> {
    let nullable = skeleton::nullable(grammar);
    let components = graph::components(&skeleton::call_graph(grammar, |body| {
        shape::covering(body, &nullable)
    }));
    let mut knots = vec![Vec::new(); components.members.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (from, component) = (
            rule.head.nonterminal,
            components.of[rule.head.nonterminal.index()],
        );
        if components.cyclic[from.index()] {
            let calls = shape::covering(&rule.body, &nullable)
                .iter()
                .filter_map(Item::as_call);
            let within = calls.filter(|call| components.of[call.nonterminal.index()] == component);
            knots[component].extend(within.map(|call| Step {
                rule: RuleId::new(index),
                from,
                to: call.nonterminal,
            }));
        }
    }
    knots.retain(|knot| !knot.is_empty());
    knots.sort_by_key(|knot| knot[0].rule);
    knots
}

/// The grammar in which the rules of all other knots consume input.
fn with_only(kept: &[Step], knots: &[Vec<Step>], grammar: &Grammar) -> Grammar {
    let mut grammar = grammar.clone();
    let terminal = TerminalId::new(grammar.terminals.len());
    grammar.terminals.push(Terminal::Any);
    for step in knots
        .iter()
        .filter(|knot| knot[0].rule != kept[0].rule)
        .flatten()
    {
        grammar.rules[step.rule.index()]
            .body
            .push(Item::Terminal(terminal, None));
    }
    grammar
}

/// A repetition of something empty, or else the shortest cycle through the knot's first rule.
fn shortest_cycle(knot: &[Step], grammar: &Grammar) -> Vec<Step> {
    let repeats = |step: &&Step| {
        step.from == step.to && grammar.nonterminal(step.from).kind == NonterminalKind::Repetition
    };
    let first = *knot.iter().find(repeats).unwrap_or(&knot[0]);
    let mut into: FxHashMap<NonterminalId, Vec<Step>> = FxHashMap::default();
    knot.iter()
        .for_each(|step| into.entry(step.to).or_default().push(*step));
    // Searching backwards leaves each nonterminal with its step towards the start.
    let mut onward = FxHashMap::from_iter([(first.from, first)]);
    let mut pending = VecDeque::from([first.from]);
    while let Some(nonterminal) = pending.pop_front() {
        for &step in &into[&nonterminal] {
            onward.entry(step.from).or_insert_with(|| {
                pending.push_back(step.from);
                step
            });
        }
    }
    std::iter::successors(Some(first), |step| {
        (step.to != first.from).then(|| onward[&step.to])
    })
    .collect()
}

struct Report<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    sources: &'a Sources,
    empty: Vec<Option<RuleId>>,
}

impl Report<'_> {
    fn rule(&self, id: RuleId) -> &Rule {
        &self.grammar.rules[id.index()]
    }

    fn kind(&self, nonterminal: NonterminalId) -> NonterminalKind {
        self.grammar.nonterminal(nonterminal).kind
    }

    fn is_named(&self, nonterminal: NonterminalId) -> bool {
        matches!(
            self.kind(nonterminal),
            NonterminalKind::Written | NonterminalKind::Clause
        )
    }

    /// A rule in the user's own words.
    fn quote(&self, rule: RuleId) -> String {
        let span = self.rule(rule).origin.span;
        match self.program.dialect(span) {
            Dialect::Rust => format!("`{}`", self.sources.quote(span)),
            Dialect::Prolog => format!(
                "`{}` ({})",
                self.sources.quote(span),
                self.sources.place(span)
            ),
        }
    }

    fn error(&self, cycle: &[Step]) -> Diagnostic {
        let named: Vec<Step> = cycle
            .iter()
            .copied()
            .filter(|step| self.is_named(step.from))
            .collect();
        let first = *named.first().unwrap_or(&cycle[0]);
        let span = self.rule(first.rule).origin.span;
        let empty_items = self.empty_items(cycle);
        let mut error = if named.is_empty() {
            let construct = self.sources.quote(span);
            Diagnostic::error(
                span,
                format!(
                    "this grammar is not offline-parsable: `{construct}` repeats something that can be empty"
                ),
            )
        } else {
            let name = symbol(self.grammar, first.from);
            let mut path: Vec<String> = named
                .iter()
                .take(MOST_SHOWN)
                .map(|step| symbol(self.grammar, step.from))
                .collect();
            path.extend((named.len() > MOST_SHOWN).then(|| "…".to_owned()));
            let rules: String = named
                .iter()
                .take(MOST_SHOWN)
                .map(|step| format!("\n    {}", self.quote(step.rule)))
                .collect();
            Diagnostic::error(
                span,
                format!("this grammar is not offline-parsable: {name} can rewrite to just itself"),
            )
            .note(format!(
                "the cycle is {} → {name}, through{rules}",
                path.join(" → ")
            ))
        };
        error.notes.extend(
            empty_items
                .iter()
                .take(MOST_SHOWN)
                .map(|&item| self.why_empty(item)),
        );
        let help = match self.kind(first.from) {
            NonterminalKind::Repetition => {
                "make the item match at least one terminal: the repetition already allows for none"
            }
            NonterminalKind::Clause => {
                "a plain clause matches no input, so it cannot recurse: write a Rust closure, or list the cases as facts"
            }
            _ if empty_items.is_empty() => {
                "make a rule of the cycle match a terminal, or give the inner nonterminal a name of its own"
            }
            _ => {
                "make a rule of the cycle match a terminal, or call a version of the empty item that cannot be empty"
            }
        };
        error
            .note("with the arguments dropped, some input would have endlessly many parses")
            .help(help)
    }

    /// What stands beside the cycle in its rules.
    fn empty_items(&self, cycle: &[Step]) -> Vec<NonterminalId> {
        let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
        for step in cycle {
            let mut calls: Vec<NonterminalId> = self
                .rule(step.rule)
                .calls()
                .map(|call| call.nonterminal)
                .collect();
            calls
                .iter()
                .position(|&callee| callee == step.to)
                .map(|index| calls.remove(index));
            items.extend(calls.into_iter().filter(|&callee| seen.insert(callee)));
        }
        items
    }

    fn why_empty(&self, item: NonterminalId) -> String {
        let (mut found, mut rules, mut next) = (vec![item], Vec::new(), 0);
        while let Some(&nonterminal) = found.get(next)
            && rules.len() < MOST_SHOWN
        {
            next += 1;
            let Some(witness) = self.empty[nonterminal.index()] else {
                continue;
            };
            rules.extend(self.is_named(nonterminal).then(|| self.quote(witness)));
            for call in self.rule(witness).calls().take(MOST_SHOWN) {
                found.extend(Some(call.nonterminal).filter(|callee| !found.contains(callee)));
            }
        }
        let name = match self.empty[item.index()] {
            Some(witness) if !self.is_named(item) => self.quote(witness),
            _ => symbol(self.grammar, item),
        };
        match (self.kind(item), &rules[..]) {
            (NonterminalKind::Clause, _) => {
                format!("{name} is a plain clause, which matches no input")
            }
            (_, []) => format!("{name} can be empty"),
            _ => format!(
                "{name} can be empty, through {}",
                some_of(&rules, MOST_SHOWN)
            ),
        }
    }
}
