//! Precedence keeps the parses that yacc keeps. `--include-ignored` compares it with bison.

mod bison;

use dcg::{Engine, Query, dcg};

dcg! {
    grammar branches for str;
    pub s/1;
    skip " +";
    token name = "[a-z]+" except keywords;

    #[left(0)] s(seq(A, B)) --> s(A), ";", s(B).
    #[right(1)] s(if(A)) --> "if", name, "then", s(A).
    #[right(2)] s(if(A, B)) --> "if", name, "then", s(A), "else", s(B).
    #[right(2)] s(try(A, B)) --> "try", s(A), handler(B).
    #[right(2)] s(try(A)) --> "try", s(A).
    #[right(3)] s(ask(A, B)) --> s(A), "?", s(B).
    #[right(3)] s(ask(A, B, C)) --> s(A), "?", s(B), ":", s(C).
    #[left(1)] s(typed(A)) --> s(A), "::".
    s(A) --> name(A) | block(A).
    handler(B) --> "catch", "{", s(B), "}".
    block(while(A)) --> "while", name, "{", s(A), "}".
}

#[track_caller]
fn assert_parses(query: Query<'_>, want: &[&str]) {
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let parses = query.clone().engine(engine).all();
        let got: Vec<_> = parses
            .map(|parse| parse.unwrap().arg(0).to_string())
            .collect();
        assert_eq!(got, want, "{engine:?}");
    }
}

#[test]
fn a_longer_rule_that_binds_tighter_takes_what_dangles() {
    for (text, want) in [
        ("if c then if d then x else y", &["if(if(x,y))"][..]),
        ("if c then if d then x else y else z", &["if(if(x,y),z)"]),
        ("if c then x else if d then y else z", &["if(x,if(y,z))"]),
        ("if c then try if d then x else y", &["if(try(if(x,y)))"]),
        (
            "if c then while d { if e then x } else y",
            &["if(while(if(x)),y)"],
        ),
        ("try try x catch { y }", &["try(try(x,y))"]),
        ("a ? b ? c : d", &["ask(a,ask(b,c,d))"]),
        ("a ? b ::", &["typed(ask(a,b))"]),
        // The `if` has ended at `;`.
        ("if c then x ; y else z", &[]),
    ] {
        assert_parses(branches::s(text), want);
    }
}

#[test]
fn nested_branches_take_linear_work() {
    let text = "if c then ".repeat(4000) + "x" + &" else y".repeat(2000);
    let limits = dcg::Limits::new().steps(4 * text.len() as u64);
    assert_eq!(
        branches::s(&text)
            .engine(Engine::Backtrack)
            .limits(limits)
            .count(),
        Ok(1)
    );
}

#[test]
fn a_longer_rule_that_yacc_would_never_finish_is_left_open() {
    dcg! {
        grammar open for words;
        pub s/1;

        #[right(2)] s(if(A)) --> [if], s(A).
        #[right(1)] s(if(A, B)) --> [if], s(A), [else], s(B).
        s(x) --> [x].
    }
    assert_parses(open::s("if if x else x"), &["if(if(x,x))", "if(if(x),x)"]);
}
