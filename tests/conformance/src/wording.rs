//! What a grammar builds, and how it is worded, must not change the work of parsing by much.
//!
//! In: a seed. Each rewrite of its random grammar reads a long list of sentences, and must have as
//! many parses as the grammar itself, with `first()` taking about as many steps.

use dcg::{Engine, Error, Limits};
use dcg_reference::{Case, Dice, Features, Grammar, Rewrite};
use dcg_runtime::thresholds::{Threshold, lower};

use crate::cases::load;
use crate::complaint::{Complaint, same};
use crate::entry::Entry;
use crate::long_inputs::stop;

/// A rewrite may take this many times the steps of the grammar, and the reverse. A unit rule or a
/// goal is a step of its own, so the factor cannot be 1.
const FACTOR: u64 = 4;
/// Enough sentences for the steps that any query takes not to count.
const SENTENCES: usize = 40;
const STEPS: u64 = 3_000_000;

struct Work {
    steps: u64,
    count: Option<u128>,
}

fn work(grammar: &Grammar, input: &str) -> Result<Result<Work, Error>, Complaint> {
    let grammar = load(&grammar.macro_text("g"))?;
    let entry = Entry::Loaded(&grammar);
    let input = entry.input(input);
    let limits = lower(Limits::new().steps(STEPS), &[Threshold::UnitsPerRule]);
    let query = entry.query(&input, None, false).limits(limits);
    let count = query.clone().engine(Engine::Memo).count().ok();
    Ok(query.profile().map(|profile| Work {
        steps: profile.steps(),
        count,
    }))
}

/// A complaint for each rewrite that is wrong; `None` where the grammar has no input to try.
pub fn check_wording(seed: u64) -> Option<Vec<Complaint>> {
    let mut dice = Dice::new(seed);
    let features = Features {
        bindings: false,
        prefixes: false,
        bound_terms: false,
        ..Features::ALL
    };
    let case = Case::random(&mut dice, features);
    let is_clean = |example: &&dcg_reference::Example| matches!(&example.answers[..], [only] if !only.is_faulty);
    let sentences: Vec<_> = case.examples.iter().filter(is_clean).collect();
    sentences.first()?;
    let (stop, end) = stop(&case.grammar.lexis);
    let input: String = (0..SENTENCES)
        .map(|_| dice.pick(&sentences).input.clone() + end)
        .collect();
    let grammar = case.grammar.clone().listed(stop);
    // A lookahead or a `[_]` can read past the end of a sentence, so the list may have other parses.
    let own = work(&grammar, &input)
        .ok()?
        .ok()
        .filter(|own| own.count == Some(1))?;

    let check = |rewrite: Rewrite| {
        let rewritten = grammar.clone().rewritten(rewrite);
        let compared = work(&rewritten, &input).and_then(|other| {
            let other = other.map_err(|error| Complaint::new("an error", error))?;
            same("count", other.count, own.count)?;
            match own.steps.max(other.steps) <= FACTOR * own.steps.min(other.steps) {
                true => Ok(()),
                false => Err(Complaint::new(
                    "steps",
                    format!("{} steps became {}", own.steps, other.steps),
                )),
            }
        });
        compared.err().map(|mut complaint| {
            complaint.topic += &format!(" under {rewrite:?}");
            complaint.after(format_args!(
                "{}on {input:.80?}…",
                rewritten.macro_text("g")
            ))
        })
    };
    Some(Rewrite::ALL.into_iter().filter_map(check).collect())
}
