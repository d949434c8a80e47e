//! Long and deeply nested input on a small stack, on each engine.

use dcg::{Engine, Limits, Query};

const LEVELS: usize = 50_000;

dcg::dcg! {
    grammar shapes for str;
    pub sum/1, chain/1, list/1, operators/1, counted/1, twins/0, branch/1;

    sum(add(A, B)) --> sum(A), "+", atom(B).
    sum(A) --> atom(A).
    atom(n) --> "n".
    atom(in(A)) --> "(", sum(A), ")".

    chain(n) --> "n".
    chain(to(Rest)) --> "n", ">", chain(Rest).

    list(Atoms) --> separated(atom, ",", Atoms).

    #[left(1)] operators(add(A, B)) --> operators(A), "+", operators(B).
    #[right(2)] operators(pow(A, B)) --> operators(A), "^", operators(B).
    #[right(3)] operators(neg(A)) --> "-", operators(A).
    operators(n) --> "n".

    counted(0) --> [].
    counted(N) --> counted(M), "n", { N is M + 1 }.

    twins --> atom(Same), "=", atom(Same).

    branch(n) --> "n".
    branch(if(Then, Else)) --> "i", branch(Then), optional(otherwise, Else).
    otherwise(Else) --> "e", branch(Else).
}

fn nested() -> String {
    "(".repeat(LEVELS) + "n" + &")".repeat(LEVELS)
}

fn on_a_small_stack(check: impl Fn(Engine) + Send + 'static) {
    let each_engine = move || {
        [Engine::Auto, Engine::Backtrack, Engine::Memo]
            .into_iter()
            .for_each(check)
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(each_engine).unwrap().join().unwrap();
}

/// Parses, prints, makes a tree and drops it all.
fn assert_parses(entry: fn(&str) -> Query<'_>, text: String, want: String) {
    on_a_small_stack(move |engine| {
        let parse = entry(&text).engine(engine).unique().unwrap();
        assert!(parse.to_string() == want, "{engine:?}");
        assert_eq!(parse.tree().root().range(), 0..text.len(), "{engine:?}");
        assert_eq!(
            entry(&text).engine(engine).count().unwrap(),
            1,
            "{engine:?}"
        );
    });
}

fn wrapped(entry: &str, before: &str, after: &str) -> String {
    format!(
        "{entry}({}n{})",
        before.repeat(LEVELS),
        after.repeat(LEVELS)
    )
}

#[test]
fn left_recursion() {
    assert_parses(
        shapes::sum,
        "n+".repeat(LEVELS) + "n",
        wrapped("sum", "add(", ",n)"),
    );
}

#[test]
fn right_recursion() {
    assert_parses(
        shapes::chain,
        "n>".repeat(LEVELS) + "n",
        wrapped("chain", "to(", ")"),
    );
}

#[test]
fn nesting() {
    assert_parses(shapes::sum, nested(), wrapped("sum", "in(", ")"));
}

#[test]
fn repetition() {
    let text = "n,".repeat(LEVELS) + "n";
    let want = format!("list([{text}])");
    assert_parses(shapes::list, text, want);
}

#[test]
fn precedence() {
    for (unit, before, after) in [
        ("n+", "add(", ",n)"),
        ("n^", "pow(n,", ")"),
        ("-", "neg(", ")"),
    ] {
        let want = wrapped("operators", before, after);
        assert_parses(shapes::operators, unit.repeat(LEVELS) + "n", want);
    }
}

#[test]
fn a_chain_of_goals() {
    assert_parses(
        shapes::counted,
        "n".repeat(LEVELS),
        format!("counted({LEVELS})"),
    );
}

#[test]
fn unifying_deep_terms() {
    assert_parses(
        shapes::twins,
        format!("{0}={0}", nested()),
        "twins".to_owned(),
    );
}

#[test]
fn the_first_reading_of_dangling_elses_takes_linear_work() {
    let text = "i".repeat(2 * LEVELS) + "n" + &"en".repeat(LEVELS);
    let limits = Limits::new().steps(20 * text.len() as u64);
    let parse = shapes::branch(&text).limits(limits).first().unwrap();
    let ends = ",some(n))".repeat(LEVELS) + &",none)".repeat(LEVELS);
    assert!(parse.to_string() == format!("branch({}n{ends})", "if(".repeat(2 * LEVELS)));
}

#[test]
fn an_error_at_depth_is_short_and_has_its_place() {
    on_a_small_stack(|engine| {
        let text = "(".repeat(LEVELS) + "n";
        let error = shapes::sum(text.as_str())
            .engine(engine)
            .first()
            .unwrap_err();
        assert_eq!(error.column(), Some(text.len() + 1), "{engine:?}");
        assert!(error.to_string().len() < 1000, "{engine:?}");
    });
}
