//! Grammars that one terminal of lookahead does not settle, and that still take linear work.

use dcg::{Engine, Limits, Parse, Query};
use std::collections::HashMap;

dcg::dcg! {
    grammar csv for str;
    pub table/1;

    table(Rows) --> separated(row, "\n", Rows).
    row([Field|Fields]) --> field(Field), many(next_field, Fields).
    next_field(Field) --> ",", field(Field).
    field(Text) --> many([^',' | '\n' | '"'], Text) | "\"", many(quoted, Text), "\"".
    quoted(C) --> [C @ ^'"'].
    quoted('"') --> "\"\"".
}

#[test]
fn a_wrong_choice_fails_before_the_enclosing_lists_are_built() {
    let text = "ab,\"c,\"\"d\",\n".repeat(5000) + "x";
    let query = csv::table(&text).engine(Engine::Backtrack);
    let limits = Limits::new().steps(10 * text.len() as u64);
    assert_eq!(query.limits(limits).count().unwrap(), 1);
}

/// The first parse, which the backtracking engine must find in a few steps for each byte.
#[track_caller]
fn quickly<'i>(query: Query<'i>, text: &str) -> Parse<'i> {
    let parse = query
        .limits(Limits::new().steps(12 * text.len() as u64))
        .first()
        .unwrap();
    assert!(parse.is_backtracked());
    parse
}

dcg::dcg! {
    grammar lists for str;
    pub trailing/1, padded/1, sums/1;
    token n = "[0-9]+";

    trailing(Ns) --> "[", separated(n, ",", Ns), optional(","), "]".
    padded([N|Ns]) --> "[", n(N), many(more, Ns), optional((",", many("\n"))), "]".
    more(N) --> ",", many("\n"), n(N).
    sums(Es) --> "[", separated(e, ",", Es), "]".
    e(A + B) --> e(A), "+", e(B).
    e(N) --> n(N).
}

#[test]
fn a_last_separator_leaves_no_choice_points() {
    let text = format!("[{}]", "12,".repeat(20_000));
    let limits = Limits::new().memory(24 * text.len());
    quickly(lists::trailing(&text), &text);
    assert!(
        lists::trailing(&text)
            .engine(Engine::Backtrack)
            .limits(limits)
            .unique()
            .is_ok()
    );
    let text = format!("[{}]", "12,\n\n".repeat(20_000));
    assert!(
        lists::padded(&text)
            .engine(Engine::Backtrack)
            .limits(limits)
            .unique()
            .is_ok()
    );
}

#[test]
fn an_ambiguous_spot_is_settled_by_itself() {
    let text = format!("[{0}1+2+3,{0}4+5+6+7,1]", "12,".repeat(5000));
    let (parse, by_chart) = (
        quickly(lists::sums(&text), &text),
        lists::sums(&text).engine(Engine::Memo).first().unwrap(),
    );
    assert_eq!(
        (parse.to_string(), parse.tree()),
        (by_chart.to_string(), by_chart.tree())
    );
    assert_eq!(lists::sums(&text).count(), Ok(2 * 5));
    assert_eq!(
        lists::sums(&text).unique().unwrap_err().range(),
        Some(15_001..15_006)
    );
}

dcg::dcg! {
    grammar markup for str;
    pub document/0;
    token link = r"\[[^\]]*\]";

    document --> many((link | [_])).
}

#[test]
fn a_token_that_reads_far_and_fails_is_not_read_again() {
    let text = "[".repeat(50_000);
    quickly(markup::document(&text), &text);
    let limits = Limits::new().steps(200 * text.len() as u64);
    assert_eq!(
        markup::document(&text)
            .engine(Engine::Memo)
            .limits(limits)
            .count(),
        Ok(1)
    );
}

dcg::dcg! {
    grammar table for str;
    pub top/1;

    top(T) --> e(T, 0).
    e(T, Min) --> "a", tail(T, Min, 9).
    tail(_, _, _) --> [].
    tail(T, Min, Max) --> [O], { P = |T: HashMap<String, i64>, O: &str| T[O], P >= Min, P =< Max, Q is P + 1 },
        e(T, Q), tail(T, Min, P).
}

#[test]
fn a_bound_table_decides_between_rules_on_the_way() {
    let (levels, text) = (
        HashMap::from([("+", 1), ("*", 2)]),
        format!("a{}", "+a*a".repeat(100)),
    );
    for engine in [Engine::Backtrack, Engine::Memo] {
        assert_eq!(
            table::top(&text)
                .limits(Limits::new().steps(1_000_000))
                .bind(0, &levels)
                .engine(engine)
                .count(),
            Ok(1)
        );
    }
}

dcg::dcg! {
    grammar ampersands for str;
    pub e/1;
    token n = "[a-z]+";

    #[left(1)] e(and(A, B)) --> e(A), "&&", e(B).
    #[left(2)] e(bits(A, B)) --> e(A), "&", e(B).
    #[right(3)] e(ref(A)) --> "&", e(A).
    e(X) --> n(X).
}

#[test]
fn the_first_parse_and_the_count_keep_no_cubic_forest() {
    let text = format!("a{}", "&&b".repeat(120));
    let query = ampersands::e(&text)
        .engine(Engine::Memo)
        .limits(Limits::new().memory(1 << 21));
    assert_eq!(
        query
            .clone()
            .first()
            .unwrap()
            .to_string()
            .matches("and(")
            .count(),
        120
    );
    assert_eq!(query.clone().count(), Ok(1 << 120));
    assert!(
        query.all().next().unwrap().is_err(),
        "the whole forest is larger"
    );
}

