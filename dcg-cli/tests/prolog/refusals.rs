//! Where Prolog's answers cannot be had, a message names the cause.

use super::{answers, answers_on, compile};
use dcg_compiler::Options;
use dcg_grammar::InputKind;
use dcg_runtime::Engine;
use dcg_runtime::solver::Closures;

#[test]
fn an_error_names_the_cause() {
    for (text, cause) in [
        ("s --> [X], { write(X) }.", "`write/1` has a side effect"),
        (
            "s(L) --> { findall(X, p(X), L) }. p(a).",
            "needs a Prolog engine",
        ),
        (
            ":- use_module(library(clpfd)). s(X) --> { X #= 1 + 2 }.",
            "`library(clpfd)`",
        ),
        (
            ":- use_module(library(uri)). s(X) --> [Y], { uri_normalized(Y, X) }.",
            "`library(uri)`",
        ),
        ("s(X likes Y) --> [X, Y].", "op(700, xfx, likes)"),
        ("s --> [X], { p(X) }. p(X), X > 0 => true.", "`=>`"),
        (
            "s --> a. :- if(current_prolog_flag(bounded, true)). a --> [x]. :- endif.",
            "`:- if",
        ),
        (
            "s(X) --> a(X). a(1) --> [x]. a(100000000000000000000) --> [y].",
            "does not fit",
        ),
        (
            "s(X) --> a(X), b(X). a(_) --> [x]. a(1) --> [y]. b(1) --> !. b(_) --> [z].",
            "only partly bound",
        ),
        (
            "s(X) --> a(X), { var(X) }. a(_) --> [x]. a(1) --> [y].",
            "is bound yet",
        ),
        (
            "s(X) --> a(X), { atom(X) }. a(_) --> [x]. a(1) --> [y].",
            "`atom` cannot be used",
        ),
        (
            "s(X) --> { X > 0 }, !, [X]. s(_) --> [].",
            "before its inputs are bound",
        ),
        (
            "s --> a, [_]. a, [X] --> [X], { member(X, [x, x]) }.",
            "more than once",
        ),
        (
            "s(X) --> [_], { member(a, X) }.",
            "`member` has endlessly many answers",
        ),
        (
            "s --> [X], { p(X) }. p(f(f(a))). p(X) :- p(f(X)).",
            "not offline-parsable",
        ),
        (
            "s(X) --> [_], { p(X) }. p([]). p([_|T]) :- p(T).",
            "not offline-parsable",
        ),
        ("s --> s, [x], !. s --> [x].", "without reading input"),
        ("s --> a. a, [y] --> [x].", "this pushback"),
        ("s(X) --> a(X), [_]. a(X), [X] --> [X].", "cannot bind"),
        (
            "s --> a. a(S0, S) :- reverse(S0, T), S = [x|T], T = S0.",
            "is used as a rule",
        ),
        (
            ":- if(p). :- op(200, xfy, +). :- endif. s(1+2+3) --> [a].",
            "this operator depends on `:- if",
        ),
        (
            r#":- if(p). :- set_prolog_flag(double_quotes, codes). :- endif. s("a") --> [a]."#,
            "this string is depends on `:- if",
        ),
        (
            ":- if(p). :- dynamic q/0. :- endif. s --> [a], { q }.",
            "this declaration depends on `:- if",
        ),
        (":- consult(other). s --> [a].", "read from a file"),
    ] {
        let error = compile(text, InputKind::Words)
            .err()
            .unwrap_or_else(|| panic!("{text} compiles"));
        assert!(error.contains(cause), "{text}\n{error}");
    }
}

fn warnings(text: &str, input: InputKind) -> Vec<(bool, String)> {
    let options = Options {
        input: Some(input),
        ..Options::default()
    };
    let compilation = dcg_compiler::compile_prolog_text("test.pl", text, &options);
    assert!(
        compilation.grammars.is_some(),
        "{:?}",
        compilation.diagnostics
    );
    let each = compilation.diagnostics.iter();
    each.map(|warning| (warning.changes_answers, compilation.sources.render(warning)))
        .collect()
}

