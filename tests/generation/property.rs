//! On random grammars, generation gives exactly the inputs that parse, with the same answers.
//!
//! The parses come from the brute-force reference. `DCG_SEED` and `DCG_GRAMMARS` pick other grammars.

use dcg::load::{Entry, Loader};
use dcg::{ErrorKind, Generate};
use dcg_reference::{Binding, Case, Dice, Features, Lexis, OwnedTerm};
use std::collections::BTreeSet;

/// The longest input that is compared, in words or characters.
const LENGTH: usize = 4;
/// A grammar with more sentences than this is passed over.
const MOST_SENTENCES: usize = 3000;

/// Runs `check` on each grammar. It says whether it could compare anything, as a third must.
fn for_each_case(features: Features, check: impl Fn(&Case, Entry<'_>) -> bool) {
    let seeds = dcg_reference::seeds(60);
    let compared = seeds.clone().filter(|&seed| {
        let case = Case::random(&mut Dice::new(seed), features);
        let text = case.grammar.macro_text("random");
        println!("seed {seed}:\n{text}");
        check(&case, Loader::new().macro_text(&text).unwrap().start())
    });
    assert!(3 * compared.count() >= seeds.count());
}

#[derive(Debug, Default, PartialEq)]
struct Language {
    /// Each input with the answer of one of its parses, sorted.
    parses: Vec<(String, String)>,
    faults: usize,
}

/// The language, and whether all of it could be spelled.
fn generated(generate: Generate<'_>, binding: Option<&Binding>) -> Option<(Language, bool)> {
    let generate = match binding.map(|binding| (binding.index, &binding.value)) {
        Some((index, OwnedTerm::Int(value))) => generate.bind(index, value),
        Some((index, atom)) => generate.bind(index, atom.to_string()),
        None => generate,
    };
    let (mut language, mut is_whole, mut length) = (Language::default(), true, 0);
    for (count, sentence) in generate.all().enumerate() {
        match sentence {
            _ if count == MOST_SENTENCES => return None,
            Ok(sentence) => {
                assert!(sentence.terminals().len() >= length, "{sentence:?} is late");
                length = sentence.terminals().len();
                (language.parses).push((sentence.to_string(), sentence.answer().to_string()));
            }
            Err(error) if error.kind() == ErrorKind::Usage => is_whole = false,
            Err(error) if error.kind() == ErrorKind::Fault => language.faults += 1,
            Err(error) => panic!("{error}"),
        }
    }
    language.parses.sort();
    Some((language, is_whole))
}

fn parsed(case: &Case, inputs: &BTreeSet<String>, binding: Option<&Binding>) -> Option<Language> {
    let mut language = Language::default();
    for input in inputs {
        for answer in case.grammar.parses(input, binding)? {
            if answer.is_faulty {
                language.faults += 1;
            } else {
                language.parses.push((input.clone(), answer.text));
            }
        }
    }
    language.parses.sort();
    Some(language)
}

/// Every string of up to [`LENGTH`] of the units.
fn all_inputs(units: &BTreeSet<String>, gap: &str) -> BTreeSet<String> {
    let mut inputs = BTreeSet::from([String::new()]);
    for _ in 0..LENGTH {
        let longer = inputs.iter().flat_map(|input| {
            let gap = if input.is_empty() { "" } else { gap };
            units.iter().map(move |unit| format!("{input}{gap}{unit}"))
        });
        inputs.extend(longer.collect::<Vec<_>>());
    }
    inputs
}

fn bindings(case: &Case) -> [Option<&Binding>; 2] {
    [
        None,
        case.examples
            .iter()
            .find_map(|example| example.binding.as_ref()),
    ]
}

const WORDS: Features = Features {
    text: false,
    ..Features::PLAIN
};

#[test]
fn the_sentences_of_words_are_exactly_those_that_parse() {
    for_each_case(WORDS, |case, entry| {
        let compare = |binding: Option<&Binding>| {
            let (ours, true) = generated(entry.generate(LENGTH), binding)? else {
                return None;
            };
            let seen = (ours.parses.iter().map(|(input, _)| input))
                .chain(case.examples.iter().map(|example| &example.input));
            let words = seen.flat_map(|input| input.split_whitespace().map(str::to_owned));
            let theirs = parsed(case, &all_inputs(&words.collect(), " "), binding)?;
            assert_eq!(ours.parses, theirs.parses, "with {binding:?}");
            assert!(ours.faults > 0 || theirs.faults == 0, "with {binding:?}");
            Some(())
        };
        bindings(case).map(compare).contains(&Some(()))
    });
}

#[test]
fn every_sentence_scans_back_and_no_short_text_is_missing() {
    for_each_case(Features::PLAIN, |case, entry| {
        let compare = |binding: Option<&Binding>| {
            let (ours, is_whole) = generated(entry.generate(LENGTH), binding)?;
            let mut inputs: BTreeSet<String> = ours.parses.iter().map(|it| it.0.clone()).collect();
            let is_exact = is_whole
                && matches!(&case.grammar.lexis, Lexis::Text(text) if text.blanks.is_empty());
            if is_exact {
                inputs.extend(case.examples.iter().map(|example| example.input.clone()));
            }
            let theirs = parsed(case, &inputs, binding)?;
            for parse in &ours.parses {
                assert!(
                    theirs.parses.binary_search(parse).is_ok(),
                    "{parse:?} with {binding:?}"
                );
            }
            let short = |language: Language| {
                let parses = language.parses.into_iter();
                parses
                    .filter(|(input, _)| input.chars().count() <= LENGTH)
                    .collect::<Vec<_>>()
            };
            assert!(
                !is_exact || short(ours) == short(theirs),
                "with {binding:?}"
            );
            Some(())
        };
        bindings(case).map(compare).contains(&Some(()))
    });
}

#[test]
fn the_answer_of_a_parse_generates_its_input_again() {
    for_each_case(WORDS, |case, entry| {
        let mut compared = false;
        for input in case.examples.iter().map(|example| &example.input) {
            let length = input.split_whitespace().count();
            let parse = entry.text(input).unwrap().first();
            if let (Ok(parse), true) = (parse, length <= LENGTH + 2)
                && let Some((ours, true)) =
                    generated(entry.generate(length).goal(parse.term()), None)
            {
                assert!(
                    ours.parses.contains(&(input.clone(), parse.to_string())),
                    "{input}: {parse}"
                );
                compared = true;
            }
        }
        compared
    });
}
