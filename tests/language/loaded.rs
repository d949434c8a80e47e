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

/// The first text that is generated for a value of the entry's argument, or the error.
pub fn generated(grammar: &Grammar, value: impl dcg::IntoTerm) -> String {
    match grammar.start().generate(30).bind(0, value).all().next() {
        Some(Ok(sentence)) => String::from_utf8_lossy(sentence.as_bytes()).into_owned(),
        Some(Err(error)) => error.to_string(),
        None => "no sentence".to_owned(),
    }
}

/// Checks that the answer for a text generates that text.
#[track_caller]
pub fn round_trip(grammar: &Grammar, text: &str) {
    let parse = query(grammar, text).unique().unwrap();
    assert_eq!(generated(grammar, parse.arg(0)), text);
}
