//! The plan of the backtracking engine: from a checked grammar to the functions that the macro
//! generates, or that the runtime interprets.
//!
//! | Pass | What holds after it |
//! |---|---|
//! | `open_ends` | A subquery ends only with nonterminals of its own |
//! | `hidden_recursion` | No item that may or may not be empty stands before a left-recursive call |
//! | `left_corner` | Left recursion is gone, into `g`, `t`, `d` and `d_tc` |
//! | `first_follow` | The FIRST and FOLLOW sets are known |
//! | `merge` | Each nonterminal is a tree of steps, with unification specialised (`path`), and branches on the next symbol (`dispatch`) or on more (`probe`) |
//! | `order` | Each branch says whether it tries its arms in the specified order of parses |
//! | `loops` | Right recursion that builds a list is a loop |
//! | `runs` | A loop over single characters passes over them in one step |
//!
//! Every pass keeps the number of parses, and each derived rule knows the written rule that it
//! completes.

mod choices;
mod dispatch;
mod hidden_recursion;
mod left_corner;
mod liveness;
mod loops;
mod merge;
mod moved;
mod open_ends;
mod order;
mod paper;
mod path;
mod probe;
mod program;
mod runs;
mod signatures;
mod traced;

pub use choices::{Choices, choices_among_rules};
pub use dcg_grammar::analysis::Lookahead;
pub use dispatch::{END, contains, ranges};
pub use program::*;

use dcg_grammar::analysis::Sets;
use dcg_grammar::modes::{self, Role, Roles};
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::vectors::PushAll;
use dcg_grammar::{Grammar, Item, Measure, NonterminalKind, Rule, RuleTerm, graph, shape};
use merge::Merger;
use traced::Traced;

/// The longest chain of calls in which no function is metered.
const MOST_UNMETERED_DEPTH: usize = 7;
/// The most calls that a function and its unmetered callees may hold, and not be metered.
const MOST_UNMETERED_CALLS: usize = 32;

/// How large a plan may grow.
#[derive(Clone, Copy)]
pub struct Sizes {
    rules: usize,
    items: usize,
    steps: usize,
    /// The term nodes that planning may visit.
    effort: usize,
}

impl Sizes {
    /// Past these, generated code takes too long to compile.
    pub const GENERATED: Self = Self {
        rules: 1500,
        items: 10_000,
        steps: 4000,
        effort: 4_000_000,
    };
    /// Past these, planning takes more than some seconds.
    pub const INTERPRETED: Self = Self {
        rules: 300_000,
        items: 1_000_000,
        steps: 1_000_000,
        effort: 100_000_000,
    };
}

/// The plan of a grammar, or `None` where it has none of these sizes. Where the grammar's DCG″ is
/// given, the entries run that.
pub fn plan(source: &Grammar, paper: Option<&PaperProgram>, sizes: Sizes) -> Option<Plan> {
    if source.rules.len() > sizes.rules || source.terminals.len() > sizes.steps {
        return None;
    }
    if source.layout_rule().is_some() {
        return None;
    }
    // Only the chart can look at what the arguments of a guard are. Offsets need no looking at.
    let measures = |nonterminal: &dcg_grammar::Nonterminal| matches!(nonterminal.kind, NonterminalKind::Guard(measure) if measure != Measure::Progress);
    if source
        .rules
        .iter()
        .any(|rule| measures(source.nonterminal(rule.head.nonterminal)))
    {
        return None;
    }
    let mut traced = match paper {
        Some(program) => paper::subquery_rules(source, program, sizes),
        None => Traced::new(source, sizes),
    };
    traced.fits()?;
    let inputs = modes::entry_inputs(source);
    traced.add_answers(&inputs);
    let traced = open_ends::separate(traced)?;
    let underived = traced.written.len();
    let operands = if paper.is_some() {
        Vec::new()
    } else {
        Sets::of_operands(&traced.grammar)
    };
    let mut traced = left_corner::transform(&hidden_recursion::expose(traced)?)?;
    if let Some(program) = paper {
        paper::add_rules(&mut traced, program);
        traced.fits()?;
    }
    let sets = Sets::new(&traced.grammar, &operands);
    let alphabet = dispatch::Alphabet::new(&traced.grammar, &sets.after);
    let mut merger = Merger::new(&traced, &sets, &alphabet);

    let (signatures, mut entries, mut skips) =
        (&mut merger.context.signatures, Vec::new(), Vec::new());
    for (&entry, inputs) in traced.grammar.entries.iter().zip(inputs) {
        let mut is_input = vec![true; inputs.len()];
        is_input.push(false);
        entries.push((signatures.find(entry, is_input).0, inputs));
    }
    for set in &source.skip_sets {
        let function = |&rule| signatures.find(rule, Vec::new()).0;
        skips.push(set.rules.iter().map(function).collect::<Vec<_>>());
    }
    let mut wanted = skips.concat();
    wanted.push_mapped(entries.iter(), |entry| entry.0);
    let mut functions: Vec<Function> = Vec::new();
    while let Some(id) = wanted.pop() {
        while functions.len() < merger.context.signatures.all.len() {
            functions.push(Function::default());
        }
        if !functions[id.index()].is_called {
            let function = merger.function(id).ok()?;
            wanted.push_mapped(function.body.all_calls().iter(), |call| call.function);
            functions[id.index()] = function;
        }
    }
    refine(&mut functions, source, &traced, &merger, underived);
    let ends_span = |item: &Item| matches!(item, Item::SpanEnd(_) | Item::Gap(..));
    Some(Plan {
        functions,
        entries,
        skips,
        after: alphabet.after,
        shares: source.rules.iter().any(shares),
        needs_last_end: source.is_open_ended
            || source
                .rules
                .iter()
                .any(|rule| rule.body.iter().any(ends_span)),
        grammar: paper::without_marks(traced.grammar, traced.marker),
        written: traced.written,
    })
}

