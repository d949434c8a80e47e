//! The plan of the backtracking engine: from a checked grammar to the functions that the macro
//! generates, or that the runtime interprets.
//!
//! | Pass | What holds after it |
//! |---|---|
//! | `open_ends` | A subquery ends only with nonterminals of its own |
//! | `hidden_recursion` | No item that may or may not be empty stands before a left-recursive call |
//! | `left_corner` | Left recursion is gone, into `g`, `t`, `d` and `d_tc` |
//! | `greedy` | It is known what can follow the end of a repetition or an option in a first parse |
//! | `merge` | Each nonterminal is a tree of steps (`path`), which branches on the next symbol (`dispatch`) or on more (`probe`) |
//! | `blocks` | The white space of a line says whether an `indented` goes on |
//! | `loops` | A last call is a jump, and right recursion that builds a list is a loop |
//! | `runs` | A loop over single characters passes over them in one step |
//! | `metering` | Every cycle of calls counts its work |
//!
//! Every pass keeps the number of parses, and each derived rule knows the written rule that it
//! completes. Every choice is planned on what decides a parse alone.

mod blocks;
#[cfg(feature = "choices")]
mod choices;
mod codec;
mod dispatch;
mod greedy;
mod hidden_recursion;
mod left_corner;
mod liveness;
mod loops;
mod merge;
mod metering;
mod moved;
mod no_plan;
mod open_ends;
mod paper;
mod path;
mod probe;
mod program;
#[cfg(feature = "choices")]
mod reaching;
mod runs;
mod signatures;
mod traced;

#[cfg(feature = "choices")]
pub use choices::{Choice, Choices, choices_among_rules};
pub use dcg_grammar::analysis::Lookahead;
pub use dispatch::{END, contains, ranges};
pub use liveness::Live;
pub use no_plan::{NoPlan, Sizes};
pub use program::*;
#[cfg(feature = "choices")]
pub use reaching::Example;

use dcg_grammar::analysis::Sets;
use dcg_grammar::modes::{self, Deciding, Roles};
use dcg_grammar::paper::PaperProgram;
use dcg_grammar::{Grammar, Item, Measure, NonterminalKind, Rule, RuleTerm};
use merge::{Analysis, Merger};
use traced::{Mode, Traced};

/// The plan of a grammar, if it has one of these sizes. Where the grammar's DCG″ is given, the
/// entries run that.
pub fn plan(source: &Grammar, paper: Option<&PaperProgram>, sizes: Sizes) -> Result<Plan, NoPlan> {
    if source.rules.len() > sizes.rules {
        return Err(NoPlan::TooMany(sizes.rules, "rules"));
    } else if source.terminals.len() > sizes.steps {
        return Err(NoPlan::TooMany(sizes.steps, "steps"));
    }
    // Only the chart can look at what the arguments of a guard are. Offsets need no looking at.
    let measures = |rule: &Rule| matches!(source.nonterminal(rule.head.nonterminal).kind, NonterminalKind::Guard(measure) if measure != Measure::Progress);
    if source.rules.iter().any(measures) {
        return Err(NoPlan::RecursionWithoutInput);
    }
    let inputs = modes::entry_inputs(source);
    let mut traced = match paper {
        Some(program) => paper::subquery_rules(source, program, sizes),
        None => Traced::new(source, Deciding::new(source, &inputs), sizes),
    };
    traced.fits()?;
    traced.add_answers(&inputs);
    let traced = open_ends::separate(traced)?;
    let operands = Sets::of_operands(&traced.grammar);
    let mut traced = left_corner::transform(&hidden_recursion::expose(traced)?)?;
    if let Some(program) = paper {
        paper::add_rules(&mut traced, source, program);
        traced.fits()?;
    }
    let sets = Sets::new(&traced.grammar, &operands);
    let alphabet = dispatch::Alphabet::new(&traced.grammar, &sets.after);
    let analysis = Analysis {
        traced: &traced,
        sets: &sets,
        alphabet: &alphabet,
        greedy: &greedy::exits(&traced, &sets, &alphabet),
    };
    let program = program(source, &analysis, &inputs, true)?;
    Ok(Plan {
        grammar: paper::without_marks(traced.grammar, traced.marker),
        program,
    })
}

