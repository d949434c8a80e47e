//! What goes between the terminals of a generated sentence: gaps, indentation and stated lengths.

use dcg::load::Loader;

/// All the sentences, sorted.
#[track_caller]
fn sentences(input: &str, rules: &str, most_tokens: usize) -> Vec<String> {
    let text = format!("grammar g for {input}; pub s/0; {rules}");
    let grammar = Loader::new().macro_text(&text).unwrap();
    let all = grammar.start().generate(most_tokens).all();
    let mut texts: Vec<String> = all.map(|sentence| sentence.unwrap().to_string()).collect();
    texts.sort();
    texts
}

#[test]
fn each_boundary_gets_the_gap_that_its_lookahead_needs() {
    let word = r#"#[no_skip] word --> "a", not(['a'..='z']). #[no_skip] stem --> "b", not(" ")."#;
    let rules = format!(r#"skip " +"; s --> word, stem, word, word. {word}"#);
    assert_eq!(sentences("str", &rules, 4), ["a ba a"]);
    // These lookaheads call a rule, so only a parse can tell.
    let called = rules
        .replace("['a'..='z']", "letter")
        .replace(r#"not(" ")"#, "not(blank)");
    let rules = format!(r#"{called} letter --> ['a'..='z']. blank --> " "."#);
    assert_eq!(sentences("str", &rules, 4), ["a ba a"]);
}

#[test]
fn a_gap_is_one_that_is_skipped_there() {
    let word = r#"#[no_skip] word --> "a", not("a")."#;
    let comments =
        format!(r#"skip comment; comment --> "(", many("x"), ")". s --> word, word. {word}"#);
    assert_eq!(sentences("str", &comments, 2), ["a()a"]);
    let own = format!(r#"skip " +"; s --> word, inner. #[skip("_")] inner --> word, word. {word}"#);
    assert_eq!(sentences("str", &own, 3), ["a a_a"]);
}

#[test]
fn blocks_are_indented() {
    let rules = r#"skip " +"; s --> some((aligned, line)).
        line --> "x", "\n" | ":", "\n", indented(line)."#;
    let expected = [
        ":\n  :\n    x\n",
        ":\n  x\n",
        ":\n  x\n  x\n",
        ":\n  x\nx\n",
        "x\n",
    ];
    let found = sentences("str", rules, 6);
    assert_eq!(found[..5], expected);
    assert_eq!(
        sentences("str", r#"skip r"\s+"; s --> indented("x")."#, 2),
        ["  x", "  x\n  x"]
    );
    assert_eq!(
        sentences("str", r#"s --> "x\n", indented((" ", "y"))."#, 3),
        ["x\n y"]
    );
}

#[test]
fn a_stated_length_is_that_of_the_text() {
    let nested = r#"s --> be(2, N), within(N, (b"ab" | b"(", s))."#;
    assert_eq!(
        sentences("bytes", nested, 4),
        [r"\x00\x02ab", r"\x00\x05(\x00\x02ab"]
    );
    let characters = r#"token n: i64 = "[0-9]+"; s --> n(N), ":", within(N, some("é")), "é"."#;
    assert_eq!(sentences("str", characters, 5), ["1:éé", "2:ééé"]);
    assert_eq!(
        sentences("words", "s --> within(2, many([a])), [b].", 9),
        ["a a b"]
    );
}

#[test]
fn the_characters_of_codes_are_integers() {
    let text = "grammar g for codes; pub s/1; s(N) --> [C @ 'a'..='b'], { N is C + 1 }.";
    let grammar = Loader::new().macro_text(text).unwrap();
    let all = grammar.start().generate(1).all();
    let shown: Vec<String> = all
        .map(|sentence| format!("{:?}", sentence.unwrap()))
        .collect();
    assert_eq!(shown, [r#""a": s(98)"#, r#""b": s(99)"#]);
}