/// The passes over finished functions. Nonterminals from `underived` on are parts of others.
fn refine(
    functions: &mut [Function],
    source: &Grammar,
    traced: &Traced,
    merger: &Merger<'_>,
    underived: usize,
) {
    let (roles, mut is_derived, mut is_whole, mut periodic) =
        (Roles::new(source), Vec::new(), Vec::new(), Vec::new());
    let zero_width = shape::zero_width(source);
    for function in functions.iter_mut() {
        let (id, is_union) = (function.nonterminal, !function.members.is_empty());
        let written = traced.written[id.index()];
        let free_arguments = match source.nonterminals.get(written.index()) {
            Some(_) => {
                let roles = roles.of(written);
                roles
                    .iter()
                    .position(|&role| role != Role::Free)
                    .unwrap_or(roles.len())
            }
            None => 0,
        };
        let nonterminal = source.nonterminals.get(written.index());
        // What reads nothing may have been moved past a left corner, where the chart would not allow it.
        function.is_context_free = written == id
            && zero_width.get(id.index()) == Some(&false)
            && !is_union
            && function.parameters.is_empty()
            && nonterminal.is_some_and(|own| free_arguments == own.arity);
        periodic.push(
            nonterminal
                .filter(|own| free_arguments == own.arity)
                .map(|_| written),
        );
        is_derived.push(is_union || id.index() >= underived);
        is_whole.push(!is_union && merger.is_whole(id));
    }
    order::mark(functions, &is_derived, &is_whole);
    loops::make(functions, &is_whole, &periodic);
    runs::add(functions, &traced.grammar);
    meter(functions);
}

/// Terms stay trees while each variable links at most one place in the head to one in the body.
fn shares(rule: &Rule) -> bool {
    let repeats = |terms: &[RuleTerm], is_seen: &mut [bool]| {
        let mut repeats = false;
        for term in terms {
            term.each_variable(&mut |at| {
                repeats |= std::mem::replace(&mut is_seen[at.index()], true)
            });
        }
        repeats
    };
    let mut in_body = vec![false; rule.variables.len()];
    // A goal's output is a term of its own, and a span is a number.
    repeats(&rule.head.arguments, &mut in_body.clone())
        || rule.body.iter().any(|item| {
            matches!(item, Item::Call(_) | Item::Terminal(..))
                && repeats(item.terms(), &mut in_body)
        })
}

fn meter(functions: &mut [Function]) {
    let mut callees = vec![Vec::new(); functions.len()];
    for (function, callees) in functions.iter().zip(&mut callees) {
        callees.push_mapped(function.body.all_calls().iter(), |call| {
            call.function.index()
        });
    }
    // In postorder, a callee that has no height yet closes a cycle.
    let mut heights: Vec<Option<usize>> = vec![None; functions.len()];
    let mut calls = vec![0; functions.len()];
    for index in graph::postorder(&callees) {
        let mut height = 1;
        for &callee in &callees[index] {
            functions[callee].is_metered |= heights[callee].is_none();
            height = height.max(1 + heights[callee].unwrap_or(0));
            calls[index] += 1 + if functions[callee].is_metered {
                0
            } else {
                calls[callee]
            };
        }
        functions[index].is_metered |=
            height > MOST_UNMETERED_DEPTH || calls[index] > MOST_UNMETERED_CALLS;
        heights[index] = Some(if functions[index].is_metered {
            0
        } else {
            height
        });
    }
}
