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
        ambiguous.contains("\nchoices:\n  s/0 before [and]\n    line 1; reached by `a and`\nambiguous: a and a and a\n"),
        "{ambiguous}"
    );
}

#[test]
fn a_choice_has_the_lines_of_its_rivals_and_an_input_that_reaches_it() {
    let report = |name, rules| dcg(&["check", &file(name, rules), "--max-steps", "0"]).success();
    let rules = r#"grammar g for str; pub s/0; skip " "; token number = "[0-9]+";
        s --> "let", number, "=", value.
        value --> "nil".
        value --> "if", value.
        value --> "if", value, "else", value."#;
    let dangling = report("g.dcg", rules);
    let choice = "  value/0 before \"else\"\n    lines 4, 5; reached by `let 1 = if nil else`\n";
    assert!(dangling.ends_with(choice), "{dangling}");
    let rules = "s --> [go], e.\ne --> [n].\ne --> e, [+], e.\ne --> [o], e, [c].\n";
    let sums = report("g.pl", rules);
    assert!(
        sums.ends_with("\n    line 3; reached by `go n +`\n"),
        "{sums}"
    );
}

#[test]
fn only_the_end_of_a_long_input_is_shown() {
    let doubling = (0..30).map(|n| format!("n{n} --> n{0}, n{0}.\n", n + 1));
    let rules = format!(
        "s --> n0, t.\nt --> [b] | [b].\n{}n30 --> [a].",
        String::from_iter(doubling)
    );
    let report = dcg(&["check", &file("g.pl", rules), "--max-steps", "0"]).success();
    assert!(report.contains("line 2; reached by `…a a a "), "{report}");
}

#[test]
fn says_why_a_grammar_is_not_generated_code() {
    let report =
        |name, rules: &str| dcg(&["check", &file(name, rules), "--max-steps", "0"]).success();
    let words = String::from_iter((0..2100).map(|n| format!("s --> [w{n}].\n")));
    let large = report("g.pl", &words);
    assert!(
        large.contains("interpreted plan, because its plan has more than 2000 rules"),
        "{large}"
    );
    let rules = "grammar g for str; pub s/0;\ns --> once(many(\" \")), s, \"a\".\ns --> \"b\".";
    let charted = report("g.dcg", rules);
    assert!(
        charted.contains("memoising engine, because a `once`"),
        "{charted}"
    );
    assert!(charted.contains("lines 2, 3; reached by `b`"), "{charted}");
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
