//! `not`, `peek`, `once`, control of `skip`, `matched`, context and prefixes: parsed and generated.

use crate::common::answers;
use dcg::{Engine, Generate, Limits, dcg};
use std::collections::HashSet;

fn sentences(generate: Generate<'_>) -> Vec<String> {
    let mut texts: Vec<String> = generate
        .all()
        .map(|sentence| sentence.unwrap().to_string())
        .collect();
    texts.sort();
    texts
}

dcg! {
    grammar ahead for str;
    pub word/1, shout/1, equal/0, greedy/1, other/1, unlike/0, longest/0;
    token name = "[a-z]+";

    word(W) --> not("end"), name(W).
    shout(W) --> name(W), peek(("!" | "!", "!")), many("!").
    equal --> peek((ab, "c")), some("a"), bc.
    ab --> "a", optional(ab), "b".
    bc --> "b", optional(bc), "c".
    greedy(Xs-Ys) --> once(many(x, Xs)), many(x, Ys).
    x(x) --> "x".
    other(B) --> not(name(A)), name(B), ",", name(A).
    unlike --> not("ab"), ['a'..='b'], ['a'..='b'].
    longest --> once(many("x")), optional(("x" | "y")).
}

#[test]
fn not_and_peek_read_nothing_and_hold_once() {
    assert_eq!(answers(ahead::word("start")), "word(start)");
    assert_eq!(answers(ahead::word("ending")), "");
    assert_eq!(answers(ahead::shout("go!!")), "shout(go)");
    assert_eq!(answers(ahead::shout("go")), "");
    assert_eq!(answers(ahead::equal("aabbcc")), "equal");
    assert_eq!(answers(ahead::equal("aaabbcc")), "");
}

#[test]
fn a_lookahead_waits_for_an_input_that_is_bound_later() {
    assert_eq!(answers(ahead::other("a,b")), "other(a)");
    assert_eq!(answers(ahead::other("a,a")), "");
}

#[test]
fn once_keeps_only_the_first_match() {
    assert_eq!(answers(ahead::greedy("xx")), "greedy([x,x]-[])");
}

#[test]
fn generation_keeps_to_lookahead() {
    assert_eq!(sentences(ahead::generate::unlike(2)), ["aa", "ba", "bb"]);
    assert_eq!(sentences(ahead::generate::equal(6)), ["aabbcc", "abc"]);
    assert_eq!(
        sentences(ahead::generate::longest(2)),
        ["", "x", "xx", "xy", "y"]
    );
}

dcg! {
    grammar templates for str;
    pub e/1;
    skip r"\s+";
    skip "#.*";
    token name = "[a-z]+";
    token text = r#"[^"{]+"#;

    #[left(1)] e(A + B) --> e(A), "+", e(B).
    e(N) --> name(N).
    #[no_skip] e(string(Ps)) --> "\"", many(part, Ps), "\"".
    part(text(T)) --> text(T).
    #[skip] part(E) --> "{", e(E), "}".
}

#[test]
fn the_nearest_marked_rule_decides_each_gap() {
    let text = r#" a + "  b #{ c + d } {e}" # end"#;
    assert_eq!(
        answers(templates::e(text)),
        "e(a+string([text('  b #'),c+d,text(' '),e]))"
    );
    let parse = templates::e(text).unique().unwrap();
    assert_eq!(parse.tree().root().range(), 1..25);
    let mut printed = templates::generate::e(20).bind(0, parse.arg(0)).all();
    assert_eq!(
        printed.next().unwrap().unwrap().to_string(),
        r#"a+"  b #{c+d} {e}""#
    );
}

dcg! {
    grammar comments for str;
    pub names/1, signs/0;
    skip r"\s+";
    skip comment;
    token name = "[a-z]+";

    names(Ns) --> many(name, Ns).
    signs --> "(", "*", "*", ")".
    comment --> "(*", many((comment | not("(*"), not("*)"), [_])), "*)".
}

#[test]
fn a_rule_skips_nested_comments_of_any_depth() {
    assert_eq!(
        answers(comments::names("a (* x (* y *) z *) b (* w *) c")),
        "names([a,b,c])"
    );
    assert_eq!(answers(comments::names("a (* x (* y *) b")), "");
    let deep = format!("a {}{} b", "(*".repeat(5000), "*)".repeat(5000));
    assert_eq!(answers(comments::names(&deep)), "names([a,b])");
}

