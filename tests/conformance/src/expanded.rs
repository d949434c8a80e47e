//! Random grammars through the real macro, against the reference.

use crate::check::{ENGINES, assert_all, check_case};
use dcg_reference::{Case, Dice, Features};
use dcg_samples::random::ENTRIES;

#[test]
fn every_engine_agrees_with_the_reference() {
    assert_all(ENTRIES.iter().map(|&(module, entry)| {
        let seed = module.trim_start_matches("seed_").parse().unwrap();
        let case = Case::random(&mut Dice::new(seed), Features::ALL);
        (module.to_owned(), check_case(&case, &ENGINES, entry))
    }));
}
