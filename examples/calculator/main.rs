//! Prints the value of an expression.
//!
//! ```text
//! cargo run --example calculator -- "(1 + 2) * 2 ^ -2"
//! ```

mod parser;

use std::process::ExitCode;

fn main() -> ExitCode {
    let text = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    match parser::evaluate(&text) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parser::evaluate;

    #[test]
    fn follows_precedence_and_associativity() {
        for (text, value) in [
            ("1 + 2 * 3", 7.0),
            ("10 - 4 - 3", 3.0),
            ("7 / 2", 3.5),
            ("2 ^ 3 ^ 2", 512.0),
            ("-2 ^ 2", -4.0),
            ("(1 + 2) * 2 ^ -2", 0.75),
        ] {
            assert_eq!(evaluate(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn errors_give_the_place_and_the_cause() {
        for (text, place, cause) in [
            ("1 + 6 / (2 - 2)", "1:5", "zero"),
            ("9223372036854775807 + 1", "1:1", "overflow"),
            ("1 + 0 ^ -1", "1:5", "no finite value"),
            ("1 + * 2", "1:5", "a number"),
        ] {
            let error = evaluate(text).unwrap_err().to_string();
            assert!(error.contains(place) && error.contains(cause), "{error}");
        }
    }
}
