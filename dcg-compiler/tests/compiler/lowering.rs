//! Each test gives rules as they stand in the macro, and the flat rules that they become.

use dcg_compiler::{Options, compile_macro_text, print};
use dcg_grammar::{Grammar, Terminal};
use std::collections::HashMap;

fn lowered(kind: &str, text: &str) -> Grammar {
    let text = format!("grammar g for {kind}; {text}");
    let compiled = compile_macro_text("test", &text, &Options::default()).into_result();
    compiled.unwrap_or_else(|errors| panic!("{errors}")).written
}

/// Nonterminals that share a name are told apart by a number.
#[track_caller]
fn check(kind: &str, text: &str, expected: &[&str]) {
    let mut grammar = lowered(kind, text);
    let mut counts = HashMap::new();
    for nonterminal in &mut grammar.nonterminals {
        let name = grammar.names.text(nonterminal.name).replace('|', "or");
        let count = counts
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1);
        let suffix = if *count > 1 {
            count.to_string()
        } else {
            String::new()
        };
        nonterminal.name = grammar.names.intern(&(name + &suffix));
    }
    assert_eq!(
        print::grammar(&grammar).lines().collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn outermost_alternatives_are_rules() {
    check(
        "words",
        "pub s/1; s(X) --> [a], [X] | [] ; [b, c].",
        &["s(X) --> [a], [X].", "s(X) --> [].", "s(X) --> [b], [c]."],
    );
}

#[test]
fn nested_alternatives_take_the_variables_that_they_share() {
    check(
        "words",
        "pub s/1; s(X) --> [Y], ( [X], [L, L] | ( [Y] | {X = none} ) ).",
        &[
            "s(X) --> [Y], or(X,Y).",
            "or2(X,Y) --> [Y].",
            "or2(none,Y) --> [].",
            "or(X,Y) --> [X], [L], [L].",
            "or(X,Y) --> or2(X,Y).",
        ],
    );
}

#[test]
fn equations_are_solved_and_a_clash_drops_the_rule() {
    check(
        "words",
        "pub s/1; s(X) --> [W], { X = f(Y), Y = W }. s(X) --> { X = f(X) }. s(a) --> { a = b }. s(b) --> { fail }. s(c) --> { true }.",
        &["s(f(Y)) --> [Y].", "s(c) --> []."],
    );
}

#[test]
fn operators_have_prologs_priorities() {
    check(
        "words",
        "pub s/3; s(X^Y^a - 1 - -2 * (3 + 4), [X, Y | _], \"a b\"(-0.5, 'c', {})) --> [].",
        &["s(X^Y^a-1- -2*(3+4),[X,Y|_],'a b'(-0.5,c,{})) --> []."],
    );
}

#[test]
fn a_rule_can_end_in_a_number() {
    check(
        "words",
        "pub s/1; s(N) --> { big(N) }. big(N) :- N > 0. big(N) :- N % 2 == N & 1.",
        &[
            "s(N) --> { big(N) }.",
            "big(N) :- N > 0.",
            "big(N) :- N rem 2 =:= N/\\1.",
        ],
    );
}

#[test]
fn repetitions_put_the_longest_reading_first() {
    check(
        "words",
        "pub s/2; s(Xs, Y) --> some(a, Xs), optional(a, Y), many(a, _). a(W) --> [W].",
        &[
            "s(Xs,Y) --> some(Xs), optional(Y), many(_).",
            "some([V1|V2]) --> a(V1), many(V2).",
            "optional(some(V1)) --> a(V1).",
            "optional(none) --> [].",
            "many([V1|V2]) --> a(V1), many(V2).",
            "many([]) --> [].",
            "a(W) --> [W].",
        ],
    );
}

#[test]
fn a_repetition_without_a_list_collects_nothing() {
    check(
        "str",
        r#"pub s/0; s --> separated(a(_), ","). a(1) --> "a"."#,
        &[
            "s --> separated.",
            "separated --> a(_), separated2.",
            "separated --> [].",
            r#"separated2 --> ",", a(_), separated2."#,
            "separated2 --> [].",
            r#"a(1) --> "a"."#,
        ],
    );
}

#[test]
fn a_repeated_terminal_gives_its_value_and_keeps_its_context() {
    check(
        "words",
        "pub s/3; s(N, Xs, Ys) --> many(n(N), Xs), some([_], Ys). n(sg, dog) --> [dog].",
        &[
            "s(N,Xs,Ys) --> many(N,Xs), some(Ys).",
            "many(V1,[V2|V3]) --> n(V1,V2), many(V1,V3).",
            "many(_,[]) --> [].",
            "some([V1|V2]) --> [V1], many2(V2).",
            "many2([V1|V2]) --> [V1], many2(V2).",
            "many2([]) --> [].",
            "n(sg,dog) --> [dog].",
        ],
    );
}

#[test]
fn a_users_rule_wins_over_a_repetition() {
    check(
        "words",
        "pub s/0; s --> many(a, b). many(X, Y) --> [X, Y].",
        &["s --> many(a,b).", "many(X,Y) --> [X], [Y]."],
    );
}

#[test]
fn call_copies_a_rule_once_for_each_nonterminal() {
    check(
        "words",
        "pub s/0; s --> pair(n(sg), _), pair(n(pl), _), pair(v, _).
         pair(P, A-B) --> call(P, A), call(P, B). n(_, W) --> [W]. v(go) --> [go].",
        &[
            "s --> pair(sg,_), pair(pl,_), pair2(_).",
            "pair(V1,A-B) --> n(V1,A), n(V1,B).",
            "pair2(A-B) --> v(A), v(B).",
            "n(_,W) --> [W].",
            "v(go) --> [go].",
        ],
    );
}

#[test]
fn data_that_grow_make_no_new_copies() {
    check(
        "words",
        "pub s/1; s(N) --> [x] | within(s(deeper(N))). within(P) --> [open], P.",
        &[
            "s(N) --> [x].",
            "s(N) --> within(deeper(N)).",
            "within(V1) --> [open], s(V1).",
        ],
    );
}

#[test]
fn a_head_can_take_a_list_of_nonterminals_apart() {
    check(
        "str",
        r#"pub s/0; s --> all(["a", b]). all([]) --> []. all([P|Ps]) --> call(P), all(Ps). b --> "b"."#,
        &[
            "s --> all.",
            "all3 --> [].",
            r#"all --> "a", all2."#,
            "all2 --> b, all3.",
            r#"b --> "b"."#,
        ],
    );
}

#[test]
fn a_plain_clause_and_a_rule_can_share_a_name() {
    check(
        "words",
        "pub noun/1; noun(W) --> [W], { noun(W) }. noun(dog).",
        &["noun(W) --> [W], { noun2(W) }.", "noun2(dog)."],
    );
}

#[test]
fn numbers_are_words_as_written_and_tokens_are_terms() {
    check(
        "words",
        "pub s/0; s --> [007, 1.50, -3], \"New York\".",
        &["s --> ['007'], ['1.50'], ['-3'], ['New York']."],
    );
    check(
        "tokens(T)",
        "pub s/2; s(N, T) --> [plus, number(N), T @ name(_), 5].",
        &["s(N,name(V1)) --> [plus], [number(N)], [name(V1)], [5]."],
    );
}

#[test]
fn classes_are_sorted_and_merged() {
    let classes = |kind, class| lowered(kind, &format!("pub s/0; s --> [{class}].")).terminals;
    assert_eq!(
        classes("str", "'x'..='z' | 'a'..'d' | 'd' | 'b'"),
        [Terminal::Class(vec![(97, 100), (120, 122)])]
    );
    assert_eq!(
        classes("str", r#"_ @ ^'"' | '\0'"#),
        [Terminal::Class(vec![(1, 33), (35, 0x0010_ffff)])]
    );
    assert_eq!(
        classes("bytes", "^(b'a' | 0x80..=0xff)"),
        [Terminal::Class(vec![(0, 96), (98, 127)])]
    );
}

#[test]
fn keywords_are_the_literals_that_a_pattern_matches() {
    let rules =
        r#"pub s/0; token name = "[a-z]+" except keywords; s --> "while", "(", "if", name, "x1"."#;
    for kind in ["str", "words"] {
        assert_eq!(
            lowered(kind, rules).tokens[0].keywords,
            [&b"if"[..], b"while"]
        );
    }
}
