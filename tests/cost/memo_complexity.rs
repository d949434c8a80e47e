//! What the memoising engine costs, shown by the limits that it stays within.

use dcg::{Engine, ErrorKind, IntoTerm, Limits, Query};

/// Long enough that work in its square would pass any limit that is linear in it.
const LONG: usize = 20_000;

dcg::dcg! {
    grammar sums for words;
    pub tree/1, threaded/1, leaves/2, counted/1;

    tree(add(A, B)) --> tree(A), [plus], tree(B).
    tree(n) --> [n].

    threaded(Result) --> fold(start, Result).
    fold(In, Out) --> fold(open(In), Middle), [plus], fold(close(Middle), Out).
    fold(In, n(In)) --> [n].

    leaves([open | Start], End) --> leaves(Start, Middle), [plus], leaves(Middle, End).
    leaves([n | Rest], Rest) --> [n].

    counted(N) --> counted(A), [plus], counted(B), { N is A + B }.
    counted(1) --> [n].
}

dcg::dcg! {
    grammar lists for str;
    pub left/1, right/1, mutual/0, parity/1, either/1, power/1, nested/0, rows/0, mirror/0;

    left(more(L)) --> left(L), "x".
    left(none) --> [].

    // What follows these lists could also go on with them, so lookahead does not end them.
    right(Xs) --> many([_], Xs), "x".

    mutual --> ping, "x".
    ping --> "x", pong | [].
    pong --> "x", ping | [].

    parity(P) --> xs(P), "x", { dif(P, odd) }.
    xs(even) --> [].
    xs(even) --> "x", xs(odd).
    xs(odd) --> "x", xs(even).

    either(A - B) --> many("x", A), many("x", B).

    #[left(1)] power(add(A, B)) --> power(A), "+", power(B).
    #[right(2)] power(pow(A, B)) --> power(A), "^", power(B).
    power(x) --> "x".

    mirror --> stack([], Seen), "=", queue(Seen, []).
    stack(Seen, Seen) --> [].
    stack(Before, After) --> [C @ 'a'..='z'], stack([C | Before], After).
    queue(Rest, Rest) --> [].
    queue([C | Cs], Rest) --> [C], queue(Cs, Rest).

    nested --> "(", nested, ")" | "x".

    rows --> rows, row | [].
    row --> nested, ";".
}

dcg::dcg! {
    grammar prefixed for str;
    pub field/0, block/1, runaway/0;
    token number: i64 = "[0-9]+";

    field --> number(N), ":", characters(N), many([_]).
    characters(0) --> [].
    characters(N) --> { N > 0, M is N - 1 }, [_], characters(M).

    block(Depth) --> many(line(Depth)).
    line(Depth) --> indent(Depth), "x\n".
    line(Depth) --> indent(Depth), "if\n", { Inner is Depth + 1 }, some(line(Inner)).
    indent(0) --> [].
    indent(N) --> { N > 0, M is N - 1 }, " ", indent(M).

    // Passing each new number down would make calls for ever.
    runaway --> down(0).
    down(N) --> { M is N + 1 }, down(M), "x".
    down(N) --> { N >= 3 }, "y".
}

dcg::dcg! {
    grammar growing for str;
    pub shared/0, doubling/0;

    shared --> twice(T), "=", twice(T).
    twice(f(T, T)) --> twice(T), "x".
    twice(_) --> [].

    doubling --> subsets(S), "=", subsets(S).
    subsets(yes(S)) --> subsets(S), "x".
    subsets(no(S)) --> subsets(S), "x".
    subsets(end) --> [].
}

#[derive(IntoTerm)]
enum Tree {
    Add(Box<Tree>, Box<Tree>),
    N,
}

