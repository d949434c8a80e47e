//! Lists that are read with cuts, and the library's predicates on them, take steps in proportion.

use super::compile;
use dcg_grammar::InputKind;
use dcg_runtime::Limits;
use dcg_runtime::input::Source;
use dcg_runtime::solver::Closures;

const COUNT: usize = 500;
const STEPS_PER_NUMBER: usize = 1000;

/// The answer for the numbers from `COUNT` down to 1.
#[track_caller]
fn answer(list: &str, goal: &str) -> String {
    let text =
        format!("s(X) --> nums(L), {{ {goal} }}. {list} num(N) --> [W], {{ atom_number(W, N) }}.");
    let parser = compile(&text, InputKind::Words).unwrap();
    let input: String = (1..=COUNT)
        .rev()
        .map(|number| format!("{number} "))
        .collect();
    let limits = Limits::new().steps((STEPS_PER_NUMBER * COUNT) as u64);
    let query = parser.query(0, Source::Text(&input), Closures::NONE);
    match query.limits(limits).unique() {
        Ok(parse) => parse.arg(0).to_string(),
        Err(error) => panic!("{text}\n{}", error.message()),
    }
}

#[test]
fn a_list_is_linear_wherever_its_cut_stands() {
    for list in [
        "nums([N|Ns]) --> num(N), !, nums(Ns). nums([]) --> [].",
        "nums([N|Ns]) --> num(N), nums(Ns), !. nums([]) --> [].",
        "nums([N|Ns]) --> num(N), nums(Ns), !. nums([N]) --> num(N).",
        "nums(L) --> ( num(N), nums(Ns) -> { L = [N|Ns] } ; { L = [] } ).",
        "nums([N|Ns]) --> num(N), more(Ns), !. more(Ns) --> nums(Ns), !. more([]) --> [].",
    ] {
        assert_eq!(answer(list, "sum_list(L, X)"), "125250");
    }
}

#[test]
fn the_predicates_on_such_a_list_are_linear() {
    let list = "nums([N|Ns]) --> num(N), nums(Ns), !. nums([]) --> [].";
    for (goal, expected) in [
        ("length(L, X)", 500),
        ("max_list(L, X)", 500),
        ("min_list(L, X)", 1),
        ("last(L, X)", 1),
        ("nth1(X, L, 1)", 500),
        ("member(X, L), X < 2", 1),
        ("nth0(X, L, N), N < 2", 499),
        ("append(_, [X], L)", 1),
        ("foldl(plus, L, 0, X)", 125_250),
        ("maplist(succ, L, M), last(M, X)", 2),
        ("include(>(3), L, [X|_])", 2),
        ("subtract(L, [500], [X|_])", 499),
        ("union(L, [0], [X|_])", 500),
        ("delete(L, 500, [X|_])", 499),
        ("flatten([L], [X|_])", 500),
        ("reverse(L, R), msort(R, [X|_])", 1),
        ("sort(L, [X|_])", 1),
        ("append(L, L, M), list_to_set(M, S), length(S, X)", 500),
        ("atomic_list_concat(L, ',', A), atom_length(A, X)", 1891),
    ] {
        assert_eq!(answer(list, goal), expected.to_string(), "{goal}");
    }
}
