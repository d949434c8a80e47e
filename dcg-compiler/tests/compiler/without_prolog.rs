//! Prolog files in a build without the feature `prolog`: `cargo test -p dcg-compiler`.

use dcg_compiler::{Options, compile_file, compile_prolog_text};

fn error(text: &str) -> Option<String> {
    compile_prolog_text("test.pl", text, &Options::default())
        .into_result()
        .err()
}

#[test]
fn rules_that_mean_the_same_in_any_order_need_no_feature() {
    for text in [
        "s(X) --> [W], { noun(W, X), X = sg, dif(W, a) }.\nnoun(dog, sg).",
        "s(N) --> s(M), [a], { N is M + 1, N < 9 }.\ns(0) --> [].",
        "n --> [cat].\nn([dog|T], T).",
        "s --> [a].\ns --> [b], { never }.\nnever :- never.",
    ] {
        assert_eq!(error(text), None, "{text}");
    }
}

#[test]
fn the_others_are_told_where_they_need_it() {
    for (rule, place) in [
        ("t --> [a], !.", "2:12"),
        ("t --> [X], { var(X) }.", "2:14"),
        ("t --> [X], { atom(X), X \\= a }.", "2:14"),
        ("t --> ( [a] -> [b] ; [c] ).", "2:9"),
        ("t --> \\+ [a], [_].", "2:7"),
        ("t, [a] --> [a].", "2:"),
        ("t --> [X], X.", "2:12"),
        ("t([], []).", "2:"),
        (
            "t --> [X], { even(X) }.\neven(0).\neven(s(s(N))) :- even(N).",
            "3:1",
        ),
        ("t --> [a].\nt --> [X], { fail, X == a }.", "3:20"),
    ] {
        let error = error(&format!("s --> t.\n{rule}")).expect(rule);
        assert!(error.contains("needs the feature `prolog`"), "{error}");
        assert!(error.contains(&format!("test.pl:{place}")), "{error}");
    }
}

#[test]
fn no_grammar_of_the_corpus_needs_it() {
    let mut options = Options::default();
    options.allow.bounded_cycles = true;
    let corpus =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/corpus")).unwrap();
    let mut compiled = 0;
    for file in corpus {
        match compile_file(&file.unwrap().path(), &options).into_result() {
            Ok(_) => compiled += 1,
            Err(error) => assert!(!error.contains("feature"), "{error}"),
        }
    }
    assert!(compiled > 20);
}
