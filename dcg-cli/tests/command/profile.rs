use crate::{CATALAN, dcg, file};

/// The cells of a profile's row.
fn row<'t>(table: &'t str, name: &str) -> Vec<&'t str> {
    let line = table.lines().find(|line| line.starts_with(name));
    let cells = line.expect(table).split("  ").map(str::trim);
    cells.filter(|cell| !cell.is_empty()).collect()
}

fn trace(rules: &str, sentence: &str) -> String {
    let grammar = file("g.dcg", format!("grammar g for str; pub s/0;\n{rules}"));
    dcg(&["parse", &grammar, sentence, "--trace"]).out
}

#[test]
fn a_profile_has_lines_calls_and_input_that_is_read_again() {
    let rules = "s --> a, [x].\ns --> b, [y].\na --> [o], a, [c] | [].\nb --> [o], b, [c] | [].\n";
    let sentence = "o ".repeat(50) + &"c ".repeat(50) + "y";
    let ran = dcg(&["parse", &file("g.pl", rules), &sentence, "--profile"]);
    let table = ran.success();
    assert!(table.starts_with("nonterminal  line  steps  calls  reread  engine\n"));
    let rows = ["s/0", "a/0", "b/0"].map(|name| row(&table, name));
    assert_eq!(rows.each_ref().map(|row| row[1]), ["1", "3", "4"]);
    assert_eq!((rows[0][3], rows[0][5]), ("1", "Backtrack"), "{table}");
    let reread: u32 = rows.iter().map(|row| row[4].parse::<u32>().unwrap()).sum();
    assert!((50..=100).contains(&reread), "{table}");
    assert!(!table.contains("Memo"), "{table}");
}

#[test]
fn a_profile_says_why_the_chart_took_over() {
    let table = dcg(&[
        "parse",
        &file("g.pl", CATALAN),
        &"a ".repeat(30),
        "--profile",
    ])
    .success();
    assert_eq!(row(&table, "s/1")[5], "Backtrack and Memo");
    assert!(
        table.contains("all of the input, because backtracking"),
        "{table}"
    );

    let rules = "grammar g for str; pub s/0; s --> once(many(\" \")), s, \"a\" | \"b\".";
    let table = dcg(&["parse", &file("g.dcg", rules), "ba", "--profile"]).success();
    assert_eq!(row(&table, "s/0")[5], "Memo");
    assert!(table.contains("has no plan: a `once`"), "{table}");
}

#[test]
fn an_included_rule_is_named_with_its_file() {
    file("digits.dcg", "\ndigit --> \"1\".\n");
    let rules = "grammar g for str; pub s/0; include \"digits.dcg\"; s --> digit.";
    let table = dcg(&["parse", &file("g.dcg", rules), "1", "--profile"]).success();
    assert_eq!(row(&table, "digit/0")[1], "digits.dcg:2");
}

#[test]
fn no_parse_still_has_its_profile_and_its_trace() {
    let grammar = file(
        "g.pl",
        "s --> subject, verb.\nsubject --> [dogs].\nverb --> [bark].\n",
    );
    let ran = dcg(&["parse", &grammar, "dogs dogs", "--trace", "--profile"]);
    ran.fails(1, "no parse");
    let calls = "s/0 (line 1) at 1:1 failed
  subject/0 (line 2) at 1:1 matched to 1:5
  verb/0 (line 3) at 1:6 failed
nonterminal";
    assert!(ran.out.starts_with(calls), "{ran:?}");
    let manual = include_str!("../../../docs/speed.md");
    assert!(manual.contains(&calls.replace("nonterminal", "```")));
}

#[test]
fn a_trace_hides_helpers_and_left_recursion() {
    assert_eq!(
        trace(
            "s --> s, \"+\", t | t.\nt --> some(d).\nd --> \"1\".",
            "1+1"
        ),
        "s/0 (line 2) at 1:1 matched to 1:4
  t/0 (line 3) at 1:1 matched to 1:2
    d/0 (line 4) at 1:1 matched to 1:2
    d/0 (line 4) at 1:2 failed
  t/0 (line 3) at 1:3 matched to 1:4
    d/0 (line 4) at 1:3 matched to 1:4
    d/0 (line 4) at 1:4 failed
"
    );
}

#[test]
fn a_trace_shows_lookahead_and_expands_each_call_once() {
    let rules = "s --> not(x), a | b.\na --> c, \"!\".\nb --> once(c).\nc --> x.\nx --> \"x\".";
    assert_eq!(
        trace(rules, "x")
            + &trace(
                "s --> a | b.\na --> c.\nb --> c.\nc --> x.\nx --> \"x\".",
                "y"
            ),
        "s/0 (line 2) at 1:1 matched to 1:2
  x/0 (line 6) at 1:1 matched to 1:2
  b/0 (line 4) at 1:1 matched to 1:2
    c/0 (line 5) at 1:1 matched to 1:2
      x/0 (line 6) at 1:1 matched to 1:2
s/0 (line 2) at 1:1 failed
  a/0 (line 3) at 1:1 failed
    c/0 (line 5) at 1:1 failed
      x/0 (line 6) at 1:1 failed
  b/0 (line 4) at 1:1 failed
    c/0 (line 5) at 1:1 failed, as above
"
    );
}

#[test]
fn a_trace_of_right_recursion_is_linear_and_has_every_end() {
    let calls = trace("s --> \"a\", s | \"b\".", &("a".repeat(5000) + "b"));
    assert_eq!(calls.lines().count(), 5001);
    assert!(
        calls
            .lines()
            .all(|line| line.len() < 140 && line.ends_with("matched to 1:5002"))
    );
    assert!(calls.contains(" [5000] s/0 "));
}

#[test]
fn closures_that_only_compute_are_left_out() {
    let rules = r#"grammar g for str; pub s/3; token n: i64 = "[0-9]+";
        s(Twice, Next, Sum) --> twice(Twice), "+", n(B), { Next is Twice + 1, Sum is B + 1 }.
        twice(T) --> n(A), { T = |A: i64| 2 * A }."#;
    let grammar = file("g.dcg", rules);
    let ran = dcg(&["parse", &grammar, "3+4"]);
    ran.fails(0, "left unbound: `T = ");
    assert!(
        ran.out.starts_with("s(_") && ran.out.ends_with(",5)\n"),
        "{ran:?}"
    );
    for flag in ["--profile", "--trace"] {
        assert!(
            dcg(&["parse", &grammar, "3+4", flag])
                .out
                .contains("twice/1")
        );
    }
    dcg(&["generate", &grammar, "--max-tokens", "3"]).fails(2, "closure");
}

#[test]
fn a_closure_whose_result_is_tested_is_refused_by_name() {
    let rules = r#"grammar g for str; pub s/1; token n: i64 = "[0-9]+";
        s(H) --> n(A), { T = |A: i64| 2 * A, T > 4, H = |A: i64| A / 2 }."#;
    let ran = dcg(&["parse", &file("g.dcg", rules), "3"]);
    ran.fails(2, "2 * A` helps to decide");
    assert_eq!(ran.errors.matches("error").count(), 1, "{ran:?}");
}
