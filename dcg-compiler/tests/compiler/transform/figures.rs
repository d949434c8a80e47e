//! The paper's two figures, rule for rule, with its misplaced parentheses mended.

use super::compile;
use dcg_compiler::print;
use dcg_compiler::transform::{Stage, eliminate_empty_productions, show};

const GRAMMAR: &str = "
    s(s(NP,VP)) --> np(NP), vp(VP).
    np(np(N,C)) --> n(N), comp(C).
    n(n(people)) --> [people].
    n(n(you)) --> [].
    vp(vp(v(sleep),C)) --> [sleep], comp(C).
    comp(c(C,A)) --> comp(C), adv(A).
    comp(nil) --> [].
    adv(adv(here)) --> [here].
    adv(adv(today)) --> [today].
";

const LIST2: &str = "
    n(n(you)) --> [].
    comp(nil) --> [].
    np(np(n(you),nil)) --> [].
";

const DCG: &str = "
    s(s(NP,VP)) --> np(NP), vp(VP).
    np(np(N,C)) --> n(N), comp(C).
    n(n(people)) --> [people].
    vp(vp(v(sleep),C)) --> [sleep], comp(C).
    comp(c(C,A)) --> comp(C), adv(A).
    adv(adv(here)) --> [here].
    adv(adv(today)) --> [today].
    np(np(n(you),C)) --> comp(C).
    np(np(N,nil)) --> n(N).
    comp(c(nil,A)) --> adv(A).
    vp(vp(v(sleep),nil)) --> [sleep].
    s(s(np(n(you),nil),VP)) --> vp(VP).
";

const T_AND_D: &str = "
    d(np(NP),s(s(NP,VP))) --> g(vp(VP)).
    d(n(N),np(np(N,C))) --> g(comp(C)).
    t(n(n(people))) --> [people].
    t(vp(vp(v(sleep),C))) --> [sleep], g(comp(C)).
    d(comp(C),comp(c(C,A))) --> g(adv(A)).
    t(adv(adv(here))) --> [here].
    t(adv(adv(today))) --> [today].
    d(comp(C),np(np(n(you),C))) --> [].
    d(n(N),np(np(N,nil))) --> [].
    d(adv(A),comp(c(nil,A))) --> [].
    t(vp(vp(v(sleep),nil))) --> [sleep].
    d(vp(VP),s(s(np(n(you),nil),VP))) --> [].
";

const LEFT_RECURSIVE_G: &str = "
    g(X) --> g(Y), d(Y,X).
    g(X) --> t(X).
";

const G_AND_D_TC: &str = "
    g(X) --> t(Y), d_tc(Y,X).
    d_tc(X,X) --> [].
    d_tc(X,Z) --> d(X,Y), d_tc(Y,Z).
";

/// Sorted, since the paper leaves the order of the added rules open.
fn rules(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().map(str::trim).collect();
    lines.retain(|line| !line.is_empty() && !line.starts_with('%'));
    lines.sort_unstable();
    lines
}

#[test]
fn figure_1_removes_the_empty_productions() {
    let grammar = compile(GRAMMAR);
    assert_eq!(rules(&print::grammar(&grammar)), rules(GRAMMAR));
    assert_eq!(rules(&show(&grammar, Stage::NoEmpty)), rules(DCG));
    let mut removed = eliminate_empty_productions(&grammar);
    removed.grammar.rules = removed.list2;
    assert_eq!(rules(&print::grammar(&removed.grammar)), rules(LIST2));
}

#[test]
fn figure_2_encodes_and_removes_left_recursion() {
    let grammar = compile(GRAMMAR);
    for (stage, generic) in [
        (Stage::Encoded, LEFT_RECURSIVE_G),
        (Stage::Final, G_AND_D_TC),
    ] {
        assert_eq!(
            rules(&show(&grammar, stage)),
            rules(&[generic, T_AND_D].concat())
        );
    }
}

#[test]
fn a_derived_rule_knows_the_rule_it_came_from() {
    let grammar = eliminate_empty_productions(&compile(GRAMMAR)).grammar;
    let origin = |text: &str| {
        let rule = grammar
            .rules
            .iter()
            .find(|rule| print::rule(&grammar, rule) == text);
        rule.unwrap().origin.number
    };
    assert_eq!(origin("s(s(np(n(you),nil),VP)) --> vp(VP)."), 1);
    assert_eq!(origin("comp(c(nil,A)) --> adv(A)."), 6);
}

#[test]
fn each_position_is_decided_once() {
    let shown = show(&compile("p --> a, a. a --> []. a --> [x]."), Stage::NoEmpty);
    assert_eq!(
        rules(&shown),
        ["a --> [x].", "p --> a, a.", "p --> a.", "p --> a."]
    );
    assert_eq!(shown.matches("% p --> [].").count(), 1);
}

#[test]
fn variables_that_meet_in_one_rule_stay_apart() {
    let shown = show(
        &compile("s(X,Y) --> a(Y), [X]. a(f(X,X)) --> []."),
        Stage::NoEmpty,
    );
    assert_eq!(rules(&shown), ["s(X,f(V1,V1)) --> [X]."]);
}

#[test]
fn the_names_of_the_paper_are_free_for_the_user() {
    let text = "g(X) --> t(X), { d(X,_) }. t(X) --> t, [X]. t --> [a]. d(b,c).";
    let expected = "
        d(t(X),g(X)) --> { d_2(X,_) }.
        d(t,t(X)) --> [X].
        t(t) --> [a].
        d_2(b,c).
    ";
    let shown = show(&compile(text), Stage::Final);
    assert_eq!(rules(&shown), rules(&[G_AND_D_TC, expected].concat()));
}
