//! FIRST, FOLLOW and shortest texts, on grammars small enough to work out by eye.

use dcg_compiler::{Options, compile_macro_text, print};
use dcg_grammar::analysis::{Lookahead, Sets, shortest};
use dcg_grammar::{Grammar, Terminal};

fn compile(rules: &str) -> Grammar {
    let text = format!("grammar g for str; pub s/0; {rules}");
    let compiled = compile_macro_text("test", &text, &Options::default());
    compiled.into_result().unwrap().runnable
}

fn index(grammar: &Grammar, name: &str) -> usize {
    let mut names = grammar
        .nonterminals
        .iter()
        .map(|each| grammar.names.text(each.name));
    names.position(|other| other == name).unwrap()
}

fn shown(grammar: &Grammar, set: &Lookahead) -> String {
    let terminals = set
        .terminals()
        .into_iter()
        .map(|id| print::terminal(grammar, id));
    let mut parts: Vec<String> = terminals.map(|text| text.replace('"', "")).collect();
    parts.sort();
    parts.extend(set.has_end.then(|| "end".to_owned()));
    parts.extend(set.is_open.then(|| "anything".to_owned()));
    parts.join(" ")
}

/// FIRST and FOLLOW of `a`.
fn sets_of_a(rules: &str) -> [String; 2] {
    let grammar = compile(rules);
    let (sets, a) = (Sets::new(&grammar, &[]), index(&grammar, "a"));
    [&sets.first[a], &sets.follow[a]].map(|set| shown(&grammar, set))
}

#[test]
fn sets_see_through_empty_rules_and_round_cycles() {
    let rules = r#"s --> a, b, b. a --> b, a, "1" | "2". b --> "3" | []."#;
    assert_eq!(sets_of_a(rules), ["2 3", "1 3 end"]);
}

#[test]
fn a_negated_terminal_is_in_neither_set() {
    let rules = r#"s --> a, not("1"), b. a --> not("2"), b. b --> "1" | "2" | "23" | "3"."#;
    assert_eq!(sets_of_a(rules), ["1 3", "2 23 3"]);
}

#[test]
fn a_lookahead_ends_anywhere_and_a_region_at_its_end() {
    assert_eq!(
        sets_of_a(r#"s --> peek((a, a)), "1". a --> "1"."#),
        ["1", "1 anything"]
    );
    assert_eq!(
        sets_of_a(r#"s --> within(1, a), "2". a --> "1"."#),
        ["1", "end"]
    );
}

#[test]
fn shortest_texts_and_lengths() {
    let grammar = compile(
        r#"token name = "[x-z]+" except keywords; s --> a, a, "x". a --> a, a | "(", name | name, "+", name."#,
    );
    let lengths = shortest::lengths(&grammar);
    assert_eq!(
        ["s", "a"].map(|name| lengths[index(&grammar, name)]),
        [5, 2]
    );
    let name = grammar
        .terminals
        .iter()
        .find(|terminal| matches!(terminal, Terminal::Token(_)));
    // `x` is a keyword.
    assert_eq!(shortest::text(&grammar, name.unwrap()), b"xx");
}
