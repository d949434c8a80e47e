//! Errors, continuations, repairs and trivia on small grammars, the same on every engine.

use super::damage::{input_of, lowered, mended};
use dcg::load::{Grammar, Loader};
use dcg::{Engine, Error, ErrorKind, Limits, Query};
use std::fmt::Debug;

fn load(kind: &str, rules: &str) -> Grammar {
    let text = format!("grammar g for {kind}; {rules}");
    Loader::new().macro_text(&text).unwrap()
}

/// The answer to a question, which must not depend on the engine or on the thresholds.
#[track_caller]
fn ask<T: PartialEq + Debug>(
    grammar: &Grammar,
    text: &str,
    question: impl Fn(Query<'_>) -> T,
) -> T {
    let query = match grammar.input() {
        dcg::load::InputKind::Bytes => grammar.start().bytes(text.as_bytes()).unwrap(),
        _ => grammar.start().text(text).unwrap(),
    };
    let answer = question(query.clone().engine(Engine::Memo));
    assert_eq!(question(query.clone().engine(Engine::Backtrack)), answer);
    assert_eq!(question(query.limits(lowered())), answer);
    answer
}

#[track_caller]
fn error(grammar: &Grammar, text: &str) -> Error {
    ask(grammar, text, |query| query.first().unwrap_err())
}

#[track_caller]
fn said(grammar: &Grammar, text: &str) -> String {
    format!("{:#}", error(grammar, text))
}

#[track_caller]
fn next(grammar: &Grammar, text: &str) -> Option<String> {
    ask(grammar, text, |query| {
        let next = query.continuations().ok()?;
        Some(
            next.iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(" "),
        )
    })
}

/// The number of errors, and the text as repaired, which the tree must account for.
#[track_caller]
fn repaired(grammar: &Grammar, text: &str) -> (usize, String) {
    ask(grammar, text, |query| {
        let recovery = query.recover().unwrap();
        assert_eq!(input_of(&recovery.parse().unwrap().tree()), text);
        let mended = mended(text, &recovery);
        assert_eq!(grammar.start().text(&mended).unwrap().matches(), Ok(true));
        (recovery.errors().len(), mended)
    })
}

#[test]
fn a_path_that_starts_in_an_early_turn_is_not_lost() {
    let blocks = load(
        "words",
        "pub s/0; s --> many(t). t --> [a] | [x] | [x], many([a]), [end].",
    );
    let text = format!("{0}x {0}", "a ".repeat(30));
    assert_eq!(next(&blocks, &text).unwrap(), "a end x");
    assert_eq!(error(&blocks, &(text + "?")).expected().len(), 4);

    let rivals = load(
        "str",
        r#"pub s/0; s --> many("a"), "." | "a", "a", many(("a" | "b")), "!"."#,
    );
    assert_eq!(next(&rivals, &"a".repeat(300)).unwrap(), "! . a b");
}

#[test]
fn no_path_arises_from_leaving_turns_out() {
    let short = load(
        "words",
        "pub s/0; s --> many(([a] | [b])), [x] | [a], many([a]), [y].",
    );
    assert_eq!(
        next(&short, &format!("a a b {}", "a ".repeat(60))).unwrap(),
        "a b x"
    );
    let chains = load(
        "words",
        r#"pub s/0; s --> many((n, ";")). n --> [].
           #[nonassoc(2)] n --> n, "b". #[nonassoc(2)] n --> n, "c", n."#,
    );
    assert_eq!(
        next(&chains, &format!("{0}b c b ; {0}", "; ".repeat(20))),
        None
    );
}

#[test]
fn an_error_after_many_turns_takes_few_steps() {
    for rules in [
        r#"s --> many(item)."#,
        r#"s --> [] | s, item."#,
        r#"s --> item, s | item."#,
        r#"s --> "{", many(item), "}", s | many(item)."#,
    ] {
        let grammar = load(
            "str",
            &format!(r#"pub s/0; skip " +"; {rules} item --> "(", many("a"), ")"."#),
        );
        let text = "(a a) ".repeat(20_000) + "(a?";
        let query = grammar.start().text(&text).unwrap();
        let query = query.limits(Limits::new().steps(2 * text.len() as u64));
        assert_eq!(
            query.clone().first().unwrap_err().offset(),
            Some(text.len() - 1),
            "{rules}"
        );
        let whole = query.engine(Engine::Memo).first().unwrap_err();
        assert_eq!(whole.kind(), ErrorKind::Limit, "{rules}");
    }
}

#[test]
fn a_clash_is_told_after_many_turns() {
    let rules = "pub s/0; s --> many(c). c --> n(N), v(N). n(sg) --> [dog]. v(sg) --> [barks]. v(pl) --> [bark].";
    let text = "dog barks ".repeat(800) + "dog bark dog barks";
    assert_eq!(
        error(&load("words", rules), &text).kind(),
        ErrorKind::ArgumentClash
    );
}

#[test]
fn an_error_inside_a_once_is_placed_there() {
    let item = r#"pub s/0; item --> "(", "a", "a", ")"."#;
    let plain = error(
        &load("str", &format!(r#"{item} s --> many(item), "."."#)),
        "(aa)(ab).",
    );
    for rules in [
        r#"s --> once(many(item)), "."."#,
        r#"s --> once(list), ".". list --> once((item, list | []))."#,
        r#"s --> once(list), ".". list --> list, item | []."#,
        r#"s --> item, once(optional(item)), "."."#,
    ] {
        let grammar = load("str", &format!("{item} {rules}"));
        assert_eq!(error(&grammar, "(aa)(ab)."), plain, "{rules}");
        assert_eq!(next(&grammar, "(aa)(a").unwrap(), "a", "{rules}");
        assert_eq!(
            repaired(&grammar, "(aa)(ab)."),
            (1, "(aa)(aa).".to_owned()),
            "{rules}"
        );
    }
}

#[test]
fn a_path_that_a_once_has_cut_off_places_no_error() {
    let lazy = load(
        "str",
        r#"pub s/0; s --> once((any, ";")), ".". any --> [] | [_], any."#,
    );
    let error = error(&lazy, "ab;cdef");
    assert_eq!((error.offset(), error.is_incomplete()), (Some(3), false));
    let short = load("str", r#"pub s/0; s --> once(("a" | "a", "b", "c")), "."."#);
    assert_eq!(said(&short, "abx"), r#"1:2: expected ".", found "bx""#);
}

#[test]
fn a_repair_may_delete_all_the_input() {
    let grammar = load("str", r#"pub s/1; s(T) --> matched(many("b"), T)."#);
    let parse = ask(&grammar, "x", |query| {
        query.recover().unwrap().parse().map(ToString::to_string)
    });
    assert_eq!(parse.unwrap(), "s('')");
    assert_eq!(repaired(&grammar, "x"), (1, String::new()));
}

#[test]
fn a_repair_adds_a_space_only_where_one_is_skipped() {
    let rules = r#"pub s/0; skip " +"; token n = "[0-9]+"; s --> separated(size, ",") | "set", size, "now".
                   #[no_skip] size --> n, "px"."#;
    let grammar = load("str", rules);
    assert_eq!(
        repaired(&grammar, "1px, 2, 3px, 4, 5px"),
        (2, "1px, 2px, 3px, 4px, 5px".into())
    );
    assert_eq!(repaired(&grammar, "set px now"), (1, "set 1px now".into()));
    assert_eq!(
        repaired(&grammar, "1px, 2 px, 3px"),
        (1, "1px, 2px, 3px".into())
    );
}

const RAW_STRINGS: &str = r##"pub s/0;
    s --> many(raw).
    raw --> "r", fence(F), "\"", many((not(end(F)), [_])), end(F).
    end(F) --> "\"", fence(F).
    fence(F) --> matched(many("#"), F)."##;

#[test]
fn a_string_is_closed_where_only_its_text_tells_how() {
    let grammar = load("str", RAW_STRINGS);
    assert_eq!(repaired(&grammar, "r#\"ab"), (1, "r#\"ab\"#".into()));
    assert_eq!(
        repaired(&grammar, "r\"\"r###\"a\"#b"),
        (1, "r\"\"r###\"a\"#b\"###".into())
    );
}

#[test]
fn lookahead_with_arguments_keeps_errors_and_repairs_linear() {
    let grammar = load("str", RAW_STRINGS);
    for (start, turn) in [("r#\"", "ab\"c"), ("", "r#\"a\"b\"#")] {
        let text = start.to_owned() + &turn.repeat(200) + "r#\"";
        let limits = Limits::new()
            .steps(400 * text.len() as u64)
            .memory(1000 * text.len());
        for engine in [Engine::Auto, Engine::Memo] {
            let query = grammar
                .start()
                .text(&text)
                .unwrap()
                .limits(limits)
                .engine(engine);
            assert!(query.clone().first().unwrap_err().is_incomplete());
            assert!(query.recover().unwrap().parse().is_some());
        }
    }
}

#[test]
fn unfinished_input_is_told_from_wrong_input() {
    let rules = r#"pub e/0; skip r"\s+|(?s:/\*.*?\*/)"; skip remark;
        token string = "'[^']*'"; token name = "[x-z][a-z]*" except keywords;
        remark --> "{-", many((not("-}"), [_])), "-}".
        e --> "true" | string | "(", separated(e, ","), ")" | "zip", name | "<", peek("abc"), many([_])."#;
    let grammar = load("str", rules);
    for text in [
        "",
        "(true,",
        "('ab",
        "(tr",
        "true /* so",
        "true /",
        "true {",
        "true {- -",
        "zip zip",
        "<",
        "<ab",
    ] {
        assert!(error(&grammar, text).is_incomplete(), "{text}");
    }
    for text in [
        "(true true",
        "(tx",
        "true)",
        "true t",
        ") /* so",
        "zip zip ",
        "<ax",
    ] {
        assert!(!error(&grammar, text).is_incomplete(), "{text}");
    }
    let words = load(
        "words",
        "pub s/0; s --> [the], n(N), v(N). n(sg) --> [dog]. v(sg) --> [is]. v(pl) --> [are].",
    );
    for (text, is_incomplete) in [
        ("the dog", true),
        ("the do", true),
        ("the do ", false),
        ("the dog are", false),
    ] {
        assert_eq!(error(&words, text).is_incomplete(), is_incomplete, "{text}");
    }
    let lengths = load(
        "bytes",
        r#"pub s/0; s --> [N], within(N, many(b"ab")), b"."."#,
    );
    assert!(error(&lengths, "\x04ab").is_incomplete());
    assert!(!error(&lengths, "\x01ab").is_incomplete());
}

#[test]
fn a_comment_is_blamed_only_once_it_has_opened() {
    let rules = r#"pub s/0; skip r"\s+"; skip r"(?s:/\*.*?\*/)"; token name = "[a-z]+"; s --> name, "+", name."#;
    let grammar = load("str", rules);
    assert_eq!(said(&grammar, "a / b"), r#"1:3: expected "+", found "/""#);
    assert!(said(&grammar, "a /* b").contains("in a comment, which starts at 1:3"));
}

#[test]
fn bytes_are_shown_as_a_rule_writes_them() {
    let frames = load(
        "bytes",
        r#"pub s/0; s --> b"MAGIC", many([1..=9]), b"END" | b"[[", b"]]"."#,
    );
    assert_eq!(
        said(&frames, "MAGIC!"),
        r#"byte 5: expected b"END" or [0x01..=0x09], found 0x21"#
    );
    assert!(said(&frames, "[[!").ends_with(r#"the b"[[" at byte 0 is still open"#));
}

#[test]
fn no_rule_that_the_compiler_made_is_named() {
    for rules in [
        "s --> key(K), many(other(K)). other(K) --> key(L), { dif(K, L) }.",
        "s --> many(key, Ks), { Ks = [a] }.",
        "s --> key(K), (key(L) | key(_), key(L)), { K = L, L = x }.",
        "s --> key(K), key(_), optional(key, some(L)), { dif(K, L) }.",
        "s --> key(K), key(_), once(key(L)), { dif(K, L) }.",
    ] {
        let grammar = load(
            "str",
            &format!(r#"pub s/0; skip " +"; token key = "[a-z]+"; {rules}"#),
        );
        let message = said(&grammar, "a b a");
        println!("{message}");
        for name in ["many", "optional", "once", "alt", "`;`", "`|`"] {
            assert!(!message.contains(name), "{message}");
        }
    }
}

#[test]
fn white_space_that_a_no_skip_rule_refuses_is_the_place() {
    let rules = r#"pub s/0; skip " +"; #[no_skip] s --> "<", pair, ">" | "[", sum, "]".
        #[skip] pair --> "a", "b". #[skip] sum --> "a", many(("+", "a"))."#;
    let grammar = load("str", rules);
    assert_eq!(error(&grammar, "<a b  >").range(), Some(4..5));
    assert_eq!(error(&grammar, "<a b  ?").range(), Some(4..5));
    assert_eq!(error(&grammar, "[a + a  ]").range(), Some(6..7));
    assert_eq!(error(&grammar, "[a + a  ?").range(), Some(8..9));
    assert_eq!(next(&grammar, "[a ").unwrap(), "+");
    assert_eq!(next(&grammar, "[a").unwrap(), "+ ]");
    assert!(!error(&grammar, "<a b ").is_incomplete());
    assert_eq!(repaired(&grammar, "<a b >"), (1, "<a b>".into()));
}

const BLOCKS: &str = r#"pub file/0; skip "[ \t]+"; token name = "[a-z]+" except keywords;
    file --> many((aligned, stmt)).
    stmt --> name, "=", name, some("\n") | "if", name, ":", some("\n"), indented(stmt).
"#;

#[test]
fn wrong_indentation_is_repaired_by_indenting() {
    let grammar = load("str", BLOCKS);
    for (text, mended) in [
        ("a = b\n  c = d\n", "a = b\nc = d\n"),
        ("if a:\nb = c\n", "if a:\n  b = c\n"),
        ("if a:\nb = c\n\td = e\n", "if a:\n\tb = c\n\td = e\n"),
        (
            "if a:\n    b = c\n   d = e\n    f = g\n",
            "if a:\n    b = c\n    d = e\n    f = g\n",
        ),
        ("if a:\n  b = c\n  = e\n", "if a:\n  b = c\n  x= e\n"),
        ("if a:\n", "if a:\n  x=x\n"),
    ] {
        assert_eq!(repaired(&grammar, text), (1, mended.to_owned()));
    }
    assert!(error(&grammar, "if a:\n").is_incomplete());
    assert!(!error(&grammar, "if a:\nb = c\n").is_incomplete());
}

#[test]
fn a_repair_may_drop_input_past_the_end_of_a_region() {
    let grammar = load(
        "str",
        r#"pub s/0; s --> many(("<", within(2, ("a", "b")), ">"))."#,
    );
    assert_eq!(repaired(&grammar, "<axyz><ab>").0, 1);
}

#[test]
fn only_a_non_associative_operator_is_said_to_be_chained() {
    let rules = r#"pub e/0; e --> "x".
        #[nonassoc(1)] e --> e, ("<" | ">"), e. #[nonassoc(1)] e --> e, "=", e. #[left(2)] e --> e, "+", e."#;
    let grammar = load("str", rules);
    for (text, is_chained) in [
        ("x<x>x", true),
        ("x=x+x<x", true),
        ("x<x?", false),
        ("x+x<<", false),
    ] {
        assert_eq!(
            said(&grammar, text).contains("non-associative"),
            is_chained,
            "{text}"
        );
    }
}

#[test]
fn a_terminal_is_offered_whatever_is_asked_of_the_text_after_it() {
    let twice = load(
        "str",
        r#"pub s/0; s --> matched(("a" | "b"), T), "=", matched(("a" | "b"), T)."#,
    );
    assert!(next(&twice, "a=").unwrap().contains('a'));
    let peeks = load("str", r#"pub s/0; s --> "a", peek("b"), [_] | "c"."#);
    assert_eq!(next(&peeks, "").unwrap(), "a c");
}

#[test]
fn the_smallest_ambiguous_stretch_may_end_in_a_rule_with_its_own_skips() {
    let rules = r#"pub s/0; skip " +"; s --> "x", s. s --> "a", "1". #[no_skip] s --> "a", "1"."#;
    let error = ask(&load("str", rules), "x a1", |query| {
        query.unique().unwrap_err()
    });
    assert_eq!(error.range(), Some(2..4));
}
