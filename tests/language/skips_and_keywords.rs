//! `#[skip(…)]`, `soft` and the warning `joined_words`.

use crate::common::answers;
use crate::loaded::{check, load, outcome, query, refusal};

dcg::dcg! {
    grammar lines for str;
    pub lines/1;
    skip r"[ \t]+";
    token name = "[a-z]+";

    lines(Es) --> terminated(e, "\n", Es).
    #[left(1)] e(A + B) --> e(A), "+", e(B).
    e(N) --> name(N).
    #[skip(r"\s+", comment)] e(list(Es)) --> "(", separated(e, ",", Es), ")".
    #[skip] e(block(Es)) --> "{", lines(Es), "}".
    #[skip(r"\s+")] e(not(E)) --> "!", operand(E).
    operand(N) --> name(N).
    comment --> "#", many([^'\n']), "\n".
}

#[test]
fn a_rule_has_skips_of_its_own() {
    for (text, wanted) in [
        ("a + b\nc\n", "lines([a+b,c])"),
        ("a +\nb", ""),
        ("(a +\n b, # two\n c\n)\nd", "lines([list([a+b,c]),d])"),
        ("(\n{ a\n b }\n)", "lines([list([block([a,b])])])"),
        ("({ a +\n b })", ""),
        ("a # no comment here\n", ""),
        ("(a) # nor here\n", ""),
        ("!\n a \nb", "lines([not(a),b])"),
        ("!\n a \n+b", ""),
        ("(!a # but here\n + b)", "lines([list([not(a)+b])])"),
    ] {
        assert_eq!(answers(lines::lines(text)), wanted, "{text:?}");
    }
}

#[test]
fn the_grammar_need_have_no_skips() {
    let grammar = load(
        r#"grammar g for str; pub s/0; s --> "<", t, ">". #[skip(" ")] t --> many("a"), u. #[skip] u --> "b", "c"."#,
    );
    for (text, matches) in [
        ("<a a bc>", true),
        ("< abc>", false),
        ("<abc >", false),
        ("<ab c>", false),
        (" <bc>", false),
    ] {
        assert_eq!(outcome(&grammar, text) == "s", matches, "{text}");
    }
}

#[test]
fn generation_keeps_words_apart_with_what_is_skipped_there() {
    let grammar = load(
        r#"grammar g for str; pub s/0; skip " "; token n = "[a-z]+";
        s --> n(a), t. #[skip("_")] t --> n(b), n(c)."#,
    );
    let sentence = grammar.start().generate(3).all().next().unwrap().unwrap();
    assert_eq!(sentence.as_bytes(), b"a b_c");
}

