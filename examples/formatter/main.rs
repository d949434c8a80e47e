//! Formats JSON with comments. It keeps each comment, and a file with errors is formatted as repaired.
//!
//! ```text
//! cargo run --example formatter -- examples/formatter/sample.json
//! ```

mod format;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

/// Prints the file formatted, and says whether it was free of errors.
fn show(path: &str) -> Result<bool, Box<dyn Error>> {
    let (formatted, errors) = format::format(&std::fs::read_to_string(path)?)?;
    for error in &errors {
        eprintln!("{path}:{error}");
    }
    io::stdout().write_all(formatted.ok_or("too many errors to format")?.as_bytes())?;
    Ok(errors.is_empty())
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: formatter FILE");
        return ExitCode::from(2);
    };
    match show(&path) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(error) => eprintln!("{path}: {error}"),
    }
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use super::format::format;

    const FORMATTED: &str = r#"// Settings
{
  "name": "dcg", // on the same line
  /* on a line
     of its own */
  "sizes": [
    1,
    2.5 /* inches */
  ],
  "empty": {},
  "later": [
    // nothing yet
  ]
}
// The end
"#;

    fn clean(text: &str) -> String {
        let (formatted, errors) = format(text).unwrap();
        assert_eq!(errors, [], "{text}");
        formatted.unwrap()
    }

    #[test]
    fn comments_stay_where_they_were() {
        assert_eq!(clean(include_str!("sample.json")), FORMATTED);
        assert_eq!(clean(FORMATTED), FORMATTED);
    }

    #[test]
    fn a_comment_in_any_gap_is_kept_and_the_result_is_stable() {
        let tokens = ["{", "\"a\"", ":", "[", "1", ",", "[", "]", "]", "}"];
        for comment in [
            "/* c */",
            "// c\n",
            "\n// c\n",
            "\n/* c */",
            "/* c */ // c\n/* c */\n",
        ] {
            for gap in 0..=tokens.len() {
                let once = clean(&(tokens[..gap].concat() + comment + &tokens[gap..].concat()));
                assert_eq!(
                    once.matches(" c").count(),
                    comment.matches(" c").count(),
                    "{once}"
                );
                assert_eq!(clean(&once), once);
            }
        }
    }

    #[test]
    fn a_missing_comma_is_reported_and_put_in() {
        let (formatted, errors) = format(&FORMATTED.replace("\"dcg\",", "\"dcg\"")).unwrap();
        assert_eq!(formatted.unwrap(), FORMATTED);
        assert_eq!((errors.len(), errors[0].line()), (1, Some(6)));
    }

    #[test]
    fn what_a_repair_dropped_is_not_lost() {
        let (formatted, errors) = format("[1, ?, 2]").unwrap();
        assert!(formatted.unwrap().contains("// ?") && errors.len() == 1);
    }
}