fn within(query: Query<'_>, steps: usize) -> Query<'_> {
    (query.engine(Engine::Memo)).limits(Limits::new().steps(steps as u64))
}

fn linear(query: Query<'_>) -> Query<'_> {
    within(query, 400 * LONG)
}

fn cubic(query: Query<'_>, operators: usize) -> Query<'_> {
    within(query, 100 * operators.pow(3))
}

fn sum(operators: usize) -> String {
    "n plus ".repeat(operators) + "n"
}

fn catalan(n: usize) -> u128 {
    (0..n as u128).fold(1, |number, k| number * (4 * k + 2) / (k + 2))
}

#[test]
fn a_prefix_costs_no_more_than_the_whole_input() {
    let (whole, text) = (sum(30), sum(30) + " plus plus");
    let entries: [fn(&str) -> Query<'_>; 4] = [
        |text| sums::tree(text),
        |text| sums::threaded(text),
        |text| sums::leaves(text),
        |text| sums::counted(text),
    ];
    for entry in entries {
        let prefix = || cubic(entry(&text), 40).prefix();
        assert_eq!(prefix().count().unwrap(), catalan(30));
        let first = entry(&whole).first().unwrap();
        assert_eq!(prefix().first().unwrap().to_string(), first.to_string());
    }
}

#[test]
fn counting_is_polynomial_while_arguments_build_results() {
    let text = sum(40);
    for query in [
        sums::tree(&text),
        sums::threaded(&text),
        sums::leaves(&text),
        sums::counted(&text),
    ] {
        assert_eq!(cubic(query, 40).count().unwrap(), catalan(40));
    }
}

#[test]
fn a_count_that_does_not_fit_is_an_error() {
    // Catalan number 69 is the last below 2^128.
    assert!(sums::tree(&sum(69)).count().unwrap() > u128::MAX / 2);
    let error = sums::tree(&sum(70)).count().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("u128"), "{error}");
}

#[test]
fn parses_come_lazily_and_in_order() {
    let text = sum(40);
    let parses = cubic(sums::tree(&text), 40).all().take(2);
    let parses: Vec<String> = parses.map(|parse| parse.unwrap().to_string()).collect();
    let spine = |depth: usize, foot: &str| {
        format!(
            "tree({}{foot}{})",
            "add(".repeat(depth),
            ",n)".repeat(depth)
        )
    };
    assert_eq!(parses, [spine(40, "n"), spine(38, "add(n,add(n,n))")]);
}

#[test]
fn rejecting_is_polynomial() {
    let text = sum(40) + " plus";
    assert!(!cubic(sums::tree(&text), 40).matches().unwrap());
    assert!(
        cubic(sums::tree(&text), 40)
            .first()
            .unwrap_err()
            .is_no_parse()
    );
}

#[test]
fn binding_a_result_stays_polynomial() {
    let comb = |depth| {
        (0..depth).fold(Tree::N, |tree, _| {
            Tree::Add(Box::new(Tree::N), Box::new(tree))
        })
    };
    let text = sum(25);
    let count = |tree| {
        within(sums::tree(&text).bind(0, tree), 20_000_000)
            .count()
            .unwrap()
    };
    assert_eq!([count(comb(25)), count(comb(24))], [1, 0]);
}

#[test]
fn lists_are_linear() {
    let text = "x".repeat(LONG + 1);
    for query in [
        lists::left(&text),
        lists::right(&text),
        lists::mutual(&text),
        lists::parity(&text),
    ] {
        assert_eq!(linear(query.clone()).count().unwrap(), 1);
        assert_eq!(
            linear(query).unique().unwrap().tree().root().range(),
            0..text.len()
        );
    }
    assert!(!linear(lists::parity(&text[1..])).matches().unwrap());
}

#[test]
fn lists_that_share_their_tails_keep_every_parse() {
    let lengths = lists::either("xxxxx")
        .engine(Engine::Memo)
        .all()
        .map(|parse| {
            let (first, second): (Vec<&str>, Vec<&str>) = parse.unwrap().get(0).unwrap();
            (first.len(), second.len())
        });
    assert!(lengths.eq((0..=5).map(|second| (5 - second, second))));
}

#[test]
fn accumulators_that_constrain_are_linear() {
    let text = format!("{}={}", "ab".repeat(LONG / 4), "ba".repeat(LONG / 4));
    assert_eq!(linear(lists::mirror(&text)).count().unwrap(), 1);
    assert_eq!(linear(lists::mirror(&text[1..])).count().unwrap(), 0);
}

#[test]
fn operator_chains_are_linear() {
    for operators in ["x^", "x+", "x^x^x+"] {
        let text = operators.repeat(LONG / operators.len()) + "x";
        assert_eq!(linear(lists::power(&text)).count().unwrap(), 1);
    }
}

#[test]
fn an_error_inside_deep_nesting_is_found_in_linear_time() {
    let text = "(".repeat(10 * LONG) + "x";
    let error = linear(lists::nested(&text)).unique().unwrap_err();
    assert_eq!(error.offset(), Some(text.len()));
    assert_eq!(error.expected(), ["\")\""]);
}

#[test]
fn recognising_holds_only_what_is_open() {
    let text = "((x));".repeat(2 * LONG);
    let limits = Limits::new().memory(4 << 20);
    let query = |text| lists::rows(text).engine(Engine::Memo).limits(limits);
    assert!(query(&text).matches().unwrap());
    assert!(!query(&text[..text.len() - 1]).matches().unwrap());
    assert_eq!(query(&text).count().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_length_prefix_flows_down() {
    let text = format!("{LONG}:{}", "x".repeat(2 * LONG));
    assert_eq!(linear(prefixed::field(&text)).count().unwrap(), 1);
    assert_eq!(linear(prefixed::field(&text[..LONG])).count().unwrap(), 0);
}

#[test]
fn an_indentation_level_flows_down() {
    let text = "if\n if\n  x\n x\nx\n".repeat(LONG / 16);
    assert_eq!(
        linear(prefixed::block(&text).bind(0, 0)).count().unwrap(),
        1
    );
    assert_eq!(
        linear(prefixed::block(&text).bind(0, 1)).count().unwrap(),
        0
    );
}

#[test]
fn a_value_that_changes_round_left_recursion_waits_instead() {
    let count = |text| linear(prefixed::runaway(text)).count().unwrap();
    assert_eq!([count("yxx"), count("yxxx"), count("yxxxx")], [0, 1, 1]);
}

#[test]
fn a_term_costs_its_size_as_stored() {
    let text = format!("{}={}", "x".repeat(100), "x".repeat(120));
    assert_eq!(
        within(growing::shared(&text), 1_000_000).count().unwrap(),
        1
    );
}

#[test]
fn exponentially_many_categories_meet_a_limit() {
    let text = format!("{0}={0}", "x".repeat(60));
    for (limits, name) in [
        (Limits::new().steps(100_000), "steps"),
        (Limits::new().memory(1 << 20), "memory"),
    ] {
        let error = growing::doubling(&text)
            .engine(Engine::Memo)
            .limits(limits)
            .count()
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_limit_never_changes_an_answer() {
    let mut answers = (0..2_000)
        .step_by(7)
        .map(|steps| within(growing::doubling("xxx=xxx"), steps).count());
    assert!(answers.next().unwrap().is_err());
    let counts: Vec<u128> = answers.flatten().collect();
    assert!(
        !counts.is_empty() && counts.iter().all(|&count| count == 8),
        "{counts:?}"
    );
}

#[cfg(feature = "load")]
#[test]
fn a_table_of_facts_is_looked_up_by_its_arguments() {
    let facts: String = (0..5_000)
        .map(|number| format!("noun(sg, w{number}).\n"))
        .collect();
    let rules = "s --> []. s --> s, [W], { noun(sg, W) }.\n";
    let grammar = dcg::load::Loader::new()
        .prolog(&(rules.to_owned() + &facts))
        .unwrap();
    let text: String = (0..1_000).map(|number| format!("w{number} ")).collect();
    assert_eq!(
        within(grammar.start().text(&text).unwrap(), 200_000)
            .count()
            .unwrap(),
        1
    );
}
