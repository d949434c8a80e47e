//! Profiles and traces of grammars in the macro. The command's tests have their text in full.

use dcg::{Engine, ErrorKind, Limits};

const FIRST_RULE: u32 = line!() + 2;
dcg::dcg! { grammar tangled for str; pub s/0;
    s --> header, tangle, "!".
    header --> "#", many("#").
    tangle --> tangle, tangle, tangle | tangle, tangle | "a".
}

dcg::dcg! { grammar list for str; pub items/0;
    skip " ";
    skip comment;
    items --> many(item).
    item --> "a" | "(", items, ")".
    comment --> "<", many(comment), ">".
}

#[test]
fn the_rule_that_takes_the_time_comes_first_with_its_line() {
    let run = |letters: usize| {
        let input = format!("###{}?", "a".repeat(letters));
        tangled::s(&input).profile().unwrap()
    };
    let table = run(60).to_string();
    let row: Vec<&str> = table.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(
        row[..2],
        ["tangle/0", &(FIRST_RULE + 2).to_string()],
        "{table}"
    );
    assert!(run(60).steps() > 2 * run(20).steps());
    assert_eq!(run(20).steps(), run(20).steps());
}

#[test]
fn steps_grow_with_the_input_on_every_engine() {
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        for is_prefix in [false, true] {
            let steps = |items: usize| {
                let input = "(a <<>> a)".repeat(items);
                let query = list::items(&input).engine(engine);
                let query = if is_prefix { query.prefix() } else { query };
                query.profile().unwrap().steps()
            };
            let (short, long) = (steps(200), steps(2000));
            assert!(
                (9 * short..11 * short).contains(&long),
                "{engine:?}: {short}, {long}"
            );
        }
    }
}

#[test]
fn a_skip_rule_has_its_own_row() {
    let input = format!("a {}{} a", "<".repeat(50), ">".repeat(50));
    let table = list::items(&input).profile().unwrap().to_string();
    assert!(
        table.lines().nth(1).unwrap().starts_with("comment/0"),
        "{table}"
    );
}

#[test]
fn both_keep_to_the_limits() {
    let input = "a".repeat(20_000);
    let query = |limits| list::items(&input).limits(limits);
    let error = query(Limits::new().memory(100_000)).trace().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let error = query(Limits::new().steps(1000)).profile().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let trace = query(Limits::new().steps(5_000_000)).trace().unwrap();
    assert_eq!(trace.to_string().lines().count(), 20_002);
}
