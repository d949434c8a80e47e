//! The first byte picks an example, and the rest is its input. This runs the generated code.
#![no_main]

#[path = "../../examples/binary/parser.rs"]
mod binary;
#[path = "../../examples/calculator/parser.rs"]
mod calculator;
#[path = "../../examples/commands/parser.rs"]
mod commands;
#[path = "../../examples/english/parser.rs"]
mod english;
#[path = "../../examples/json/parser.rs"]
mod json;
#[path = "."]
mod lua {
    #[path = "../../examples/lua/parser.rs"]
    pub mod parser;
    #[path = "../../examples/lua/tree.rs"]
    pub mod tree;
}
#[path = "../../examples/language/text.rs"]
mod text;
#[path = "../../examples/language/tokens.rs"]
mod tokens;
#[path = "../../examples/language/tree.rs"]
mod tree;

use dcg::{Engine, Error, ErrorKind, Limits, Parse, Query};
use serde_json::Value;

use json::Json;

const MOST_PARSES: usize = 16;
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Of two faults in one parse, the engines may name either.
fn shown(result: Result<Parse, Error>) -> String {
    match result {
        Ok(parse) => format!("{parse} {}", parse.tree()),
        Err(error) if error.kind() == ErrorKind::Fault => "a fault".to_owned(),
        Err(error) => error.to_string(),
    }
}

fn engines_agree<'i>(query: impl Fn() -> Query<'i>) {
    let answers = |engine| {
        let query = || query().engine(engine);
        let all: Vec<_> = query().all().take(MOST_PARSES).map(shown).collect();
        let count = query().count().map_err(|error| error.kind());
        (all, count, shown(query().first()), shown(query().unique()))
    };
    let want = answers(Engine::Memo);
    assert_eq!(answers(Engine::Auto), want);

    // Backtracking may take exponential time, and has an order of its own.
    let hurried = query()
        .engine(Engine::Backtrack)
        .limits(Limits::new().steps(100_000));
    let found: Vec<_> = hurried.all().take(MOST_PARSES).collect();
    let gave_up = found
        .iter()
        .any(|parse| parse.as_ref().is_err_and(|e| e.kind() == ErrorKind::Limit));
    if !gave_up && want.0.len() < MOST_PARSES {
        let (mut got, mut want) = (Vec::from_iter(found.into_iter().map(shown)), want.0);
        got.sort();
        want.sort();
        assert_eq!(got, want);
    }
}

fn is_same(ours: &Json, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Json::Null, Value::Null) => true,
        (Json::Bool(a), Value::Bool(b)) => a == b,
        (Json::Number(a), Value::Number(b)) => Some(*a) == b.as_f64(),
        (Json::Text(a), Value::String(b)) => a == b,
        (Json::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        // Of equal keys, serde_json keeps the last.
        (Json::Object(a), Value::Object(b)) => {
            let last = |key: &str| a.iter().rfind(|member| member.0 == key);
            a.iter().all(|member| b.contains_key(&*member.0))
                && b.iter()
                    .all(|(key, b)| last(key).is_some_and(|a| is_same(&a.1, b)))
        }
        _ => false,
    }
}

fn check_json(input: &str) {
    engines_agree(|| json::json::value(input));
    let bare = input.strip_prefix(BYTE_ORDER_MARK).unwrap_or(input);
    match (json::parse(input), serde_json::from_str::<Value>(bare)) {
        (Ok(ours), Ok(theirs)) => assert!(is_same(&ours, &theirs), "{ours:?} {theirs:?}"),
        (Ok(_), Err(theirs)) => assert!(theirs.to_string().contains("recursion limit"), "{theirs}"),
        (Err(ours), theirs) => assert!(theirs.is_err(), "{ours}"),
    }
}

fn check_language(input: &str) {
    engines_agree(|| text::language::program(input));
    match tokens::Lexed::new(input) {
        Ok(lexed) => {
            engines_agree(|| tokens::language::program(&lexed.tokens));
            assert_eq!(text::parse(input).ok(), lexed.parse().ok());
        }
        Err(_) => assert!(input.starts_with(BYTE_ORDER_MARK) || text::parse(input).is_err()),
    }
}

/// The grammar is checked against its types, so every parse converts.
fn check_lua(input: &str) {
    use lua::parser::lua;
    engines_agree(|| lua::chunk(input));
    let typed = lua::parse::chunk(input);
    match lua::chunk(input).engine(Engine::Memo).unique() {
        Ok(parse) => assert_eq!(typed.unwrap(), parse.get(0).unwrap()),
        Err(error) => assert_eq!(typed.unwrap_err().kind(), error.kind()),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((example, bytes)) = data.split_first() else {
        return;
    };
    let input = &*String::from_utf8_lossy(bytes);
    match example {
        b'b' => {
            engines_agree(|| binary::riff::file(bytes));
            assert!(binary::parse(bytes).is_err() || bytes.starts_with(b"RIFF"));
        }
        b'c' => {
            engines_agree(|| calculator::calculator::expr(input));
            assert!(calculator::evaluate(input).ok().is_none_or(f64::is_finite));
        }
        b'e' => engines_agree(|| english::english::s(input)),
        b'j' => check_json(input),
        b'l' => check_language(input),
        b'u' => check_lua(input),
        _ => engines_agree(|| commands::commands::command(input)),
    }
});
