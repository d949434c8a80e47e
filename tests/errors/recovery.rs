//! Messages for mistyped input, `recover` and `continuations`.

use dcg::{Engine, Error, ErrorKind, Limits, dcg};
use dcg_reference::Dice;
use std::ops::Range;

dcg! {
    grammar program for str;
    pub statements/1;
    skip r"\s+";
    skip r"/\*(?s:.*?)\*/";
    skip remark;
    #[label("a string")]
    token string = r#""([^"\\\n]|\\[nt"\\])*""#;
    #[label("a name")]
    token name = "[a-z]+" except keywords;

    remark --> "{-", many((remark | not("{-"), not("-}"), [_])), "-}".
    statements(Ss) --> many(located, Ss).
    located(S-At) --> spanned(statement(S), At).
    statement(N = E) --> "let", name(N), "=", e(E), ";".
    statement(if(E, Ss)) --> "if", e(E), "then", statements(Ss), "end".
    statement(first(N)) --> once(("take", name(N), "now")).
    #[nonassoc(1)] e(A == B) --> e(A), "==", e(B).
    #[left(2)] e(A / B) --> e(A), "/", e(B).
    e(X) --> string(X) | name(X) | "(", e(X), ")".
}

fn error(text: &str) -> Error {
    program::statements(text).unique().unwrap_err()
}

#[test]
fn a_message_says_what_must_come_and_what_is_open() {
    for (text, message, opening) in [
        (
            "let a = (b /\n (c) ;",
            r#"2:6: expected ")", "==" or "/", found ";"; the "(" at 1:9 is still open"#,
            Some(8..9),
        ),
        (
            "if a let b = c; end",
            r#"1:6: expected "then", "==" or "/", found "let"; the "if" at 1:1 is still open"#,
            Some(0..2),
        ),
        (
            "if a then\n let b = c;",
            r#"2:12: expected "end", "take", "if" or "let", found end of input; the "if" at 1:1 is still open"#,
            Some(0..2),
        ),
        (
            r#"let a = "bc\qd";"#,
            r#"1:13: unexpected "q" in a string, which starts at 1:9"#,
            Some(8..9),
        ),
        (
            "let a = \"bc;\n",
            r#"1:13: expected "\"", found end of line in a string, which starts at 1:9"#,
            Some(8..9),
        ),
        (
            "let a = b; /* c",
            r#"1:16: expected "*/", found end of input in a comment, which starts at 1:12"#,
            Some(11..12),
        ),
        (
            "let a = b; {- {- -} c",
            "1:22: unexpected end of input in a comment, which starts at 1:12",
            Some(11..12),
        ),
        (
            "take a later",
            r#"1:8: expected "now", found "later"; the "take" at 1:1 is still open"#,
            Some(0..4),
        ),
    ] {
        assert_eq!(
            (format!("{:#}", error(text)).as_str(), error(text).opening()),
            (message, opening)
        );
    }
}

#[test]
fn a_chained_operator_is_said_to_be_one() {
    let error = error("let a = b == c == d;");
    assert_eq!((error.found(), error.column()), (Some("=="), Some(16)));
    assert!(error.message().contains("non-associative"), "{error}");
}

dcg! {
    grammar animals for words;
    pub s/0, byte/0, runs/0;
    token number: i64 = "[0-9]+";

    s --> [the], noun(N), verb(N), optional([loudly]).
    noun(sg) --> [dog].
    noun(pl) --> [dogs].
    verb(sg) --> [barks].
    verb(pl) --> [bark].
    byte --> number(N), { N < 256 }.
    runs --> many(run).
    run --> [a] | [b] | [b, b].
}

#[test]
fn a_clash_names_the_rule_and_the_values() {
    let clash = animals::s("the dogs barks").unique().unwrap_err();
    assert_eq!(
        (clash.kind(), clash.message()),
        (
            ErrorKind::ArgumentClash,
            r#"`s` needs `verb` to be `pl`, but "barks" is `sg`"#
        )
    );
    assert_eq!(
        animals::byte("300").unique().unwrap_err().message(),
        "`byte` needs `N < 256`, but `N` is `300`"
    );
}

#[test]
fn an_ambiguity_in_a_repetition_is_shown_by_itself() {
    let error = animals::runs("a a a b b a").unique().unwrap_err();
    assert_eq!(
        (error.range(), error.readings()),
        (Some(6..9), Some(["(run b) (run b)", "(run b b)"]))
    );
}

