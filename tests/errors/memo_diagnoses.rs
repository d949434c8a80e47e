//! What the memoising engine says of an input with no parse, or with two.

use dcg::{Engine, Error, ErrorKind, Limits, Query};

dcg::dcg! {
    grammar code for str;
    pub statement/0, test/0, value/0, byte/0, frames/0;
    skip " +";
    token number: i64 = "[0-9]+";

    statement --> "print", value, optional(unit), ";".
    unit --> "cm" | "%".

    #[label("a value")]
    value --> number(_) | "(", value, ")" | value, "!".

    #[nonassoc(1)] test --> test, "<", test.
    #[left(2)] test --> test, "+", test.
    test --> "x".

    byte --> number(N), { N < 256 }.

    frames --> many(frame), ".".
    frame --> number(N), ":", characters(N).
    characters(0) --> [].
    characters(N) --> { N > 0, M is N - 1 }, ['0'..='9' | ':' | 'x'], characters(M).
}

dcg::dcg! {
    grammar english for words;
    pub s/0, list/0, twins/0, either/0, ranked/1;

    s --> [the, W], { noun(W, Number) }, verb(Number).
    verb(sg) --> [barks].
    verb(pl) --> [bark].
    noun(dog, sg).
    noun(dogs, pl).

    list --> [begin], sum(_), [and], sum(_), [end].
    sum(A + B) --> sum(A), [plus], sum(B).
    sum(n) --> [n].

    twins --> [x], twin.
    twin --> [].
    twin --> [].

    either --> [x], ([y] | [y]).

    #[left(1)] ranked(A + B) --> ranked(A), [plus], ranked(B).
    ranked(n) --> [n].
    ranked(also_n) --> [n].
}

fn error(query: Query<'_>) -> Error {
    query.engine(Engine::Memo).unique().unwrap_err()
}

#[test]
fn all_that_could_come_next_is_expected_through_empty_rules() {
    let error = error(code::statement("print 1 café"));
    assert_eq!((error.range(), error.found()), (Some(8..13), Some("café")));
    let mut expected = error.expected().to_vec();
    expected.sort();
    assert_eq!(expected, [r#""!""#, r#""%""#, r#"";""#, r#""cm""#]);
}

#[test]
fn a_label_stands_for_what_starts_its_rule_and_for_nothing_later() {
    assert_eq!(error(code::statement("print ;")).expected(), ["a value"]);
    assert_eq!(error(code::value(";")).expected(), ["a value"]);
    assert_eq!(error(code::value("(1;")).expected(), [r#"")""#, r#""!""#]);
}

#[test]
fn the_end_is_expected_only_where_the_entry_is_complete() {
    assert_eq!(
        error(code::value("1 2")).expected(),
        [r#""!""#, "end of input"]
    );
}

#[test]
fn a_breach_of_precedence_is_a_plain_syntax_error() {
    let error = error(code::test("x < x < x"));
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::NoParse, Some(6))
    );
    assert_eq!(error.expected(), [r#""+""#, "end of input"]);
}

#[test]
fn a_clash_is_reported_only_where_nothing_else_is_wrong() {
    let clash = error(code::byte("300"));
    assert_eq!(
        (clash.kind(), clash.range()),
        (ErrorKind::ArgumentClash, Some(0..3))
    );
    assert_eq!(
        error(english::s("the dogs barks")).kind(),
        ErrorKind::ArgumentClash
    );
    assert_eq!(
        error(english::s("the dogs barks barks")).kind(),
        ErrorKind::NoParse
    );
}

#[test]
fn a_word_that_a_table_lacks_is_unknown() {
    let error = error(english::s("the cat barks"));
    assert_eq!(
        (error.kind(), error.range()),
        (ErrorKind::UnknownWord, Some(4..7))
    );
}

#[test]
fn an_ambiguous_skeleton_does_not_hide_the_error() {
    let text = "3:1:x".repeat(2_000) + "?";
    let error = error(code::frames(&text).limits(Limits::new().steps(1_000_000)));
    assert_eq!(
        (error.kind(), error.found()),
        (ErrorKind::NoParse, Some("?"))
    );
}

#[test]
fn the_smallest_ambiguous_stretch_is_shown_wherever_it_is() {
    let text = "begin n plus n and n plus n plus n plus n end";
    let error = error(english::list(text));
    let start = text.find("and").unwrap() + "and ".len();
    assert_eq!(error.range(), Some(start..start + "n plus n plus n".len()));
    let readings = [
        "sum(n+n+n), as (sum (sum (sum n) plus (sum n)) plus (sum n))",
        "sum(n+(n+n)), as (sum (sum n) plus (sum (sum n) plus (sum n)))",
    ];
    assert_eq!(error.readings(), Some(readings));
}

#[test]
fn readings_that_look_alike_are_told_apart_by_their_rules() {
    let twins = error(english::twins("x"));
    assert_eq!(twins.range(), Some(1..1));
    assert_eq!(
        twins.readings(),
        Some(["(twin), by rule 10", "(twin), by rule 11"])
    );
    let readings = [
        "(either x y), by one choice in rule 12",
        "(either x y), by another choice in rule 12",
    ];
    assert_eq!(error(english::either("x y")).readings(), Some(readings));
}

#[test]
fn a_word_that_plain_clauses_turn_down_is_the_one_found() {
    for text in ["the bark barks", "the bark"] {
        let error = error(english::s(text));
        assert_eq!((error.range(), error.found()), (Some(4..8), Some("bark")));
    }
}

#[test]
fn readings_under_precedence_have_the_arguments_as_written() {
    let error = error(english::ranked("n plus n")).to_string();
    assert!(
        error.contains("1. ranked(n), as (ranked n)\n  2. ranked(also_n), as"),
        "{error}"
    );
}
