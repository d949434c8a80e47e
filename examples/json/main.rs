//! Reads a JSON file into a typed value, and prints it.
//!
//! ```text
//! cargo run --example json -- examples/json/sample.json
//! ```

mod parser;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

fn show(path: &str) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let value = parser::parse(&text)?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{value:#?}")?;
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: json FILE");
        return ExitCode::from(2);
    };
    if let Err(error) = show(&path) {
        eprintln!("{path}: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use super::parser::{Json, parse};

    #[test]
    fn reads_every_kind_of_value() {
        let numbers = [1.0, -0.5, 2e10].map(Json::Number);
        let members = vec![
            ("name".into(), Json::Text("café \"😀\"\n".into())),
            ("numbers".into(), Json::Array(numbers.into())),
            (
                "flags".into(),
                Json::Array(vec![Json::Bool(true), Json::Bool(false), Json::Null]),
            ),
            ("empty".into(), Json::Object(Vec::new())),
        ];
        assert_eq!(
            parse(include_str!("sample.json")).unwrap(),
            Json::Object(members)
        );
    }

    #[test]
    fn plain_strings_are_borrowed() {
        assert!(matches!(
            parse(r#""plain""#),
            Ok(Json::Text(Cow::Borrowed("plain")))
        ));
    }

    #[test]
    fn errors_give_the_place_and_the_cause() {
        for (text, place, cause) in [
            ("[1,\n 2,]", "2:4", "a number"),
            ("{1: 2}", "1:2", "a string"),
            (r#"[0, "\ud800"]"#, "1:5", "surrogate"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.contains(place) && error.contains(cause), "{error}");
        }
    }

    #[test]
    fn deep_nesting_is_an_error_and_no_overflow() {
        let text = "[".repeat(100_000) + &"]".repeat(100_000);
        let error = parse(&text).unwrap_err().to_string();
        assert!(error.contains("depth"), "{error}");
    }
}
