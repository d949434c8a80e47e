//! The proof behind `#![allow(bounded_cycles)]`.

use dcg_compiler::{Options, compile_prolog_text};

/// The bound, or `None` where the grammar is refused for a cycle.
fn bound(text: &str) -> Option<u32> {
    let mut options = Options::default();
    options.allow.bounded_cycles = true;
    match compile_prolog_text("test.pl", text, &options).into_result() {
        Ok(grammars) => Some(grammars.runnable.cycle_bound.expect("there is a cycle")),
        Err(message) => {
            assert!(message.contains("not offline-parsable"), "{message}");
            None
        }
    }
}

#[test]
fn the_bound_counts_every_rule_over_one_stretch() {
    assert_eq!(
        bound("x(2) --> x(1). x(1) --> x(0). x(0) --> [w]."),
        Some(3)
    );
    assert_eq!(
        bound("s --> x(_). x(1) --> x(0). x(0) --> y. y --> [w]."),
        Some(4)
    );
    assert_eq!(
        bound("x(2) --> x(1), x(1). x(1) --> x(0), x(0). x(0) --> []."),
        Some(3)
    );
}

#[test]
fn a_chain_that_can_go_on_is_refused() {
    for cycle in [
        "x(s(N)) --> x(N).",
        "x(N) --> x(s(N)).",
        "x(a) --> x(z). x(z) --> x(a).",
        "x(f(X,X)) --> x(X).",
        "x(f(X)) --> x(X). x(g(X)) --> x(X).",
        "x(f(X,Y)) --> x(X), x(Y). x(e) --> [].",
        "x(N) --> e, x(N), e. e --> [].",
        "x(M) --> x(N), { N < 3, M is N + 1 }.",
    ] {
        assert_eq!(bound(&format!("{cycle} x(z) --> [w].")), None, "{cycle}");
    }
}

#[test]
fn what_a_sibling_answers_on_no_input_counts() {
    let grammar =
        |step| format!("x(A) --> x(B), step(B,A). x(0) --> [w]. step(0,1) --> []. {step}");
    assert!(bound(&grammar("step(1,2) --> [].")).is_some());
    assert!(bound(&grammar("step(1,0) --> [back].")).is_some());
    assert_eq!(bound(&grammar("step(1,0) --> [].")), None);
    assert_eq!(
        bound(&grammar("step(A,B) --> step2(A,B). step2(1,0) --> [].")),
        None
    );
}

#[test]
fn too_many_answers_to_list_hide_no_cycle() {
    let steps: String = (0..600)
        .map(|at| format!("step({at},{}). ", (at + 1) % 600))
        .collect();
    assert_eq!(
        bound(&format!(
            "x(A) --> x(B), {{ step(B,A) }}. x(0) --> [w]. {steps}"
        )),
        None
    );
}

#[test]
fn the_occurs_check_and_deep_terms_end_a_chain() {
    assert!(bound("x(A,A) --> x(B,f(B)). x(a,f(a)) --> [w].").is_some());
    let deep = |leaf| format!("{}{leaf}{}", "f(".repeat(40), ")".repeat(40));
    assert!(
        bound(&format!(
            "x({}) --> x({}). x(_) --> [w].",
            deep("a"),
            deep("b")
        ))
        .is_some()
    );
}

#[test]
fn trees_do_not_multiply_the_cases() {
    let level = |at| ["l", "r"].map(|side| format!("x({},{side}(T)) --> x({at},T). ", at + 1));
    let levels: String = (0..60).flat_map(level).collect();
    assert_eq!(bound(&format!("{levels} x(0,w) --> [w].")), Some(61));
}
