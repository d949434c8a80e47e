//! What the tests of loaded grammars share.

use dcg::load::{Grammar, InputKind, Loader};
use dcg::{Engine, Query};

#[track_caller]
pub fn load(text: &str) -> Grammar {
    Loader::new()
        .macro_text(text)
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The compile errors of a grammar.
#[track_caller]
pub fn refusal(text: &str) -> String {
    Loader::new()
        .macro_text(text)
        .map(drop)
        .expect_err(text)
        .to_string()
}

pub fn query<'g>(grammar: &'g Grammar, input: &'g (impl AsRef<[u8]> + ?Sized)) -> Query<'g> {
    let query = match grammar.input() {
        InputKind::Bytes => grammar.start().bytes(input.as_ref()),
        _ => grammar
            .start()
            .text(str::from_utf8(input.as_ref()).unwrap()),
    };
    query.unwrap()
}

/// The only answer or else the error, which must be the same on every engine.
#[track_caller]
pub fn outcome(grammar: &Grammar, input: &(impl AsRef<[u8]> + ?Sized)) -> String {
    let on = |engine| match query(grammar, input).engine(engine).unique() {
        Ok(parse) => parse.to_string(),
        Err(error) => error.to_string(),
    };
    let wanted = on(Engine::Memo);
    assert_eq!(on(Engine::Backtrack), wanted);
    assert_eq!(on(Engine::Auto), wanted);
    wanted
}

/// Checks that the outcome of each input holds the text beside it.
#[track_caller]
pub fn check<I: AsRef<[u8]> + ?Sized>(grammar: &Grammar, cases: &[(&I, &str)]) {
    for (input, wanted) in cases {
        let found = outcome(grammar, input);
        let input = input.as_ref().escape_ascii();
        assert!(found.contains(wanted), "\"{input}\" gives {found}");
    }
}