#[test]
fn generated_terminals_are_kept_from_forming_a_comment() {
    assert_eq!(sentences(comments::generate::signs(4)), ["( * * )"]);
}

dcg! {
    grammar raw for str;
    pub string/1, fence/1;

    string(Text) --> "r", matched(many("#"), Fence), "\"", matched(many((not(close(Fence)), [_])), Text), close(Fence).
    close(Fence) --> "\"", matched(many("#"), Fence).
    fence(Fence) --> matched(many("#"), Fence), close(Fence).
}

#[test]
fn matched_text_can_be_compared() {
    assert_eq!(
        answers(raw::string(r###"r##"a"#b"##"###)),
        "string('a\"#b')"
    );
    assert_eq!(answers(raw::string(r##"r#"a"#b"#"##)), "");
    assert_eq!(answers(raw::string(r#"r"""#)), "string('')");
    assert_eq!(sentences(raw::generate::fence(4)), ["\"", "#\"#"]);
}

dcg! {
    grammar c(types: &HashSet<String>) for str;
    pub statement/1;
    skip " +";
    token name = "[a-z]+";

    statement(declare(T, V)) --> name(T), { |T: &str| types.contains(T) }, "*", name(V).
    statement(multiply(A, B)) --> name(A), { |A: &str| !types.contains(A) }, "*", name(B).
}

#[test]
fn each_query_has_its_own_context() {
    let (some, none) = (HashSet::from(["size".to_owned()]), HashSet::new());
    assert_eq!(
        answers(c::statement("size * x", &some)),
        "statement(declare(size,x))"
    );
    assert_eq!(
        answers(c::statement("size * x", &none)),
        "statement(multiply(size,x))"
    );
}

dcg! {
    grammar records for str;
    pub sum/1;
    skip r"\s+";
    token number: i64 = "[0-9]+";

    sum(N) --> number(N).
    sum(A + B) --> sum(A), "+", number(B).
}

dcg! {
    grammar orders for words;
    pub order/0;

    order --> [go], many([far]).
}

#[test]
fn a_prefix_is_the_longest_start_with_a_parse() {
    let words = format!("go {}go", "far ".repeat(100));
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let parse = records::sum("1 + 2 + ; 3")
            .prefix()
            .engine(engine)
            .unique()
            .unwrap();
        assert_eq!((parse.to_string().as_str(), parse.end()), ("sum(1+2)", 5));
        assert!(
            records::sum("; 3")
                .prefix()
                .engine(engine)
                .first()
                .unwrap_err()
                .is_no_parse()
        );
        assert_eq!(
            orders::order(&words)
                .prefix()
                .engine(engine)
                .unique()
                .unwrap()
                .end(),
            words.len() - 3
        );
    }
    assert_eq!(records::sum(" 1 + 2  ").unique().unwrap().end(), 6);
}

#[test]
fn a_bound_span_in_a_prefix_may_start_after_any_word() {
    dcg::dcg! {
        grammar marked for words;
        pub s/1;
        s(S) --> many([a]), spanned([b], S), { dif(S, none) }.
    }
    for count in 0..70 {
        let text = format!("{}b a", "a ".repeat(count));
        for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
            let query = marked::s(&text).prefix().engine(engine);
            let span = 2 * count..2 * count + 1;
            assert_eq!(query.bind(0, &span).count(), Ok(1), "{count} {engine:?}");
        }
    }
}

#[test]
fn a_prefix_does_not_read_the_rest() {
    let text = "1 + 2\n".repeat(100_000);
    let query = records::sum(&text)
        .prefix()
        .limits(Limits::new().steps(500));
    assert_eq!(query.unique().unwrap().end(), 5);
}

#[test]
fn a_once_after_a_left_corner_is_no_second_reading_of_it() {
    dcg::dcg! {
        grammar corner for words;
        pub s/0;
        s --> [a] | s, once([b]) | s, pair.
        pair --> [c], [c] | c, c.
        c --> [c].
    }
    for engine in [dcg::Engine::Auto, dcg::Engine::Backtrack, dcg::Engine::Memo] {
        let error = corner::s("a b c c").engine(engine).unique().unwrap_err();
        assert_eq!(
            (error.kind(), error.range()),
            (dcg::ErrorKind::Ambiguous, Some(4..7))
        );
    }
}
