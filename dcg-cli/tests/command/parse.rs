use crate::{ANY_WORDS, CATALAN, ENGLISH, dcg, file};
use serde_json::{Value, json};

#[test]
fn every_parse_or_the_first_or_their_number() {
    let grammar = file("g.pl", CATALAN);
    let parse =
        |options: &[&str]| dcg(&[&["parse", &grammar, "a a a"], options].concat()).success();
    assert_eq!(parse(&[]), "s(t(t(a,a),a))\ns(t(a,t(a,a)))\n");
    assert_eq!(parse(&["--max-parses", "2"]), parse(&[]));
    assert_eq!(parse(&["--first"]), "s(t(t(a,a),a))\n");
    assert_eq!(parse(&["--count"]), "2\n");
}

#[test]
fn the_cap_is_stated() {
    let ran = dcg(&["parse", &file("g.pl", CATALAN), &"a ".repeat(20)]);
    ran.fails(0, "the first 100 of 1767263190 parses");
    assert_eq!(ran.out.lines().count(), 100);
}

#[test]
fn no_parse_exits_with_1() {
    dcg(&["parse", ENGLISH, "people snore"]).fails(1, "1:8: unknown word \"snore\"");
    let counted = dcg(&["parse", ENGLISH, "people", "--count"]);
    assert_eq!((counted.status, counted.out.as_str()), (1, "0\n"));
}

#[test]
fn another_entry_and_the_empty_sentence() {
    assert_eq!(
        dcg(&["parse", ENGLISH, "", "--start", "np/1"]).success(),
        "np(np(n(you),nil))\n"
    );
}

#[test]
fn a_fault_or_a_limit_exits_with_2() {
    let grammar = file(
        "g.pl",
        "s(X) --> [a], n(N), { X is 1 // N }.\nn(0) --> [].\n",
    );
    dcg(&["parse", &grammar, "a"]).fails(2, "division by zero");
    let arguments = [
        "parse",
        &file("g.pl", CATALAN),
        &"a ".repeat(99),
        "--max-steps",
        "50",
    ];
    dcg(&arguments).fails(2, "--max-steps");
}

#[test]
fn json_keeps_words_as_text() {
    let grammar = file("g.pl", ANY_WORDS);
    let printed = dcg(&["parse", &grammar, r#"<b>& "\"#, "--json"]).success();
    let value: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(value["count"], 1);
    assert_eq!(value["parses"][0]["arguments"], json!([["<b>&", "\"\\"]]));
    assert_eq!(
        value["parses"][0]["tree"][1],
        json!({"text": "<b>&", "start": 0, "end": 4})
    );
    let failed: Value = serde_json::from_str(&dcg(&["parse", ENGLISH, "x", "--json"]).out).unwrap();
    assert_eq!(
        (&failed["count"], &failed["parses"]),
        (&json!(0), &json!([]))
    );
    assert!(failed["error"].as_str().unwrap().contains("unknown word"));
}

#[test]
fn a_rust_file_may_hold_several_grammars() {
    let text = r#"
        dcg! { grammar sum for str; pub s/1; token n: i64 = "[0-9]+"; s(X) --> "-", n(X). }
        dcg! { grammar raw for bytes; pub s/1; s(B) --> [B]. }
        dcg! { grammar lexed for tokens(Token); pub s/0; s --> [plus]. }
        dcg! { grammar tested for str; pub s/0; s --> [C], { |C: char| C == 'a' }. }
    "#;
    let grammars = file("g.rs", text);
    let parse = |name, sentence| dcg(&["parse", &grammars, sentence, "--grammar", name]);
    assert_eq!(parse("sum", "-12").success(), "s(12)\n");
    assert_eq!(parse("raw", "A").success(), "s(65)\n");
    assert_eq!(parse("lexed", "[plus]").success(), "s\n");
    parse("lexed", "plus").fails(2, "reads a Prolog list");
    parse("tested", "a").fails(2, "closure");
    dcg(&["check", &grammars, "--grammar", "tested"]).success();
}

#[test]
fn accents_match_whether_composed_or_not() {
    let spellings = ["caf\u{e9}", "cafe\u{301}"];
    for written in spellings {
        let grammar = file("g.pl", format!("s(W) --> ['{written}', W]."));
        for typed in spellings {
            let answer = dcg(&["parse", &grammar, &format!("{typed} \u{f1}")]).success();
            assert_eq!(answer, "s(\u{f1})\n");
        }
    }
}

#[test]
fn recovery_reports_every_error_and_the_repaired_parse() {
    let grammar = file(
        "g.pl",
        "s([]) --> [].\ns([X|Xs]) --> [go], to(X), [stop], s(Xs).\nto(up) --> [up].\n",
    );
    let ran = dcg(&[
        "parse",
        &grammar,
        "--recover",
        "go up go up stop go up stop go go up stop",
    ]);
    ran.fails(1, "1:7: expected \"stop\"");
    ran.fails(1, "1:32: expected \"up\"");
    assert_eq!(ran.out, "s([up,up,up,up])\n");
}

#[test]
fn json_has_trivia_tokens_and_repairs() {
    let rules =
        r#"grammar g for str; pub s/0; skip " +"; token name = "[a-z]+"; s --> "(", name, ")"."#;
    let printed = dcg(&[
        "parse",
        &file("g.dcg", rules),
        "( ab ",
        "--json",
        "--recover",
    ])
    .out;
    let value: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(value["incomplete"], true);
    assert_eq!(
        value["repairs"],
        json!([{"start": 4, "end": 4, "text": ")"}])
    );
    let (tree, space) = (
        &value["parses"][0]["tree"],
        |at| json!([{"text": " ", "start": at, "end": at + 1}]),
    );
    assert_eq!(tree[0]["trailing"], space(4));
    assert_eq!(
        tree[2],
        json!({"text": "ab", "start": 2, "end": 4, "token": "name", "trivia": space(1)})
    );
    assert_eq!(
        tree[3],
        json!({"text": ")", "start": 4, "end": 4, "missing": true})
    );
}
