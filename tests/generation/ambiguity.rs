//! The search for ambiguous sentences.

use dcg::load::Loader;
use dcg::{Ambiguities, Limits};
use dcg_reference::{Case, Dice, Features, seeds};

fn search(rules: &str, most_tokens: usize) -> Ambiguities {
    let grammar = Loader::new()
        .macro_text(&format!("grammar g for str; pub s/0; {rules}"))
        .unwrap();
    let limits = Limits::new().steps(2_000_000);
    grammar
        .start()
        .generate(most_tokens)
        .limits(limits)
        .ambiguities()
        .unwrap()
}

#[test]
fn the_shortest_sentence_comes_with_its_readings_and_rules() {
    let found = search(
        r#"s --> s, "-", t. s --> t. t --> t, f. t --> f. f --> "-", f. f --> "a"."#,
        6,
    );
    let first = &found.found()[0];
    assert_eq!(
        (first.sentence(), first.rules()),
        ("a-a", &[1, 2, 3, 4, 5][..])
    );
    assert_ne!(first.readings()[0], first.readings()[1]);
}

#[test]
fn tokens_that_overlap_are_given_a_text_that_both_match() {
    let found = search(
        r#"token decimal = "[0-9]+"; token hex = "[5-9a-f]+"; s --> decimal(_) | hex(_)."#,
        2,
    );
    assert_eq!(found.found()[0].sentence(), "5");
}

#[test]
fn lookahead_and_arguments_that_settle_a_choice_leave_none() {
    let dangling = r#"s --> "x" | "i", s, "e", s | "i", s, AFTER."#;
    assert_eq!(
        search(&dangling.replace("AFTER", "[]"), 7).found()[0].sentence(),
        "iixex"
    );
    let settled = search(&dangling.replace("AFTER", r#"not("e")"#), 7);
    assert_eq!((settled.found().len(), settled.exhausted()), (0, Some(7)));
    assert!(
        search(
            r#"s --> a(N), b(N). a(1) --> "x". a(2) --> "x". b(1) --> "y"."#,
            4
        )
        .found()
        .is_empty()
    );
}

const WORD: &str = "#[no_skip] word --> some(['a'..='b']), not(['a'..='b']).";

#[test]
fn an_ambiguity_that_needs_white_space_is_found() {
    let first = |rules: &str| {
        search(&format!("{rules} {WORD}"), 4).found()[0]
            .sentence()
            .to_owned()
    };
    assert_eq!(first(r#"skip " +"; s --> word, word | word, "b"."#), "a b");
    // Without the space it has just one parse.
    assert_eq!(
        first(r#"skip " +"; s --> word, word, "." | "a", "b", "."."#),
        "a b."
    );
    // One boundary needs a space, and another must have none.
    let tight = r#"skip " +"; s --> word, pair | word, "b", "!". #[no_skip] pair --> word, "!"."#;
    assert_eq!(first(tight), "a b!");
    assert_eq!(
        first(r##"skip gap; gap --> "#", "#". s --> word, word | word, "b"."##),
        "a##b"
    );
    let last = r#"skip " +"; s --> spaced | word. #[no_skip] spaced --> "a", peek(" ")."#;
    assert_eq!(first(last), "a ");
}

#[test]
fn the_search_claims_no_length_at_which_it_left_spacings_out() {
    let rules = r#"skip " +"; s --> "1", "2", "3", "4", "5", "6", "7", "8" | "9", pair. #[no_skip] pair --> "x", "y"."#;
    let search = search(rules, 20);
    assert_eq!(
        search.extent(),
        "every sentence of up to 7 terminals, and 1 of up to 8"
    );
}

#[test]
fn indentation_and_lengths_are_searched_too() {
    let blocks = r#"skip "[ \n]+"; s --> "a", indented(t). t --> "b" | ['b'..='c']."#;
    assert_eq!(search(blocks, 4).found()[0].sentence(), "a\n  b");
    let lengths = r#"token n: i64 = "[0-9]"; s --> n(N), within(N, (many("a"), many("a"))), "."."#;
    assert_eq!(search(lengths, 4).found()[0].sentence(), "1a.");
}

/// `dcg check` calls a grammar unambiguous where its plan has no choice.
#[test]
fn a_grammar_with_an_ambiguous_input_has_a_choice() {
    let mut ambiguous = 0;
    for seed in seeds(400) {
        let case = Case::random(&mut Dice::new(seed), Features::PLAIN);
        if case
            .examples
            .iter()
            .any(|example| example.answers.len() > 1)
        {
            ambiguous += 1;
            let (text, mut options) = (
                case.grammar.macro_text("g"),
                dcg_compiler::Options::default(),
            );
            options.allow.bounded_cycles = true;
            let grammar = dcg_compiler::compile_macro_text("g", &text, &options)
                .into_result()
                .unwrap()
                .runnable;
            let plan = dcg_plan::plan(&grammar, None, dcg_plan::Sizes::INTERPRETED);
            assert!(
                !plan
                    .map_or_else(
                        |_| dcg_plan::choices_among_rules(&grammar),
                        |plan| plan.choices()
                    )
                    .is_empty(),
                "{text}"
            );
        }
    }
    assert!(ambiguous > 0);
}
