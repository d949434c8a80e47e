//! Grammars too large for one of the planner's budgets, which then settles less. The parses must be the same.

use dcg::Engine;
use dcg::load::Loader;

/// Compares all the parses of each input with the chart's. Each input has at least one.
#[track_caller]
fn agree(rules: &str, inputs: &[String]) {
    let text = format!("#![allow(unused_rules)] grammar g for str; pub s/1; {rules}");
    let grammar = Loader::new().macro_text(&text).unwrap();
    for input in inputs {
        let [backtracked, charted] = [Engine::Backtrack, Engine::Memo].map(|engine| {
            let parses = grammar.start().text(input).unwrap().engine(engine).all();
            let shown = parses.map(|parse| {
                let parse = parse.unwrap();
                assert_eq!(parse.is_backtracked(), engine == Engine::Backtrack);
                format!("{parse} {}", parse.tree())
            });
            let mut shown: Vec<_> = shown.collect();
            shown.sort();
            shown
        });
        assert!(!charted.is_empty(), "{input}");
        assert_eq!(backtracked, charted, "{input}");
    }
}

fn each(count: usize, text: impl Fn(usize) -> String) -> Vec<String> {
    (0..count).map(text).collect()
}

#[test]
fn more_arms_than_a_branch_or_a_probe_has_room_for() {
    let rules = each(300, |n| {
        format!(r#"s({n}) --> "<{n}", optional("0"), ">"."#)
    });
    agree(&rules.concat(), &each(300, |n| format!("<{n}>")));
}

#[test]
fn rules_that_part_at_more_places_than_branches_nest() {
    let rules = each(60, |n| {
        format!(r#"s({n}) --> {} "."."#, r#""a", "#.repeat(n))
    });
    agree(&rules.concat(), &each(60, |n| "a".repeat(n) + "."));
}

#[test]
fn rules_that_agree_further_than_unfolding_or_a_probe_looks() {
    let levels = each(40, |n| {
        let next = n + 1;
        format!(r#"a{n} --> a{next}, "a" | "{n};". b{n} --> b{next}, "b" | "{n};"."#)
    });
    let ends = r#"a40 --> long, "a". b40 --> long, "b". s(a) --> a0, ".". s(b) --> b0, "."."#;
    let long = format!(r#"long --> {} "y"."#, r#""x", "#.repeat(20));
    let deepest = |letter: &str| format!("{}y{}.", "x".repeat(20), letter.repeat(41));
    let mut inputs = each(40, |n| format!("{n};{}.", "b".repeat(n)));
    inputs.extend(["a", "b"].map(deepest));
    agree(&(levels.concat() + ends + &long), &inputs);
}

#[test]
fn a_turn_through_more_calls_than_a_run_or_the_meter_follows() {
    let chain = each(12, |n| format!("c{n} --> c{}.", n + 1)).concat();
    let rules =
        format!(r#"s(T) --> matched(many(c0), T), optional("z"). {chain} c12 --> ['a'..='z']."#);
    agree(&rules, &["abz".into(), "ab".repeat(100)]);
}

dcg::dcg! {
    grammar scattered for str;
    pub s/2;

    s(Xs, Ys) --> many(['a' | 'c' | 'e' | 'g' | 'é'], Xs), many(['b' | 'd' | 'f' | 'h' | '€'], Ys).
}

#[test]
fn a_case_with_more_ranges_than_generated_code_compares() {
    let characters = || {
        "abcdefghi é€ü"
            .chars()
            .map(String::from)
            .chain([String::new()])
    };
    for text in characters().flat_map(|first| characters().map(move |next| first.clone() + &next)) {
        let [own, charted] = [Engine::Backtrack, Engine::Memo].map(|engine| {
            let parse = scattered::s(&text).engine(engine).unique();
            parse.map(|parse| parse.to_string()).ok()
        });
        assert_eq!(own, charted, "{text}");
    }
}
