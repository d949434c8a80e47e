//! Profiles and traces of random grammars.

use dcg::Engine;
use dcg::load::Loader;
use dcg_conformance::Entry;
use dcg_reference::{Case, Dice, Features, seeds};

#[test]
fn a_trace_matches_where_the_reference_does_and_a_profile_is_repeatable() {
    for seed in seeds(60) {
        let case = Case::random(&mut Dice::new(seed), Features::ALL);
        let text = case.grammar.macro_text("g");
        let grammar = Loader::new()
            .allow_bounded_cycles()
            .macro_text(&text)
            .unwrap();
        let entry = Entry::Loaded(&grammar);
        for example in case.examples.iter().take(8) {
            let input = entry.input(&example.input);
            let query = entry.query(&input, example.binding.as_ref(), example.is_prefix);
            let context = format!("seed {seed}, on {:?}:\n{text}", example.input);
            let trace = query.clone().trace().expect(&context).to_string();
            let is_matched = trace.lines().next().unwrap().contains(" matched to ");
            assert!(is_matched || example.answers.is_empty(), "{context}{trace}");
            for engine in [Engine::Auto, Engine::Memo] {
                let profile = || query.clone().engine(engine).profile().expect(&context);
                assert_eq!(profile().to_string(), profile().to_string(), "{context}");
            }
        }
    }
}