dcg::dcg! {
    grammar ties for words;
    pub runs/1, chains/1;

    runs(Rs) --> many(run, Rs).
    run(Ws) --> many(word, Ws), [stop].
    word(a) --> [a].
    word(b) --> [b].
    word(bb) --> [b, b].

    chains(Cs) --> many(chain, Cs).
    chain(L) --> link(L), [stop].
    link(Kind-L) --> { kind(Kind) }, link(L), [b].
    link(a) --> [a].
    kind(one).
    kind(other).
}

#[test]
fn a_tie_in_a_loop_or_before_a_left_corner_keeps_its_tree() {
    let text = format!("{0}a b b stop {0}", "a stop ".repeat(100));
    for query in [ties::runs(&text), ties::chains(&text)] {
        let (parse, by_chart) = (
            query.clone().first().unwrap(),
            query.engine(Engine::Memo).first().unwrap(),
        );
        assert!(parse.is_backtracked());
        assert_eq!(
            (parse.to_string(), parse.tree()),
            (by_chart.to_string(), by_chart.tree())
        );
    }
}

dcg::dcg! {
    grammar padded for str;
    pub value/1;

    value(Items) --> blanks, "(", many(item, Items), ")", blanks.
    item(item(Before, Item)) --> matched(blanks, Before), (value(Item) | [Item @ 'a'..='z']), blanks.
    blanks --> many(" ").
}

#[test]
fn a_blank_that_either_neighbour_may_take_goes_to_the_earlier() {
    let short = " ( a  ( b )  ( ( c  d ) ) e ) ";
    assert!(padded::value(short).count().unwrap() > 1000);
    let first = quickly(padded::value(short), short);
    let charted = padded::value(short).engine(Engine::Memo).first().unwrap();
    assert_eq!(first.to_string(), charted.to_string());
    assert_eq!(first.tree().to_string(), charted.tree().to_string());

    let long = format!("({})", short.repeat(2000));
    quickly(padded::value(&long), &long);
}

dcg::dcg! {
    grammar stores for str;
    pub e/1;

    e(store(Place, Value)) --> place(Place), "=", e(Value).
    e(load(Index)) --> "x", many("'"), "[", e(Index), "]".
    e(zero) --> "0".
    place(Index) --> ['a'..='z'], many("'"), "[", e(Index), "]".
}

#[test]
fn a_call_that_two_arms_share_is_not_made_again_at_each_level() {
    let nested = |depth: usize| format!("{}0{}", "x'[".repeat(depth), "]".repeat(depth));
    let short = nested(3).replacen(']', "]=0", 1);
    let charted = stores::e(&short).engine(Engine::Memo).unique().unwrap();
    for parse in [stores::e(&short).first(), stores::e(&short).unique()] {
        let parse = parse.unwrap();
        assert!(parse.is_backtracked());
        assert_eq!(parse.to_string(), charted.to_string());
        assert_eq!(parse.tree().to_string(), charted.tree().to_string());
    }

    let long = nested(500);
    quickly(stores::e(&long), &long);
    assert!(stores::e(&long).unique().unwrap().is_backtracked());
}

dcg::dcg! {
    grammar spelled for str;
    pub program/1, pairs/1;

    program(Ss) --> many(statement, Ss).
    statement(go(N)) --> "go ", blanks, name(N), ";".
    statement(set(N)) --> name(N), blanks, "=", ";".
    statement(pair(M, N)) --> name(M), " ", blanks, "+", name(N), ";".
    statement(plus(N)) --> "go ", blanks, "+", name(N), ";".
    name(N) --> matched(some(['a'..='z']), N).
    blanks --> many(" ").
    pairs(Ps) --> many(pair, Ps), ".".
    pair(pair) --> "ab".
    pair(letter) --> ['a'..='z'].
}

#[test]
fn a_keyword_that_is_also_a_spelled_name_leaves_no_choice_point() {
    let text = "go  x;go =;gone=;".repeat(5000);
    let query = spelled::program(&text).engine(Engine::Backtrack);
    let limits = Limits::new().memory(12 * text.len());
    assert_eq!(query.limits(limits).count().unwrap(), 1);
}

#[test]
fn a_probe_that_stops_inside_a_long_run_keeps_every_parse() {
    for blanks in 0..24 {
        for (rest, count) in [("x;", 1), ("=;", 1), ("+x;", 2), (";", 0)] {
            let text = format!("go {:blanks$}{rest}", "");
            let parses = |engine| {
                let all = spelled::program(&text).engine(engine).all();
                let mut parses: Vec<_> = all.flatten().map(|parse| parse.to_string()).collect();
                parses.sort();
                parses
            };
            assert_eq!(parses(Engine::Backtrack), parses(Engine::Memo), "{text}");
            assert_eq!(parses(Engine::Backtrack).len(), count, "{text}");
        }
    }
}

#[test]
fn a_probe_does_not_read_a_long_run_again_from_each_letter() {
    let text = "ab".repeat(10_000) + ".";
    quickly(spelled::pairs(&text), &text);
}
