//! The corpus and some random grammars, through the real macro. `build.rs` writes the invocations.
//!
//! `DCG_EXPANDED_SEED` and `DCG_EXPANDED_GRAMMARS` choose other random ones.

use dcg_conformance::{Token, assert_all, check_case};
use dcg_reference::{Case, Dice, Features};

#[forbid(clippy::pedantic)]
mod corpus {
    include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
}

#[forbid(clippy::pedantic)]
mod random {
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

#[test]
fn random_grammars_agree_with_the_reference() {
    assert_all(random::ENTRIES.iter().map(|&(module, entry)| {
        let seed = module.trim_start_matches("seed_").parse().unwrap();
        let case = Case::random(&mut Dice::new(seed), Features::ALL);
        (module.to_owned(), check_case(&case, entry))
    }));
}

#[test]
fn each_sample_of_the_corpus_has_its_parses() {
    let samples = dcg_reference::corpus::samples();
    assert_all(corpus::ENTRIES.iter().map(|&(name, entry)| {
        let sample = samples.iter().find(|sample| sample.name == name).unwrap();
        (
            name.to_owned(),
            dcg_conformance::corpus::check(sample, entry),
        )
    }));
}
