//! Grammars on which the algorithm as printed is exponential, or worse.

use super::{compile, stages};
use dcg_compiler::print;

/// The length of DCG″ as text.
fn size(text: &str) -> usize {
    print::grammar(&stages(&compile(text))[2]).len()
}

fn assert_near_linear(grammar: impl Fn(usize) -> String) {
    let [small, large] = [30, 120].map(|count| size(&grammar(count)));
    assert!(
        small < 100_000 && large < 8 * small,
        "{small}, then {large}"
    );
}

fn numbered(count: usize, separator: &str, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect::<Vec<_>>().join(separator)
}

#[test]
fn many_nullable_items() {
    assert_near_linear(|count| {
        let arguments = numbered(count, ",", |at| format!("X{at}"));
        let body = numbered(count, ",", |at| format!("o(X{at})"));
        format!("s({arguments}) --> {body}. o(no) --> []. o(yes) --> [y].")
    });
}

#[test]
fn empty_derivations_that_multiply() {
    assert_near_linear(|count| {
        let levels = numbered(count, "\n", |at| format!("a{at} --> a{0}, a{0}.", at + 1));
        format!("{levels} a{count} --> []. a{count} --> []. a{count} --> [x].")
    });
}

#[test]
fn an_empty_answer_that_doubles() {
    assert_near_linear(|count| {
        let levels = numbered(count, "\n", |at| {
            format!("a{at}(f(X,X)) --> a{}(X).", at + 1)
        });
        format!("{levels} a{count}(z) --> []. a{count}(x) --> [x].")
    });
}

#[test]
fn a_unifier_that_is_exponential() {
    let later = numbered(40, ",", |at| format!("X{}", at + 1));
    let pairs = numbered(40, ",", |at| format!("f(X{at},X{at})"));
    let same = numbered(40, ",", |at| format!("Y{at}"));
    let text = format!("s(X40) --> e({later},{pairs}), [x]. e({same},{same}) --> [].");
    assert!(size(&text) < 10_000);
}