/// With `tables`, recursive calls are tabled, unless the grammar turns out to have no choice.
fn program(
    source: &Grammar,
    analysis: &Analysis<'_>,
    inputs: &[Vec<usize>],
    tables: bool,
) -> Result<Program, NoPlan> {
    let (traced, mut merger) = (analysis.traced, Merger::new(analysis, tables));
    let signatures = &mut merger.context.signatures;
    let entries = (traced.grammar.entries.iter().zip(inputs))
        .map(|(&entry, inputs)| {
            let is_input = (0..=inputs.len()).map(|index| index < inputs.len());
            (
                signatures.function(entry, is_input.collect()),
                inputs.clone(),
            )
        })
        .collect();
    let skips = (source.skip_sets.iter())
        .map(|set| {
            set.rules
                .iter()
                .map(|&rule| signatures.function(rule, Vec::new()))
                .collect()
        })
        .collect();
    let mut functions = Vec::new();
    while functions.len() < merger.context.signatures.all.len() {
        functions.push(merger.function(FunctionId::new(functions.len()))?);
    }
    blocks::guard(&mut functions, source);
    let mut branches = functions
        .iter()
        .flat_map(|function| function.body.branches());
    let has_choice = branches.any(|branch| !branch.contested.is_empty());
    if !has_choice && merger.has_withheld_inputs {
        return program(source, analysis, inputs, false);
    }

    // The chart can answer a call by itself, or jump over turns, only if it has no use for arguments.
    let (roles, mut kinds) = (Roles::new(source), Vec::new());
    for function in &mut functions {
        let (id, written) = (function.nonterminal, function.written);
        let is_free =
            |id| !traced.modes(id).contains(&Mode::Decides) && roles.kept(id).next().is_none();
        let is_source = written.index() < source.nonterminals.len() && traced.marker.is_none();
        function.is_context_free = is_source
            && id == written
            && source.nonterminal(id).kind == NonterminalKind::Written
            && is_free(id)
            && function.parameters.is_empty()
            && !analysis.sets.nullable[id.index()];
        kinds.push(loops::Kind {
            is_whole: merger.is_whole(id),
            is_periodic: is_source && is_free(written),
        });
    }
    loops::make(&mut functions, &kinds);
    runs::add(&mut functions, &traced.grammar);
    metering::mark(&mut functions);
    number_labels(&mut functions, has_choice);
    let mut items = source.rules.iter().flat_map(|rule| &rule.body);
    Ok(Program {
        functions,
        entries,
        skips,
        after: analysis.alphabet.after.clone(),
        shares: source.rules.iter().any(shares),
        needs_last_end: source.is_open_ended
            || items.any(|item| matches!(item, Item::SpanEnd(_) | Item::Gap(..))),
        computes: traced.deciding_goals.contains(&false),
    })
}

/// Without a choice, nothing is read twice, and so nothing is tabled.
fn number_labels(functions: &mut [Function], has_choice: bool) {
    let mut labels = (functions.len()..).map(Label::new);
    let mut natives = (functions.len()..).map(FunctionId::new);
    for function in functions {
        let results = function.results;
        function.body.each_mut(&mut |block| {
            for step in &mut block.steps {
                if let Step::Call(invoke) = step {
                    invoke.label = labels.next().unwrap_or_default();
                    invoke.is_tabled &= has_choice;
                }
            }
            if let End::Branch(branch) = &mut block.end {
                branch.label = labels.next().unwrap_or_default();
                if !branch.contested.is_empty() {
                    branch.native = natives
                        .next()
                        .map(|function| NativeArms { function, results });
                }
            }
        });
    }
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
