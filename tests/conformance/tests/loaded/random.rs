//! Random grammars loaded at run time, against the reference.

use dcg::load::Loader;
use dcg_conformance::{
    Questions, assert_all, check_loaded, check_long_inputs, check_wording, findings, same,
};
use dcg_reference::{Case, Dice, Features, Grammar, seeds};

#[test]
fn parses_agree_with_the_reference() {
    assert_all(seeds(120).map(|seed| {
        let case = Case::random(&mut Dice::new(seed), Features::ALL);
        let found = findings(&case, &Questions::PROMISED).pop();
        let checked = found.map_or(Ok(()), |finding| Err(finding.shrunk(&case)));
        (format!("seed {seed}"), checked)
    }));
}

#[test]
fn long_inputs_agree_with_the_whole_forest() {
    assert_all(seeds(40).map(|seed| {
        (
            format!("seed {seed}"),
            check_long_inputs(seed, &Questions::PROMISED),
        )
    }));
}

#[test]
fn wording_changes_the_steps_by_a_small_factor() {
    let seeds = seeds(40);
    let checked = seeds.clone().filter_map(|seed| {
        let complaint = check_wording(seed)?.into_iter().next();
        Some((format!("seed {seed}"), complaint.map_or(Ok(()), Err)))
    });
    let checked: Vec<_> = checked.collect();
    assert!(3 * checked.len() >= seeds.count(), "too few have an input");
    assert_all(checked.into_iter());
}

#[test]
fn exactly_the_grammars_with_a_useful_cycle_are_refused_for_it() {
    // A `=` that can never hold drops its rule, and perhaps a cycle with it.
    let features = Features {
        goals: false,
        lengths: false,
        ..Features::ALL
    };
    assert_all(seeds(300).map(|seed| {
        let grammar = Grammar::random(&mut Dice::new(seed), features);
        let text = grammar.macro_text("g");
        let complaint = Loader::new()
            .macro_text(&text)
            .err()
            .map_or_else(String::new, |error| error.to_string());
        let is_refused =
            complaint.contains("not offline-parsable") || complaint.contains("can reach itself");
        let verdict = same(
            &(text + &complaint),
            is_refused,
            !grammar.is_offline_parsable(),
        );
        (format!("seed {seed}"), verdict)
    }));
}

#[test]
fn cycles_that_arguments_stop_change_no_parse() {
    let features = Features {
        precedence: false,
        repetition: false,
        lookahead: false,
        indentation: false,
        lengths: false,
        ..Features::ALL
    };
    assert_all(seeds(40).map(|seed| {
        let case = Case::random(&mut Dice::new(seed), features).merged();
        (format!("seed {seed}"), check_loaded(&case))
    }));
}