#[test]
fn what_changes_the_answers_is_a_warning() {
    for (text, input, cause) in [
        (r#"n(4) --> "I", "V"."#, InputKind::Words, "--input codes"),
        ("s --> `ab`.", InputKind::Words, "--input codes"),
        ("s --> [0'a].", InputKind::Words, "--input codes"),
        ("s(N) --> integer(N).", InputKind::Words, "--input codes"),
        (r#"s --> "a" ; [b]."#, InputKind::Codes, "--input chars"),
        (r#"s --> "a" ; [b]."#, InputKind::Chars, "double_quotes"),
        (
            "s --> { p(B) }, B. p([]). p(a(_)).",
            InputKind::Words,
            "taken to be a list of terminals",
        ),
        (
            "s --> { p(N) }, integer(N). p(1). p(_).",
            InputKind::Codes,
            "as if it were unbound",
        ),
        (":- table s//0. s --> [a].", InputKind::Words, "`table`"),
        (
            "s --> [a]. term_expansion(a, b).",
            InputKind::Words,
            "`term_expansion`",
        ),
        (
            ":- dynamic w/1. :- assertz(w(b)). s --> [X], { w(X) }. w(a).",
            InputKind::Words,
            "only the clauses that are written",
        ),
    ] {
        let found = warnings(text, input);
        assert!(
            found
                .iter()
                .any(|(changes, text)| *changes && text.contains(cause)),
            "{text}\n{found:?}"
        );
    }
}

#[test]
fn what_is_never_reached_gives_one_warning() {
    let text = ":- format(hello).
        user:s --> [a].
        other(Lone) --> [_], { assertz(seen) }.
        :- table other//1.
        big(100000000000000000000).
        broken(X) :- X likes Y.
        main, true => write(\"two\nlines\").
        :- begin_tests(s).
        s --> [b].
        :- end_tests(s).
        end_of_file.
        s --> [c].";
    assert!(matches!(warnings(text, InputKind::Words)[..], [(false, _)]));
    let parser = compile(text, InputKind::Words).unwrap();
    assert_eq!(
        ["a", "b", "c"].map(|input| answers(&parser, input)),
        ["s", "", ""]
    );
}

#[test]
fn a_goal_that_prolog_would_reach_too_early_waits() {
    for (body, expected) in [
        ("{ atom_length(W, X) }, [W], [_]", "t(3)"),
        (
            "{ append([A], [B], X), length(L, 2) }, [A, B], { L = X }",
            "t([abc,d])",
        ),
        (
            "{ append(A, B, X) }, w(A), w(B). w([W]) --> [W]",
            "t([abc,d])",
        ),
        ("{ member(X, L) }, [A, B], { L = [A, B] }", "t(abc) t(d)"),
    ] {
        let parser = compile(&format!("t(X) --> {body}."), InputKind::Words).unwrap();
        assert_eq!(answers(&parser, "abc d"), expected, "{body}");
    }
}

#[test]
fn a_nested_cut_that_only_a_later_solution_reaches_is_an_error() {
    let parser = compile(
        "s --> a, ( [x], ! ; [] ), [y]. a --> [x]. a --> [].",
        InputKind::Words,
    )
    .unwrap();
    assert_eq!(
        ["y", "x x y", "x y"].map(|input| answers(&parser, input)),
        ["s", "s", "fault"]
    );
}

#[test]
fn where_prolog_would_raise_an_error_or_never_end_there_is_a_fault() {
    for (text, cause) in [
        (
            "s --> w, s. s --> [b]. w --> [a], !. w --> [].",
            "without reading input",
        ),
        (
            "s --> [_], { p(-3) }. p(0) :- !. p(N) :- M is N - 1, p(M).",
            "may never end",
        ),
        (
            "s --> [_], { N is 1 // 0, length(_, N) }.",
            "division by zero",
        ),
        ("s --> [X], { memberchk(a, X) }.", "a list"),
        (
            "s --> [X], { memberchk(c, [b|X]) -> true ; true }.",
            "a list",
        ),
        ("s --> [X], { length(X, _) }.", "a list"),
        (
            "s --> [_], { p(_, L), q(L) }. p(a, []). p(b, _). q([]). q([_|T]) :- q(T).",
            "may never end",
        ),
    ] {
        let parser = compile(text, InputKind::Words).unwrap();
        let error = answers_on(Engine::Auto, &parser, "b")
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{text}\n{error}");
        let first = parser.generate(0, 2, Closures::NONE).all().next().unwrap();
        assert!(first.is_err_and(|error| error.to_string().contains("cannot generate")));
    }
}

#[test]
fn a_variable_that_stands_for_another_body_than_terminals_is_a_fault() {
    for body in [
        "t",
        "([a], [])",
        "u(_)",
        "[a|b]",
        "blanks",
        "undefined",
        "_",
    ] {
        for call in ["Body", "[W], { phrase(Body, [W]) }"] {
            let text = format!("s --> {{ p(Body) }}, {call}. p({body}). t --> [a]. u(1) --> [a].");
            let parser = compile(&text, InputKind::Words).unwrap();
            let error = answers_on(Engine::Auto, &parser, "a")
                .unwrap_err()
                .to_string();
            assert!(error.contains("is not a list"), "{text}\n{error}");
        }
    }
}
