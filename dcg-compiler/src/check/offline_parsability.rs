//! The test for offline-parsability, which the paper leaves out.
//!
//! In: the rules as written, without the useless ones. A rule *steps* to one of its calls where all
//! its other items can be empty. The grammar is offline-parsable where no steps form a cycle. Out:
//! an error for each set of cycles, unless `bounded_cycles` is allowed and they are proved finite.

use super::MOST_ERRORS;
use super::cycle_report::Report;
use crate::diagnostic::Diagnostic;
use crate::lower::Lowered;
use crate::source::Sources;
use crate::syntax::Program;
use crate::{bounded, shape, skeleton};
use dcg_grammar::{Grammar, Item, NonterminalId, NonterminalKind, RuleId, Terminal, TerminalId};
use std::collections::HashMap;
use std::collections::VecDeque;

/// How many sets of cycles are put to the proof one by one, after the proof of all has failed.
const MOST_PROOFS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct UnitEdge {
    pub rule: RuleId,
    pub from: NonterminalId,
    pub to: NonterminalId,
}

/// `Ok` with the bound on cycles, where there are any.
pub(crate) fn check(
    grammar: &Grammar,
    lowered: &Lowered,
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
    let mut faulty: Vec<&Vec<UnitEdge>> = knots.iter().collect();
    if is_allowed && (2..=MOST_PROOFS).contains(&knots.len()) {
        faulty.retain(|knot| bounded::prove(&with_only(knot, &knots, grammar)).is_none());
        if faulty.is_empty() {
            faulty.extend(&knots);
        }
    }
    let report = Report {
        grammar,
        lowered,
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
    Err(errors.collect::<Vec<_>>())
}

/// The steps within each strongly connected set of nonterminals that has any, in rule order.
fn knots(grammar: &Grammar) -> Vec<Vec<UnitEdge>> {
    let nullable = skeleton::nullable(grammar);
    let components = skeleton::unguarded_cycles(
        grammar,
        skeleton::call_graph(grammar, |body| shape::covering(body, &nullable)),
    );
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
            knots[component].extend(within.map(|call| UnitEdge {
                rule: RuleId::new(index),
                from,
                to: call.nonterminal,
            }));
        }
    }
    knots.retain(|knot| !knot.is_empty());
    knots.sort_by_cached_key(|knot| knot[0].rule.index());
    knots
}

/// The grammar in which the rules of all other knots consume input.
fn with_only(kept: &[UnitEdge], knots: &[Vec<UnitEdge>], grammar: &Grammar) -> Grammar {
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
fn shortest_cycle(knot: &[UnitEdge], grammar: &Grammar) -> Vec<UnitEdge> {
    let repeats = |step: &&UnitEdge| {
        step.from == step.to && grammar.nonterminal(step.from).kind == NonterminalKind::Repetition
    };
    let first = *knot.iter().find(repeats).unwrap_or(&knot[0]);
    let mut into: HashMap<NonterminalId, Vec<UnitEdge>> = HashMap::new();
    for step in knot {
        into.entry(step.to).or_default().push(*step);
    }
    // Searching backwards leaves each nonterminal with its step towards the start.
    let mut onward: HashMap<NonterminalId, UnitEdge> = HashMap::from_iter([(first.from, first)]);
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
