//! The parts of a grammar that are Rust mean what they mean in Rust: closures, types, attributes
//! and the fragments that `macro_rules!` hands in.

#![deny(warnings)]

use super::common::answers;
use std::collections::HashMap;

#[test]
fn a_closure_ends_where_its_expression_does() {
    dcg::dcg! {
        grammar g for words;
        pub path/1, cast/1, nested/1, moved/1, atom/1, ignored/1;

        path(N) --> [W], { N = |W: &str| 1 + <HashMap<&str, i64>>::from([(W, 1)]).len(), N > 0 }.
        cast(N) --> [W], { N = |W: &str| W.len() as Second<u8, i64>, N > 0 }.
        nested(N) --> [W], { N = |W: &str| match W { "dog" => |a, b| a + b, _ => |a, _| a }(1, 2) }.
        moved(T) --> [W], { U = |W: &str| W.repeat(2), T = move |U: &str| &U[1..], move || true }.
        atom(X) --> [_], { X = move | X = stay }.
        ignored(N) --> [W], { N = |W: &str, | W.len() }.
    }
    type Second<A, B> = <(A, B) as Pair>::Second;
    trait Pair {
        type Second;
    }
    impl<A, B> Pair for (A, B) {
        type Second = B;
    }
    assert_eq!(answers(g::path("dog")), "path(2)");
    assert_eq!(answers(g::cast("dog")), "cast(3)");
    assert_eq!(answers(g::nested("dog")), "nested(3)");
    assert_eq!(answers(g::moved("dog")), "moved(ogdog)");
    assert_eq!(answers(g::atom("dog")), "atom(move) | atom(stay)");
    assert_eq!(answers(g::ignored("dog")), "ignored(3)");
}

