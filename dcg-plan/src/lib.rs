//! The plan of the backtracking engine: from a checked grammar to the functions to generate.
//!
//! | Pass | What holds after it |
//! |---|---|
//! | `hidden_recursion` | No item that may or may not be empty stands before a left-recursive call |
//! | `left_corner` | Left recursion is gone, into `g`, `t`, `d` and `d_tc` |
//! | `lookahead` | What can start and follow each nonterminal is known |
//! | `merge` | Each nonterminal is a tree of steps, with unification specialised (`path`) and branches on the next symbol (`dispatch`) |
//! | `order` | Each branch says whether it tries its arms in the specified order of parses |
//!
//! Every pass keeps the number of parses, and each derived rule knows the written rule that it
//! completes.

mod choices;
mod dispatch;
mod first_follow;
mod hidden_recursion;
mod left_corner;
mod merge;
mod order;
mod paper;
mod path;
mod program;
mod signatures;
mod traced;

pub use choices::{Choices, choices_among_rules};
pub use dispatch::{END, ranges};
pub use first_follow::Lookahead;
pub use program::{
    Arm, Block, Branch, Candidate, Completion, End, Function, FunctionId, Invoke, Plan, Register,
    Step, Symbols,
};

use dcg_grammar::graph;
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{Grammar, Item, Rule, Term};
use first_follow::Sets;
use std::collections::btree_map::{BTreeMap, Entry};
use traced::Traced;

/// Past these sizes, generated code takes too long to compile.
const MOST_RULES: usize = 1500;
const MOST_ITEMS: usize = 10_000;
const MOST_STEPS: usize = 4000;
/// The longest chain of calls in which no function is metered.
const MOST_UNMETERED: usize = 3;

/// The plan of a grammar, or `None` where it is left to the memoising engine.
pub fn plan(source: &Grammar) -> Option<Plan> {
    plan_with(source, None)
}

/// As [`plan`]. Where the grammar's DCG″ is given, the entries run that.
pub fn plan_with(source: &Grammar, paper: Option<&PaperProgram>) -> Option<Plan> {
    if source.rules.len() > MOST_RULES || source.terminals.len() > MOST_STEPS {
        return None;
    }
    let has_gap = |rule: &Rule| rule.body.iter().any(|item| matches!(item, Item::Gap(..)));
    if !dcg_grammar::skeleton::subqueries(source).is_empty()
        || source.glued_terminals > 0
        || source.rules.iter().any(has_gap)
    {
        return None;
    }
    let mut traced = match paper {
        Some(program) => paper::subquery_rules(source, program),
        None => Traced::new(source),
    };
    traced.fits()?;
    let inputs = signatures::entry_inputs(source);
    traced.add_answers(&inputs);
    let mut traced = left_corner::transform(&hidden_recursion::expose(traced)?)?;
    if let Some(program) = paper {
        paper::add_rules(&mut traced, program);
        traced.fits()?;
    }
    let sets = Sets::new(&traced.grammar, &Sets::of_operands(source));
    let alphabet = dispatch::Alphabet::new(&traced.grammar);
    let mut merger = merge::Merger::new(&traced, &sets, &alphabet);

    let entries = (traced.grammar.entries.iter().zip(inputs)).map(|(&entry, inputs)| {
        let is_input = (0..=inputs.len()).map(|index| index < inputs.len());
        (
            merger.context.signatures.find(entry, is_input.collect()).0,
            inputs,
        )
    });
    let entries: Vec<(FunctionId, Vec<usize>)> = entries.collect();
    let mut functions = BTreeMap::new();
    let mut wanted: Vec<FunctionId> = entries.iter().map(|entry| entry.0).collect();
    while let Some(id) = wanted.pop() {
        if let Entry::Vacant(place) = functions.entry(id) {
            wanted.extend(place.insert(merger.function(id).ok()?).body.callees());
        }
    }
    meter(&mut functions);
    order::mark(&mut functions, &traced, source.nonterminals.len());
    Some(Plan {
        functions,
        entries,
        after: sets.after.iter().map(|set| alphabet.symbols(set)).collect(),
        shares: source.rules.iter().any(shares),
        grammar: paper::without_marks(traced.grammar, traced.marker),
        written: traced.written,
    })
}

/// Terms stay trees while each variable links at most one place in the head to one in the body.
fn shares(rule: &Rule) -> bool {
    let repeats = |terms: &mut dyn Iterator<Item = &Term>| {
        let mut counts = vec![0; rule.variables.len()];
        terms.for_each(|term| term.each_variable(&mut |variable| counts[variable.index()] += 1));
        counts.into_iter().any(|count: usize| count > 1)
    };
    // A goal's output is a term of its own, and a span is a number.
    let matched =
        (rule.body.iter()).filter(|item| matches!(item, Item::Call(_) | Item::Terminal(..)));
    repeats(&mut rule.head.arguments.iter()) || repeats(&mut matched.flat_map(Item::terms))
}

fn meter(functions: &mut BTreeMap<FunctionId, Function>) {
    let count = functions.keys().last().map_or(0, |last| last.index() + 1);
    let mut callees = vec![Vec::new(); count];
    for (id, function) in functions.iter() {
        callees[id.index()] = (function.body.callees().iter().map(|id| id.index())).collect();
    }
    // In postorder, a callee that has no height yet closes a cycle.
    let mut heights: Vec<Option<usize>> = vec![None; count];
    let mut is_metered = vec![false; count];
    for index in graph::postorder(&callees) {
        let mut height = 1;
        for &callee in &callees[index] {
            is_metered[callee] |= heights[callee].is_none();
            height = height.max(1 + heights[callee].unwrap_or(0));
        }
        is_metered[index] |= height > MOST_UNMETERED;
        heights[index] = Some(if is_metered[index] { 0 } else { height });
    }
    for (id, function) in functions {
        function.is_metered = is_metered[id.index()];
    }
}
