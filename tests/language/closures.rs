//! Rust closures in goals: how they are written, what they take and what they give.

use dcg::{Engine, Error, ErrorKind, FromTerm, IntoTerm, dcg};
use std::collections::BTreeMap;

#[derive(Debug, FromTerm, IntoTerm, PartialEq)]
struct Point(i64, i64);

dcg! {
    grammar goals for words;
    pub trimmed/1, chained/1, joined/1, byte/1, small/1, generic/1, point/1, constant/1, early/1;

    trimmed(T) --> [W], { T = |W: &str| W.trim_matches('*') }.
    chained(T) --> [W], { U = |W: &str| W.to_uppercase(), T = |U: &str| &U[1..] }.
    joined(T) --> many(upper, Us), { T = |Us: Vec<&str>| Us.join("-") }.
    upper(U) --> [W], { U = |W: &str| W.to_uppercase() }.
    byte(N) --> [W], { N = |W: &str| W.parse::<u8>() }.
    small(W) --> [W], { |W: &str| W.parse::<u8>().map(|number| number < 10) }.
    generic(N) --> many([_], Ws), {
        N = |mut Ws: Vec<String>| -> Result<usize, String> { Ws.dedup(); Ok(Ws.len()) },
        |N: usize, Ws: Vec<&str>| N < Ws.len() || BTreeMap::<u8, u8>::new().len() == N
    }.
    point(Q) --> byte(X), byte(Y), { P = point(X, Y), Q = |P: Point| Point(P.1, P.0) }.
    constant(N) --> { N = || 6 * 7, || true }.
    early(W) --> { |W: char| W.is_lowercase() }, [W].
}

fn answers<'i>(query: impl Fn() -> dcg::Query<'i>) -> Result<Vec<String>, Error> {
    let [auto, others @ ..] = [Engine::Auto, Engine::Backtrack, Engine::Memo].map(|engine| {
        let parses = query().engine(engine).all();
        parses
            .map(|parse| Ok(parse?.to_string()))
            .collect::<Result<Vec<_>, Error>>()
    });
    for other in others {
        assert_eq!(format!("{auto:?}"), format!("{other:?}"));
    }
    auto
}

#[test]
fn a_result_may_borrow_from_an_input() -> Result<(), Error> {
    assert_eq!(goals::trimmed("*ab*").unique()?.get::<&str>(0)?, "ab");
    Ok(())
}

#[test]
fn computed_text_can_be_borrowed_by_the_next_closure() -> Result<(), Error> {
    assert_eq!(answers(|| goals::chained("abc"))?, ["chained('BC')"]);
    assert_eq!(answers(|| goals::joined("a b c"))?, ["joined('A-B-C')"]);
    assert_eq!(answers(|| goals::joined(&["a", "b"]))?, ["joined('A-B')"]);
    Ok(())
}

#[test]
fn an_err_is_a_fault_in_its_own_words() -> Result<(), Error> {
    assert_eq!(answers(|| goals::byte("255"))?, ["byte(255)"]);
    let error = answers(|| goals::byte("256")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Fault);
    let message = error.to_string();
    assert!(
        message.contains("number too large") && !message.contains("W.parse"),
        "{message}"
    );
    assert!(answers(|| goals::small("10"))?.is_empty());
    assert!(answers(|| goals::small("x")).is_err());
    Ok(())
}

#[test]
fn commas_among_generic_arguments_do_not_end_a_closure() -> Result<(), Error> {
    assert_eq!(answers(|| goals::generic("a a b"))?, ["generic(2)"]);
    assert!(answers(|| goals::generic("a b"))?.is_empty());
    Ok(())
}

#[test]
fn closures_take_and_give_derived_types() -> Result<(), Error> {
    assert_eq!(goals::point("1 2").unique()?.get::<Point>(0)?, Point(2, 1));
    Ok(())
}

#[test]
fn a_closure_waits_for_its_inputs_if_it_has_any() -> Result<(), Error> {
    assert_eq!(answers(|| goals::constant(""))?, ["constant(42)"]);
    assert_eq!(answers(|| goals::early("a"))?, ["early(a)"]);
    assert!(answers(|| goals::early("A"))?.is_empty());
    Ok(())
}