#[test]
fn a_parameter_may_have_any_type_behind_its_reference() {
    dcg::dcg! {
        grammar g(
            known: &(dyn Fn(&str) -> bool + Sync),
            size: &fn(&'_ str) -> usize,
            cut: &(dyn for<'a> Fn(&'a str) -> &'a str + Sync),
            bonus: &(impl Fn(&str) -> usize + Sync),
            names: &HashMap<&str, &'static str>,
        ) for words;
        pub s(usize, String);

        s(N, T) --> [W], {
            |W: &str| known(W),
            N = |W: &str| size(W) + bonus(W),
            T = |W: &str| names[cut(W)]
        }.
    }
    fn rest(word: &str) -> &str {
        &word[1..]
    }
    let (size, names) = (str::len as fn(&str) -> usize, HashMap::from([("og", "x")]));
    let value = g::parse::s(
        "dog",
        &|word| word == "dog",
        &size,
        &rest,
        &|_: &str| 10,
        &names,
    );
    assert_eq!(value.unwrap(), (13, "x".to_owned()));
}

#[test]
fn a_fragment_stays_in_one_piece() {
    macro_rules! with {
        ($sum:expr, $either:expr, $class:pat, $list:ty, $function:expr, $object:ty) => {
            dcg::dcg! {
                grammar g(shown: &$object) for str;
                pub goal/1, closure/1, deep/1, choice/0, class/1, function/1;

                goal(N) --> { N is $sum * 2 }.
                closure(N) --> { N = || $sum * 2 }.
                deep(T) --> { T = || format!("{} {} {}", [-$sum][0], <$list>::len(&$list::new()), shown) }.
                choice --> $either, "c".
                class(C) --> [C @ $class].
                function(N) --> { N = $function }.
            }
        };
    }
    with!(
        1 + 2,
        "a" | "b",
        'a'..='c' | '_',
        Vec<u8>,
        || 4 + 3,
        dyn std::fmt::Display + Sync
    );
    assert_eq!(answers(g::goal("", &0)), "goal(6)");
    assert_eq!(answers(g::closure("", &0)), "closure(6)");
    assert_eq!(answers(g::deep("", &5)), "deep('-3 0 5')");
    assert_eq!(answers(g::choice("ac", &0)), "choice");
    assert_eq!(answers(g::choice("a", &0)), "");
    assert_eq!(answers(g::class("b", &0)), "class(b)");
    assert_eq!(answers(g::class("_", &0)), "class('_')");
    assert_eq!(answers(g::function("", &0)), "function(7)");
}

/// Neither the closure, the type nor the missing file is an error, and the name stays free.
#[test]
fn a_grammar_that_is_configured_out_leaves_nothing_behind() {
    macro_rules! with {
        ($(#[$attribute:meta])*) => {
            dcg::dcg! {
                $(#[$attribute])* grammar g for words;
                pub s(Absent);
                s(W) --> [W], { |W: &str| absent(W) }.
            }
        };
    }
    with!(#[cfg(false)]);
    with!(#[cfg_attr(true, doc = "Absent.", cfg_attr(not(false), cfg(false)))]);
    dcg::dcg! { #[cfg(false)] grammar g for words; pub s/0; include "absent.pl"; }
    dcg::dcg! { #[cfg_attr(false, cfg(false))] grammar g for words; pub s/0; s --> { || true }. }
    assert_eq!(answers(g::s("")), "s");
}

/// Only the user's own use of what is deprecated is reported.
#[test]
fn deprecation_reaches_the_callers_alone() {
    dcg::dcg! {
        #[deprecated]
        grammar old for words;
        pub s(String);
        s(W) --> [W], { |W: &str| W == "a" }.
    }
    dcg::dcg! { grammar g for words; #[deprecated] pub s(String); s(W) --> [W]. }
    #[expect(deprecated)]
    let first = old::parse::s("a");
    #[expect(deprecated)]
    let second = g::parse::s("b");
    #[expect(deprecated)]
    let _sentences = g::generate::s(1);
    assert_eq!(first.unwrap() + &second.unwrap(), "ab");
}

pub mod paths {
    pub trait Named {
        type Name;
    }
    impl Named for u8 {
        type Name = String;
    }
    pub type Word = String;

    pub mod inner {
        macro_rules! list {
            ($element:ty) => { Vec<$element> };
        }
        pub type Own = String;

        dcg::dcg! {
            pub grammar g for words;
            pub(in super::super) s(self::Own, super::Word, <u8 as super::Named>::Name, list!(&str));
            s(A, B, C, [D]) --> [A, B, C, D].
        }
    }
}

#[test]
fn paths_count_from_where_the_macro_stands() {
    let (a, b, c, d) = paths::inner::g::parse::s("a b c d").unwrap();
    assert_eq!([&*a, &b, &c, d[0]], ["a", "b", "c", "d"]);
}

#[cfg(feature = "load")]
mod loaded {
    use dcg::load::Loader;

    fn messages(text: &str) -> String {
        match Loader::new().macro_text(text) {
            Ok(grammar) => grammar.warnings().join("\n"),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn nothing_in_an_attribute_or_a_declaration_is_passed_over() {
        for (text, expected) in [
            ("#[no_skip(x)] t --> s.", "`#[no_skip]` takes no arguments"),
            (
                "#[no_skip = \"x\"] t --> s.",
                "`#[no_skip]` takes no arguments",
            ),
            ("#[no_skip x] t --> s.", "this is not an attribute"),
            ("#[no_skip::x] t --> s.", "`no_skip::x` has no meaning"),
            ("#[skip = \"x\"] t --> s.", "#[skip"),
            ("#[no_skip] #[no_skip] t --> s.", "`no_skip` has no meaning"),
            ("#[label(\"a\", \"b\")] t --> s.", "expected a string"),
            ("#[label(\"a\"x)] t --> s.", "expected a string"),
            ("#[left(1, 2)] t --> t, s.", "expected a level"),
            ("#[left(1st)] t --> t, s.", "expected a level"),
            ("#[doc(hidden)] t --> s.", "`doc` has no meaning"),
            ("#[] t --> s.", "this is not an attribute"),
            ("#![allow]", "what to allow"),
            ("#![allow = \"unused_rules\"]", "what to allow"),
            ("#![ignore_case()]", "no arguments"),
            ("#![transform(paper, x)]", "expected `#![transform(paper)]`"),
            ("token t = \"a\"i;", "expected a pattern"),
            ("t --> \"a\"u8.", "cannot have this suffix"),
            ("t(1.5i64) --> s.", "cannot have this suffix"),
            ("pub t(i64 i64); t(1) --> s.", "expected `,` or `)`"),
            ("pub t(,); t(1) --> s.", "expected a type"),
            (
                "pub(nowhere) t/0; t --> s.",
                "expected the name of a nonterminal",
            ),
            ("t --> { |X: i64| X + }.", "this closure cannot be read"),
        ] {
            let said = messages(&format!(
                "grammar g for str; pub s/0; skip \" \"; s --> \"a\". {text}"
            ));
            assert!(said.contains(expected), "{text}: {said}");
        }
        let said = messages("grammar g for tokens(u8, u8); pub s/0; s --> [].");
        assert!(said.contains("expected `)`, found `,`"), "{said}");
    }

    #[test]
    fn rust_that_nests_without_end_is_an_error() {
        for count in [60, 100, 125, 250, 500, 20_000] {
            let nested = |open: &str, middle: &str, close: &str| {
                [open.repeat(count), middle.to_owned(), close.repeat(count)].concat()
            };
            let types = [
                nested("&", "u8", ""),
                nested("V<", "u8", ">"),
                nested("(", "u8", ")"),
                nested("<", "u8", ">::A"),
            ];
            let bodies =
                ["- ", "|| ", "return ", "a = ", "a + ", "if "].map(|open| nested(open, "a", ""));
            let entries = types
                .iter()
                .map(|text| format!("pub s({text}); s(_) --> []."));
            let closures = bodies
                .iter()
                .map(|text| format!("pub s/0; s --> {{ || {text} }}."));
            for text in entries.chain(closures) {
                let said = messages(&format!("grammar g for str; {text}"));
                assert!(count < 1024 || said.starts_with("error"), "{said}");
            }
        }
    }

    #[test]
    fn the_inside_of_a_closure_may_have_any_length() {
        let body = "f(a, b);".repeat(1000);
        let said = messages(&format!(
            "grammar g for str; pub s/0; s --> {{ |_: u8| {{ {body} true }} }}."
        ));
        assert!(said.contains("a Rust closure cannot run"), "{said}");
    }

    #[test]
    fn patterns_have_every_unicode_property() {
        for (property, member, other) in [
            ("Age=6.0", "a", "\u{1f600}"),
            ("Grapheme_Cluster_Break=Extend", "\u{301}", "a"),
            ("Word_Break=Numeric", "1", "a"),
            ("Sentence_Break=Upper", "A", "a"),
        ] {
            let text =
                format!(r#"grammar g for str; pub s/0; token t = r"\p{{{property}}}"; s --> t."#);
            let grammar = Loader::new().macro_text(&text).unwrap();
            let matches = |text| grammar.start().text(text).unwrap().matches().unwrap();
            assert!(matches(member) && !matches(other), "{property}");
        }
    }
}
