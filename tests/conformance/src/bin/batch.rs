//! Checks a batch of random grammars, loaded at run time: `batch FIRST_SEED COUNT [QUESTIONS]…`.
//!
//! It groups the complaints by topic, and shows the first few of each on a grammar that it has
//! made as small as it can.

use std::collections::BTreeMap;
use std::process::ExitCode;

use dcg_conformance::{Complaint, Questions, check_long_inputs, check_wording, findings};
use dcg_reference::{Case, Dice, Features};

/// One grammar in this many is also given long inputs, which take that much longer.
const GRAMMARS_PER_LONG: u64 = 200;
/// Fewer inputs for each grammar than the tests take, so that there is time for more grammars.
const FEATURES: Features = Features {
    sentences: 4,
    ..Features::ALL
};
const SHOWN_PER_TOPIC: usize = 3;

/// The first seed, the number of grammars, and the questions to ask. For `wording` there are none.
fn arguments() -> Option<(u64, u64, Vec<Questions>)> {
    let mut words = std::env::args().skip(1);
    let (first, count) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    let named = |word: String| {
        (Questions::PROMISED.into_iter().chain([Questions::Repairs]))
            .find(|it| format!("{it:?}").eq_ignore_ascii_case(&word))
    };
    let words: Vec<String> = words.collect();
    if words == ["wording"] {
        return Some((first, count, Vec::new()));
    }
    let mut asked = words.into_iter().map(named).collect::<Option<Vec<_>>>()?;
    if asked.is_empty() {
        asked.extend(Questions::PROMISED);
    }
    Some((first, count, asked))
}

fn main() -> ExitCode {
    let Some((first, count, asked)) = arguments() else {
        eprintln!(
            "usage: batch FIRST_SEED COUNT [parses] [errors] [continuations] [recovery] [repairs]\n       batch FIRST_SEED COUNT wording"
        );
        return ExitCode::FAILURE;
    };
    let mut seeds_by_topic = BTreeMap::<String, Vec<u64>>::new();
    let mut report = |seed, topic: String, complaint: &dyn Fn() -> Complaint| {
        let seeds = seeds_by_topic.entry(topic.clone()).or_default();
        seeds.push(seed);
        if seeds.len() <= SHOWN_PER_TOPIC {
            println!("--- seed {seed}: {topic}\n{}", complaint().details);
        }
    };
    for seed in first..first + count {
        if asked.is_empty() {
            for complaint in check_wording(seed).unwrap_or_default() {
                report(seed, complaint.topic.clone(), &|| complaint.clone());
            }
            continue;
        }
        let case = Case::random(&mut Dice::new(seed), FEATURES);
        for finding in findings(&case, &asked) {
            report(seed, finding.complaint.topic.clone(), &|| {
                finding.shrunk(&case)
            });
        }
        if (seed % GRAMMARS_PER_LONG == 0 || count == 1)
            && let Err(complaint) = check_long_inputs(seed, &asked)
        {
            report(seed, format!("long input: {}", complaint.topic), &|| {
                complaint.clone()
            });
        }
    }
    let wrong: usize = seeds_by_topic.values().map(Vec::len).sum();
    println!("=== {wrong} complaints about {count} grammars");
    for (topic, seeds) in &seeds_by_topic {
        println!(
            "{:6} {topic}: seeds {:?}",
            seeds.len(),
            &seeds[..seeds.len().min(12)]
        );
    }
    ExitCode::from(u8::from(wrong > 0))
}
