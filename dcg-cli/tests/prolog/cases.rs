//! Each construct and each built-in, from the table in `cases.txt`.
//!
//! A line there is an input, the body of `t(X)` with any further clauses, and SWI-Prolog's answers.

use super::{answers, answers_of_swi, compile};
use dcg_grammar::InputKind;

struct Case {
    input: String,
    grammar: String,
    expected: &'static str,
}

fn cases() -> Vec<Case> {
    let lines = include_str!("cases.txt").lines();
    let case = |line: &'static str| {
        let (input, rest) = line[1..].split_once("\" ").unwrap();
        let (body, expected) = rest.rsplit_once(" ==>").unwrap();
        let imports =
            ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).";
        Case {
            input: input.replace("\\n", "\n").replace("\\t", "\t"),
            grammar: format!("{imports}\nt(X) --> {body}.\n"),
            expected: expected.trim(),
        }
    };
    lines
        .filter(|line| line.starts_with('"'))
        .map(case)
        .collect()
}

#[test]
fn each_case_has_its_answers() {
    let mut wrong = Vec::new();
    for Case {
        input,
        grammar,
        expected,
    } in cases()
    {
        let found = compile(&grammar, InputKind::Codes).map(|parser| answers(&parser, &input));
        if found.as_deref() != Ok(expected) {
            wrong.push(format!(
                "{}\non {input:?}: {found:?}, not {expected:?}",
                grammar.lines().last().unwrap()
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn those_are_the_answers_of_swi_prolog() {
    let cases = cases();
    let trials: Vec<_> = (cases.iter())
        .map(|case| (case.grammar.clone(), vec![case.input.clone()]))
        .collect();
    for (case, found) in cases.iter().zip(answers_of_swi(&trials, 1_000_000)) {
        assert_eq!(found, case.expected, "{} on {:?}", case.grammar, case.input);
    }
}