#[test]
fn a_warning_is_about_the_skips_of_its_place() {
    let grammar = load(
        r#"grammar g for str; pub s/0; skip " +"; s --> t, "\n". #[skip(r"\s+")] t --> "a", "\t"."#,
    );
    let [warning] = grammar.warnings() else {
        panic!("{:?}", grammar.warnings())
    };
    assert!(warning.contains(r#"`"\t"` never matches"#), "{warning}");
    for text in [
        "grammar g for words; pub s/0; #[no_skip] s --> [a].",
        "grammar g for str; pub s/0; s --> { p }. #[skip] p.",
    ] {
        assert!(load(text).warnings()[0].contains("has no effect"));
    }
}

dcg::dcg! {
    grammar graph for str;
    pub s/1;
    skip r"\s+";
    token name = "[A-Za-z]+" except keywords;
    soft "on", "fragment";

    s(spread(N)) --> "...", name(N).
    s(inline(T)) --> "...", "on", name(T).
    s(fragment(N, T)) --> "fragment", name(N), "on", name(T).
    s(null) --> "null".
}

#[test]
fn a_soft_keyword_is_a_whole_word_and_a_name() {
    for (text, wanted) in [
        ("...onlineUsers", "s(spread(onlineUsers))"),
        ("... on", "s(spread(on))"),
        ("... on User", "s(inline('User'))"),
        ("fragment on on fragment", "s(fragment(on,fragment))"),
        ("... null", ""),
    ] {
        assert_eq!(answers(graph::s(text)), wanted, "{text}");
    }
    let error = graph::s("fragment F in T")
        .unique()
        .unwrap_err()
        .to_string();
    assert!(error.contains(r#"expected "on", found "in""#), "{error}");
    assert_eq!(
        graph::s("fragment F ").continuations().unwrap()[0].text(),
        Some("on")
    );
}

#[test]
fn soft_keywords_may_be_all_in_any_case_or_words() {
    let rules = r#"pub s/1; token name = "[A-Za-z]+" except keywords; s(V) --> "let", name(V) | "in", name(V)."#;
    let all = load(&format!(
        r#"grammar g for str; skip " "; soft keywords; {rules}"#
    ));
    check(&all, &[("let in", "s(in)"), ("letter", "expected")]);
    assert_eq!(query(&all, "let let").count().unwrap(), 1);
    let caseless = load(&format!(
        r#"#![ignore_case] grammar g for str; skip " "; soft "LET"; {rules}"#
    ));
    check(
        &caseless,
        &[
            ("Let leT", "s(leT)"),
            ("let In", "expected"),
            ("LETter", "expected"),
        ],
    );
    let words = load(&format!(r#"grammar g for words; soft "let"; {rules}"#));
    check(&words, &[("let let", "s(let)"), ("let in", "expected")]);
}

#[test]
fn a_literal_that_can_start_a_longer_word_gets_a_warning() {
    for (rules, warns) in [
        (r#"s --> "on", name."#, true),
        (
            r#"s --> a, optional("-"), b. a --> "x", "1" | "on". b --> many("+"), name."#,
            true,
        ),
        (r#"s --> ignore_case("on"), name."#, true),
        (r#"s --> "on", digits, name."#, false),
        (r#"s --> "on", "-", name, digits."#, false),
        (r#"s --> "o1", name."#, false),
        (r#"s --> "on", not(['a'..='z']), name."#, false),
        (r#"s --> name, "on"."#, false),
        (
            r#"token word = "[a-z]+" except keywords; s --> "on", word."#,
            false,
        ),
        (r#"#![allow(joined_words)] s --> "on", name."#, false),
    ] {
        let grammar = load(&format!(
            r#"#![allow(unused_rules)] grammar g for str; pub s/0; skip " ";
            token name = "[a-z][a-z0-9]*"; token digits = "[0-9]+"; {rules}"#
        ));
        let is_it =
            |warning: &String| warning.contains(r#""on" can be the start of a longer `name`"#);
        assert_eq!(grammar.warnings().len(), usize::from(warns), "{rules}");
        assert!(grammar.warnings().iter().all(is_it), "{rules}");
    }
}

#[test]
fn mistakes_are_compile_errors() {
    let name = r#"token n = "[a-z]+" except keywords; s --> "let", n, "+"."#;
    for (rules, message) in [
        (
            format!(r#"soft "lett"; {name}"#),
            r#"no rule has the literal "lett""#,
        ),
        (format!(r#"soft "+"; {name}"#), r#""+" is no keyword"#),
        (
            format!("soft let; {name}"),
            "expected a keyword in double quotes",
        ),
        (
            r#"soft keywords; s --> "a"."#.to_owned(),
            "needs a token that is declared `except keywords`",
        ),
        (
            format!("#[skip()] t --> s. {name}"),
            "expected what to skip",
        ),
        (format!("#[skip(1)] t --> s. {name}"), "expected a pattern"),
        (format!(r#"#[skip("(")] t --> s. {name}"#), "unclosed group"),
        (
            format!("#[skip(gap)] t --> s. {name}"),
            "there is no nonterminal `gap/0`",
        ),
    ] {
        let error = refusal(&format!("grammar g for str; pub s/0; {rules}"));
        assert!(error.contains(message), "{rules}: {error}");
    }
    assert!(
        refusal(r#"grammar g for words; pub s/0; #[skip(" ")] s --> [a]."#)
            .contains("`skip` needs a grammar")
    );
}

#[test]
fn a_spelling_that_the_token_lacks_may_be_read_two_ways() {
    dcg::dcg! {
        #![allow(joined_words)]
        grammar spellings for str;
        pub keywords/0, keyword_or_name/0;
        token name = "[ab]+" except keywords;

        keywords --> (ignore_case("a") | ignore_case("ab")), many([_]).
        keyword_or_name --> (ignore_case("ba") | name), many([_]).
    }
    for engine in [dcg::Engine::Auto, dcg::Engine::Backtrack, dcg::Engine::Memo] {
        let count = |query: dcg::Query<'_>| query.engine(engine).count().unwrap();
        assert_eq!(count(spellings::keywords("ab")), 1);
        assert_eq!(count(spellings::keywords("AB")), 2);
        assert_eq!(count(spellings::keyword_or_name("ba")), 1);
        assert_eq!(count(spellings::keyword_or_name("bA")), 2);
    }
}
