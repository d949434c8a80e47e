//! `#![transform(paper)]`: DCG″ as a program for the backtracking engine.
//!
//! In: a checked grammar. Out: its DCG″, in which a mark stands wherever a rule of the grammar has
//! been matched. The marks go through the transformation as goals do, so that
//! `np(np(N,C)) --> n(N), comp(C)` with an empty `comp` becomes
//!
//! ```text
//! d(n(N),np(np(N,nil))) --> mark of `comp(nil) --> []`, mark of the rule of `np`.
//! ```
//!
//! A run thus meets them in the postorder of the original derivation, which gives the tree.

use super::{
    add_goal, bound_recursion, eliminate_empty_productions, eliminate_left_recursion, encode,
    first_solid, long_bodies,
};
use dcg_grammar::paper::{self, PaperProgram};
use dcg_grammar::{Comparison, GoalId, GoalKind, Grammar, Item, Rule, RuleId, RuleTerm};

/// The engines run `source` beside the program, so it gains the program's names and goals. Its long
/// bodies are split too, so that each rule of the program is an instance of one of its own.
pub(crate) fn program(source: &mut Grammar) -> PaperProgram {
    long_bodies::split(source);
    let mut marked = source.clone();
    let marker = add_goal(&mut marked, GoalKind::Dif, "mark");
    for (index, rule) in marked.rules.iter_mut().enumerate() {
        rule.body.push(paper::mark(marker, RuleId::new(index), 0));
    }

    let mut without_empty = eliminate_empty_productions(&marked).grammar;
    for index in 0..without_empty.rules.len() {
        if let Some(corner) = first_solid(&without_empty, &without_empty.rules[index]) {
            note_delay(&mut without_empty.rules[index], corner, marker, source);
        }
    }
    let mut grammar = eliminate_left_recursion(encode(without_empty));
    if grammar.cycle_bound.is_some() {
        bound_by_arithmetic(&mut grammar);
    }

    // The transformation renames these and adds arguments, but lookahead calls them as they were.
    grammar.nonterminals[..source.nonterminals.len()].clone_from_slice(&source.nonterminals);
    source.names = grammar.names.clone();
    source.goals = grammar.goals.clone();
    PaperProgram { grammar, marker }
}

/// `d` runs the empty items that stood before the left corner after it. The rule's own mark, which
/// is its last item, is told how many calls of the source those are.
fn note_delay(rule: &mut Rule, corner: usize, marker: GoalId, source: &Grammar) {
    let own = rule
        .body
        .last()
        .and_then(|last| paper::marked(marker, last));
    let (Some((own, _)), Item::Call(_)) = (own, &rule.body[corner]) else {
        return;
    };
    let mut delayed = 0;
    for item in &rule.body[..corner] {
        if let Some((inner, _)) = paper::marked(marker, item) {
            delayed = delayed + 1 - source.rules[inner.index()].calls().count();
        } else if item.as_call().is_some() {
            delayed += 1;
        }
    }
    rule.body.pop();
    rule.body.push(paper::mark(marker, own, delayed as u32));
}

fn bound_by_arithmetic(grammar: &mut Grammar) {
    let is_positive = add_goal(
        grammar,
        GoalKind::Compare(Comparison::Greater),
        "levels > 0",
    );
    let decrement = add_goal(grammar, GoalKind::Is, "levels - 1");
    let minus = grammar.names.intern("-");
    bound_recursion(grammar, &|levels, left| {
        let fewer = RuleTerm::Compound(minus, vec![levels.clone(), RuleTerm::Int(1)]);
        vec![
            Item::Goal(is_positive, vec![levels, RuleTerm::Int(0)]),
            Item::Goal(decrement, vec![fewer, left]),
        ]
    });
}
