use crate::{ENGLISH, dcg, file};

#[test]
fn says_what_is_nullable_and_left_recursive() {
    let report = dcg(&["check", ENGLISH]).success();
    assert!(
        report.contains("\nnullable: comp/1, n/1, np/1\n"),
        "{report}"
    );
    assert!(report.contains("\nleft-recursive: comp/1\n"), "{report}");
}

#[test]
fn says_where_the_parser_must_choose() {
    let report = |rules| dcg(&["check", &file("g.pl", rules), "--max-tokens", "7"]).success();
    assert!(
        report("s --> s, [and, a] | [a].")
            .ends_with("\nchoices: none\nunambiguous: with no choice, no input has two parses\n")
    );
    let ambiguous = report("s --> s, [and], s | [a].");
    assert!(
        ambiguous.contains("\nchoices:\n  s/0 before [and]\nambiguous: a and a and a\n"),
        "{ambiguous}"
    );
}

#[test]
fn the_report_in_the_manual_is_current() {
    let rules = "e --> e, [-], t | t.\nt --> t, f | f.\nf --> [-], f | [a].\n";
    let grammar = file("g.pl", rules);
    let report = dcg(&["check", &grammar, "--max-tokens", "8"]).success();
    let manual = include_str!("../../../docs/command.md");
    assert!(manual.contains(rules), "the grammar is in the manual");
    assert!(
        manual.contains(&(report.replace(&grammar, "minus.pl") + "```")),
        "{report}"
    );
}

#[test]
fn says_how_far_it_looked_where_it_finds_no_ambiguity() {
    let palindromes = file("g.pl", "s --> [a], s, [a] | [b], s, [b] | [].");
    let report = dcg(&["check", &palindromes, "--max-tokens", "6"]).success();
    assert!(
        report.ends_with("s/0: no ambiguity found; tried every sentence of up to 6 terminals\n"),
        "{report}"
    );
}

#[test]
fn shows_every_error_with_its_line() {
    let ran = dcg(&[
        "check",
        &file("g.pl", "s --> noun.\ns --> ['猫'], vreb.\nverb --> [a].\n"),
    ]);
    ran.fails(2, "g.pl:1:7");
    ran.fails(2, "2 | s --> ['猫'], vreb.\n  |               ^^^^");
    assert_eq!(ran.out, "");
}

#[test]
fn only_check_shows_warnings() {
    let grammar = file("g.pl", "s(Lonely) --> [a].\n");
    dcg(&["check", &grammar]).fails(0, "warning: ");
    dcg(&["check", &grammar, "--allow", "singleton_variables"]).success();
    dcg(&["parse", &grammar, "a"]).success();
}

#[test]
fn bounded_cycles_must_be_allowed() {
    let grammar = file("g.pl", "x(1) --> x(0).\nx(0) --> [w].\n");
    dcg(&["check", &grammar]).fails(2, "not offline-parsable");
    let report = dcg(&["check", &grammar, "--allow", "bounded_cycles"]).success();
    assert!(report.contains("at most 2 rules"), "{report}");
}
