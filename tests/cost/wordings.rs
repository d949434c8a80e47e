//! Ways of wording white space and counters, which must neither change the answer nor cost much.

use dcg::load::{Grammar, Loader};
use dcg::{Engine, Query};

fn load(rules: &str) -> Grammar {
    let text = format!("grammar g for str; pub s/1; {rules}");
    Loader::new().macro_text(&text).unwrap()
}

fn query<'i>(grammar: &'i Grammar, text: &'i str) -> Query<'i> {
    grammar.start().text(text).unwrap()
}

/// The steps of `first()`, whose answer and tree must be the chart's.
#[track_caller]
fn steps(grammar: &Grammar, text: &str) -> u64 {
    let [own, charted] = [Engine::Auto, Engine::Memo].map(|engine| {
        // A profile makes the plan, however short the input.
        _ = query(grammar, text).profile();
        let parse = query(grammar, text).engine(engine).first().unwrap();
        (parse.to_string(), parse.tree().to_string())
    });
    assert_eq!(own, charted);
    query(grammar, text).profile().unwrap().steps()
}

const PADDED_SUMS: &str = r#"
    s(E) --> ws, e(E), ws.
    e(A + B) --> e(A), ws, "+", ws, atom(B).
    e(A) --> atom(A).
    atom(x(Before)) --> matched(ws, Before), "x", ws.
    atom(E) --> ws, "(", s(E), ")", ws.
"#;

#[test]
fn white_space_is_greedy_however_its_repetition_is_spelled() {
    let text = "  x  + (  x + x )  +".repeat(40) + " x ";
    let work = |ws: &str| steps(&load(&format!("{PADDED_SUMS} {ws}")), &text);
    let plain = work(r#"ws --> many(" ")."#);
    assert!(plain < 10 * text.len() as u64, "{plain}");
    for ws in [
        r#"ws --> " ", ws | []."#,
        r#"ws --> optional(some(" "))."#,
        r#"ws --> optional(gap). gap --> " ", ws."#,
        r#"ws --> gap | []. gap --> " ", gap | " "."#,
        r#"ws --> optional(gap). token gap = " +";"#,
        r#"ws --> gap(_). gap(N) --> " ", gap(M), { N is M + 1 }. gap(0) --> []."#,
    ] {
        assert!(work(ws) < 3 * plain, "{ws}");
    }
}

#[test]
fn white_space_that_is_not_greedy_keeps_its_first_parse() {
    for ws in [
        r#"ws --> [] | " ", ws."#,
        r#"ws --> ws, " " | []."#,
        r#"ws --> " " | [] | " ", " "."#,
        r#"ws --> optional(" ")."#,
        r#"ws --> gap | []. gap --> " " | " ", gap."#,
        r#"ws --> many(some(" "))."#,
    ] {
        steps(&load(&format!("{PADDED_SUMS} {ws}")), "  x  + (  x + x ) ");
    }
}

#[test]
fn more_options_than_the_planner_compares_keep_the_first_parse() {
    // Each pair has a letter of its own, and all the options at the end are alike.
    let pairs =
        ('a'..='p').map(|letter| format!("optional(\"{letter}\"), optional(\"{letter}\"), "));
    let alike = (0..70).map(|index| format!("z{index} --> \"z\" | []. "));
    let calls = (0..70).map(|index| format!("z{index}, "));
    let [pairs, alike, calls] = [pairs.collect::<String>(), alike.collect(), calls.collect()];
    let grammar = load(&format!("s(ok) --> {pairs} {calls} \".\". {alike}"));
    steps(&grammar, "abbcdefghijklmnnop.");
    steps(&grammar, &("z".repeat(67) + "."));
}

#[test]
fn a_counter_that_is_copied_into_the_tree_parts_no_rules() {
    let grammar = load(
        r#"
        s(T) --> t(0, _, T).
        t(N, N, x) --> "x".
        t(N0, N, if(N0, A, B)) --> "(", { N1 is N0 + 2 }, t(N1, N2, A), ")", "!", t(N2, N, B).
        t(N0, N, if(N0, A)) --> "(", { N1 is N0 + 1 }, t(N1, N, A), ")".
        "#,
    );
    let short = query(&grammar, "((x)!(x))").unique().unwrap();
    assert_eq!(short.to_string(), "s(if(0,if(1,x,if(3,x))))");
    let deep = format!("{}x{}", "(".repeat(200), ")".repeat(200));
    assert!(steps(&grammar, &deep) < 12 * deep.len() as u64);
}

const SPANNED_SUMS: &str = r#"
    e(E) --> at(sum, E) | atom(E).
    sum(A + B) --> atom(A), "+", e(B).
    at(Rule, X - Span) --> spanned(call(Rule, X), Span).
    between(Open, Body, Close) --> call(Open), call(Body), call(Close).
    atom(x) --> "x".
"#;

/// Rules that were not merged would read each level twice.
#[track_caller]
fn reads_brackets_once(rules: &str) {
    let grammar = load(&format!("{SPANNED_SUMS} {rules}"));
    let text = format!("{}x+x{}", "(".repeat(50), ")".repeat(50));
    assert!(steps(&grammar, &text) < 10 * text.len() as u64);
    let table = query(&grammar, &text).profile().unwrap().to_string();
    let mut rows = table.lines().filter(|row| row.contains('/'));
    assert!(
        rows.all(|row| row.split_whitespace().nth(4) == Some("0")),
        "{table}"
    );
}

#[test]
fn spans_part_no_rules_where_a_goal_tests_the_tree() {
    reads_brackets_once(r#"s(E) --> e(E), { dif(E, x) }. atom(E) --> "(", e(E), ")"."#);
}

#[test]
fn a_result_may_stand_twice_in_a_body_that_is_handed_down() {
    reads_brackets_once(r#"s(E) --> e(E). atom(E) --> between("(", (e(E) | "-", e(E)), ")")."#);
}
