//! Grammars that are very long compile. Those that are too deep, or grow too much, are refused.

use dcg_compiler::{Options, compile_macro_text, compile_prolog_text};

/// The number of rules, or the errors. Both readers must come to the same verdict.
fn compile(rules: &str) -> [Result<usize, String>; 2] {
    let options = Options::default();
    let inline = format!("grammar g for words; pub s/0; {rules}");
    [
        compile_prolog_text("test", rules, &options),
        compile_macro_text("test", &inline, &options),
    ]
    .map(|compilation| Ok(compilation.into_result()?.written.rules.len()))
}

#[track_caller]
fn gives(rules: &str, count: usize) {
    assert_eq!(compile(rules), [Ok(count), Ok(count)]);
}

#[track_caller]
fn refused(rules: &str, message: &str) {
    for outcome in compile(rules) {
        let errors = outcome.unwrap_err();
        assert!(errors.contains(message), "{errors}");
        assert!(errors.len() < 2000, "{errors}");
    }
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn bodies_and_terminal_lists_have_any_length() {
    const LONG: usize = 20_000;
    gives(
        &format!("s --> {}.", joined(LONG, ", ", |_| "[_]".to_owned())),
        1,
    );
    gives(
        &format!("s --> [{}].", joined(LONG, ", ", |n| format!("w{n}"))),
        1,
    );
    gives(
        &format!("s --> {}.", joined(LONG, " | ", |n| format!("[w{n}]"))),
        LONG,
    );
    gives(
        &format!(
            "s --> [a], ({}).",
            joined(LONG, " ; ", |n| format!("[X{n}, X{n}]"))
        ),
        LONG + 1,
    );
}

#[test]
fn long_chains_of_rules_compile_or_give_a_short_error() {
    const LONG: usize = 5000;
    let chain = joined(LONG, "\n", |n| format!("n{n} --> n{}.", n + 1));
    gives(&format!("s --> n0. {chain} n{LONG} --> []."), LONG + 2);
    refused(
        &format!("s --> n0. {chain} n{LONG} --> s | []."),
        "not offline-parsable",
    );
    let handing_on = joined(LONG, "\n", |n| format!("n{n}(P) --> n{}(P).", n + 1));
    gives(
        &format!("s --> n0([a]). {handing_on} n{LONG}(P) --> call(P)."),
        LONG + 2,
    );
}

#[test]
fn nesting_is_limited() {
    let nested =
        |open: &str, close: &str, depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    gives(
        &format!("s --> t({}). t(_) --> [].", nested("f(", ")", 250)),
        2,
    );
    gives(
        &format!("s --> {}. a --> [a].", nested("(a, (a | ", "))", 60)),
        122,
    );
    for (open, close) in [
        ("f(", ")"),
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("- ", ""),
        ("a^", ""),
        ("", "+a"),
    ] {
        for depth in [300, 50_000] {
            refused(
                &format!("s --> t({}). t(_) --> [].", nested(open, close, depth)),
                " nest",
            );
        }
    }
    refused(
        &format!(
            "s --> t([{}]). t(_) --> [].",
            joined(300, ",", |n| n.to_string())
        ),
        "each element of a list is one level",
    );
}

#[test]
fn arity_is_limited() {
    let arguments = |count| joined(count, ",", |n| format!("X{n}"));
    gives(&format!("s --> t({0}). t({0}) --> [].", arguments(255)), 2);
    refused(
        &format!("s --> t({0}). t({0}) --> [].", arguments(256)),
        "the limit is 255",
    );
    refused(
        &format!("s --> t(f({})). t(_) --> [].", arguments(256)),
        "the limit is 255",
    );
    refused(
        &format!("s --> [{0}], ([{0}] | []).", arguments(256)),
        "the limit is 255",
    );
}

#[test]
fn equations_cannot_make_a_huge_term() {
    let doubling = joined(60, ", ", |n| format!("X{n} = f(X{0}, X{0})", n + 1));
    refused(
        &format!("s --> t(X0), {{ {doubling} }}. t(_) --> []."),
        "too large",
    );
}

#[test]
fn specialisation_ends() {
    let with = |rule: &str| {
        format!("s --> p([a]). p(P) --> call(P). {rule} l(P) --> call(P). r(P) --> call(P).")
    };
    refused(
        &with("p(P) --> [b], p(l(P)), p(r(P))."),
        "specialised for ever",
    );
    refused(&with("p(P) --> [b], p((P, P))."), "specialised for ever");
    refused(&with("p(P) --> [b], p(some(P))."), "specialised for ever");
    let doubling = joined(40, "\n", |n| {
        format!("n{n}(P) --> n{0}(l(P)), n{0}(r(P)).", n + 1)
    });
    refused(
        &with(&format!("s --> n0([a]). {doubling} n40(P) --> call(P).")),
        "makes the grammar too large",
    );
}

#[test]
fn the_number_of_errors_shown_is_limited() {
    let rules = format!("s --> {}.", joined(5000, ", ", |n| format!("missing{n}")));
    for errors in compile(&rules).map(Result::unwrap_err) {
        assert_eq!(errors.matches("error:").count(), 100);
        assert!(errors.ends_with("note: 4900 more errors are not shown\nhelp: define it with `missing99 --> ….`, or write `[missing99]` for a terminal"));
    }
}

#[test]
fn the_size_of_a_text_is_limited() {
    refused(
        &format!("s --> [].{}", " ".repeat(32 << 20)),
        "larger than 32 MiB",
    );
}
