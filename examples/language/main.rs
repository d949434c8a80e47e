//! Parses a small programming language to a typed tree with spans, and prints the tree.
//!
//! ```text
//! cargo run --example language -- examples/language/sample.txt
//! cargo run --example language -- examples/language/sample.txt --tokens
//! ```

mod text;
mod tokens;
mod tree;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use tokens::Lexed;

fn show(path: &str, uses_lexer: bool) -> Result<(), Box<dyn Error>> {
    let source = std::fs::read_to_string(path)?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    if uses_lexer {
        writeln!(out, "{:#?}", Lexed::new(&source)?.parse()?)?;
    } else {
        writeln!(out, "{:#?}", text::parse(&source)?)?;
    }
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (path, uses_lexer) = match &arguments[..] {
        [path] => (path, false),
        [path, option] if option == "--tokens" => (path, true),
        _ => {
            eprintln!("usage: language FILE [--tokens]");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = show(path, uses_lexer) {
        eprintln!("{path}: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::tree::{Action, Expr, Operator};
    use super::{Lexed, text};

    const SAMPLE: &str = include_str!("sample.txt");

    #[test]
    fn text_and_tokens_give_the_same_tree() {
        let lexed = Lexed::new(SAMPLE).unwrap();
        assert_eq!(text::parse(SAMPLE).unwrap(), lexed.parse().unwrap());
    }

    #[test]
    fn spans_leave_out_spaces_and_comments() {
        let main = &text::parse(SAMPLE).unwrap()[1];
        assert_eq!(&SAMPLE[main.name.span.clone()], "main");
        assert_eq!(
            &SAMPLE[main.body[0].span.clone()],
            "let iffy = -collatz(27);"
        );
    }

    #[test]
    fn an_else_belongs_to_the_nearest_if() {
        let main = &text::parse(SAMPLE).unwrap()[1];
        let Action::If {
            then,
            otherwise: None,
            ..
        } = &main.body[1].action
        else {
            panic!("{:?}", main.body[1]);
        };
        assert!(matches!(
            then.action,
            Action::If {
                otherwise: Some(_),
                ..
            }
        ));
    }

    #[test]
    fn operators_follow_their_precedence() {
        let binary = |operator, a, b| Expr::Binary(operator, Box::new(a), Box::new(b));
        let [one, two, three, four] = [1, 2, 3, 4].map(Expr::Number);
        let product = binary(Operator::Multiply, Expr::Negate(Box::new(two)), three);
        let want = binary(
            Operator::Subtract,
            binary(Operator::Subtract, one, product),
            four,
        );
        let program = text::parse("fn f() { return 1 - -2 * 3 - 4; }").unwrap();
        assert_eq!(program[0].body[0].action, Action::Return(want));
    }

    #[test]
    fn errors_give_the_place() {
        for (source, place) in [
            ("fn f() {\n  let while = 1;\n}", "2:7"),
            ("fn f() { 1 < 2 < 3; }", "1:16"),
            ("fn f() { return 1 }", "1:19"),
        ] {
            let error = text::parse(source).unwrap_err().to_string();
            assert!(error.contains(place), "{error}");
            let error = Lexed::new(source).unwrap().parse().unwrap_err().to_string();
            assert!(error.contains(place), "{error}");
        }
    }
}
