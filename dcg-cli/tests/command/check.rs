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
    let report = |rules| dcg(&["check", &file("g.pl", rules)]).success();
    assert!(report("s --> s, [and, a] | [a].").ends_with("\nchoices: none\n"));
    let ambiguous = report("s --> s, [and], s | [a].");
    assert!(
        ambiguous.ends_with("\nchoices:\n  s/0 before [and]\n"),
        "{ambiguous}"
    );
}

#[test]
fn the_report_in_the_manual_is_current() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../");
    let report = dcg(&["check", &format!("{root}examples/language/text.rs")]).success();
    let manual = include_str!("../../../docs/command.md");
    assert!(
        manual.contains(&(report.replace(root, "") + "```")),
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