#[test]
fn continuations_agree_with_what_came_before() {
    let next = |text| {
        animals::s(text)
            .continuations()
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(next("the"), ["dog", "dogs"]);
    assert_eq!(next("the dogs"), ["bark"]);
    assert_eq!(next("the dog barks loudly"), [""; 0]);
    assert_eq!(
        animals::s("the bark").continuations().unwrap_err().offset(),
        Some(4)
    );

    let text = "let a = b;\n".repeat(2000) + "let a = ";
    let next = program::statements(&text).continuations().unwrap();
    let kinds: Vec<_> = next
        .iter()
        .map(|next| (next.text(), next.label()))
        .collect();
    assert_eq!(
        kinds,
        [
            (Some("("), None),
            (None, Some("a name")),
            (None, Some("a string"))
        ]
    );
}

#[test]
fn every_error_is_found_and_spans_stay_in_the_original() {
    let text = "let a = b\nlet c = = d;\nlet e = f;\nlet g = (h;\nlet i = \"\\q\";";
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let recovery = program::statements(text).engine(engine).recover().unwrap();
        let lines: Vec<_> = recovery.errors().iter().filter_map(Error::line).collect();
        assert_eq!(lines, [2, 2, 4, 5]);
        assert_eq!(recovery.errors()[0], error(text));
        let parse = recovery.parse().unwrap();
        let statements: Vec<((&str, &str), Range<usize>)> = parse
            .arg(0)
            .as_list()
            .unwrap()
            .map(|located| {
                let statement = located.arg(0).unwrap();
                let side = |index| statement.arg(index).unwrap().get().unwrap();
                ((side(0), side(1)), located.arg(1).unwrap().get().unwrap())
            })
            .collect();
        let texts: Vec<_> = statements
            .iter()
            .map(|(sides, span)| (*sides, &text[span.clone()]))
            .collect();
        assert_eq!(
            texts,
            [
                (("a", "b"), "let a = b"),
                (("c", "d"), "let c = = d;"),
                (("e", "f"), "let e = f;"),
                (("g", "h"), "let g = (h;"),
                (("i", "\"\""), "let i = \"\\q\";")
            ]
        );
        assert_eq!(
            (parse.tree().root().range(), parse.end()),
            (0..text.len(), text.len())
        );
    }
}

#[test]
fn words_are_repaired_too() {
    let recovery = animals::s("the the dog barks").recover().unwrap();
    assert_eq!(
        recovery
            .errors()
            .iter()
            .filter_map(Error::offset)
            .collect::<Vec<_>>(),
        [4]
    );
    assert_eq!(
        recovery.parse().unwrap().tree().to_string(),
        "(s the (noun dog) (verb barks))"
    );
    let recovery = animals::s(&["the", "dogs"]).recover().unwrap();
    assert_eq!(
        recovery.parse().unwrap().tree().to_string(),
        "(s the (noun dogs) (verb bark))"
    );
}

#[test]
fn noise_ends_with_a_hundred_errors() {
    let noise = "= ) ; let ( ".repeat(10_000);
    let recovery = program::statements(&noise).recover().unwrap();
    assert!((1..=100).contains(&recovery.errors().len()));
    let many = "let a = b c;\nlet a = b;\n".repeat(150);
    let recovery = program::statements(&many).recover().unwrap();
    assert_eq!(
        (recovery.errors().len(), recovery.parse().is_none()),
        (100, true)
    );
}

#[test]
fn an_error_far_into_the_input_takes_little_more_work_than_the_parse() {
    let text = "let a = b / c;\n".repeat(20_000) + "let a = ;";
    let query = program::statements(&text).limits(Limits::new().steps(3 * text.len() as u64));
    assert_eq!(query.clone().first().unwrap_err().line(), Some(20_001));
    assert_eq!(
        query.engine(Engine::Memo).first().unwrap_err().kind(),
        ErrorKind::Limit
    );
}

/// The memoising engine words an error from the whole input, and the others from a part of it.
#[test]
fn random_typos_give_one_error_on_every_engine_and_are_repaired() {
    const PIECES: [&str; 12] = [
        "let", "if", "then", "end", "=", "==", ";", "(", ")", "x", "\"", "/",
    ];
    for seed in 0..60 {
        let mut dice = Dice::new(seed);
        let mut words: Vec<&str> = Vec::new();
        for _ in 0..30 {
            words.extend(
                [
                    "let a = b ;",
                    "let c = ( d / e ) == \"f\" ;",
                    "if g then let h = i ; let j = k ; end",
                ][dice.below(3)]
                .split(' '),
            );
        }
        for _ in 0..3 {
            let at = dice.below(words.len());
            words[at] = PIECES[dice.below(PIECES.len())];
        }
        let text = words.join(if seed % 2 == 0 { " " } else { "\n" });
        let query = program::statements(&text);
        let first = query.clone().engine(Engine::Memo).first().err();
        assert_eq!(query.clone().first().err(), first, "{text}");
        let recovery = query.recover().unwrap();
        assert_eq!(recovery.errors().first(), first.as_ref(), "{text}");
        assert!(
            recovery.errors().is_sorted_by_key(Error::offset) && recovery.parse().is_some(),
            "{text}"
        );
    }
}
