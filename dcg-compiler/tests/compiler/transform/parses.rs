//! Every stage gives the answers of the grammar as written, as many times each.

use super::{chart, compile, stages};
use dcg_compiler::{Options, compile_macro_text, compile_prolog_text, print};
use dcg_grammar::Grammar;
use dcg_reference::{Case, Dice, Features, corpus};

fn assert_kept(grammar: &Grammar, input: &str, mut expected: Vec<String>) {
    expected.sort();
    for stage in stages(grammar) {
        let [source, rules] = [grammar, &stage].map(print::grammar);
        assert_eq!(
            chart::answers(&stage, input),
            expected,
            "{input:?} in\n{source}\nas\n{rules}"
        );
    }
}

#[test]
fn on_the_corpus() {
    let mut samples = corpus::samples();
    samples.retain(|sample| sample.is_prolog && sample.cycle.is_empty());
    assert!(samples.len() > 20);
    for sample in samples {
        let mut options = Options::default();
        options.entries.push(sample.start.parse().unwrap());
        options.allow.bounded_cycles = sample.bounded_cycles;
        let compiled = compile_prolog_text(&sample.name, &sample.text, &options);
        let grammar = compiled.into_result().unwrap().runnable;
        for trial in sample
            .trials
            .into_iter()
            .filter(|trial| trial.answers.len() < 50)
        {
            assert_kept(&grammar, &trial.input, trial.answers);
        }
    }
}

#[test]
fn on_random_grammars() {
    let features = Features {
        repetition: true,
        spans: true,
        ..Features::PROLOG
    };
    for seed in 0..100 {
        let case = Case::random(&mut Dice::new(seed), features);
        let text = case.grammar.macro_text("random");
        let compiled = compile_macro_text("random", &text, &Options::default());
        let grammar = compiled.into_result().unwrap().runnable;
        for example in case.examples {
            if example.input.len() < 8 && example.answers.len() < 20 {
                let answers = example.answers.into_iter().map(|answer| answer.text);
                assert_kept(&grammar, &example.input, answers.collect());
            }
        }
    }
}

#[test]
fn where_bodies_are_split_and_empty_derivations_stay_folded() {
    let texts = [
        "s(A,B,F) --> o(A), o(B), o(A), [x], o(_), o(B), o(F). o(no) --> []. o(yes) --> [y].",
        "s(A,B) --> e(A), o(B). e(f(A,B)) --> o(A), o(B). o(1) --> []. o(2) --> []. o(3) --> [y].",
        "s(X) --> e(X), [x]. s(X) --> e(X). e(A) --> e(B), { next(B,A) }. e(0) --> []. e(0) --> [y].
         next(0,1). next(1,2). next(2,3). next(3,4).",
    ];
    for grammar in texts.map(compile) {
        let mut parses = 0;
        for input in ["", "x", "y", "y x", "y y", "x y", "y y x", "y x y"] {
            let expected = chart::answers(&grammar, input);
            parses += expected.len();
            assert_kept(&grammar, input, expected);
        }
        assert!(parses > 4);
    }
}
