use crate::{ENGLISH, dcg, file};

#[test]
fn prints_each_stage() {
    for (stage, rule) in [
        ("no-empty", "np(np(n(you),C)) --> comp(C)."),
        ("encoded", "g(X) --> g(Y), d(Y,X)."),
        ("final", "g(X) --> t(Y), d_tc(Y,X)."),
    ] {
        let rules = dcg(&["transform", ENGLISH, "--stage", stage]).success();
        assert!(rules.lines().any(|line| line == rule), "{rules}");
    }
}

#[test]
fn the_first_stage_is_a_grammar_again() {
    let rules = dcg(&["transform", ENGLISH, "--stage", "no-empty"]).success();
    let parse = |grammar| dcg(&["parse", grammar, "here sleep today"]).success();
    assert_eq!(parse(&file("again.pl", rules)), parse(ENGLISH));
}

#[test]
fn exports_prolog_or_says_why_not() {
    let program = dcg(&["transform", ENGLISH, "--prolog"]).success();
    assert!(
        program.contains("\ns(V1) --> dcg_parse(s(V1)).\n"),
        "{program}"
    );
    let text = "dcg! { grammar g for str; pub s/1; token w = \"[a-z]+\";\ns(W) --> w(W). }";
    let ran = dcg(&["transform", &file("g.rs", text), "--prolog"]);
    ran.fails(2, "the token `w` cannot be exported");
    ran.fails(2, "g.rs:2:1");
}
