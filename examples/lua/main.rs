//! Parses a Lua 5.4 program to a typed tree, and prints the tree.
//!
//! ```text
//! cargo run --example lua -- examples/lua/sample.lua
//! ```

mod parser;
mod tree;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use parser::lua;

fn show(path: &str) -> Result<(), Box<dyn Error>> {
    let source = std::fs::read_to_string(path)?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{:#?}", lua::parse::chunk(&source)?)?;
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: lua FILE");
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
    use super::lua;
    use super::tree::Expr;

    const SAMPLE: &str = include_str!("sample.lua");

    fn value(source: &str) -> Expr<'_> {
        lua::parse::chunk(source)
            .unwrap()
            .results
            .unwrap()
            .remove(0)
    }

    #[test]
    fn spans_leave_out_comments() {
        let statements = lua::parse::chunk(SAMPLE).unwrap().statements;
        assert_eq!(statements.len(), 8);
        assert_eq!(
            &SAMPLE[statements[0].span.clone()],
            "local Queue <const> = {}"
        );
    }

    #[test]
    fn a_bracket_continues_a_call() {
        let count = |source| lua::parse::chunk(source).unwrap().statements.len();
        assert_eq!(count("a = f(x):m()\n(g)()"), 1);
        assert_eq!(count("a = f(x):m();(g)()"), 3);
    }

    #[test]
    fn long_brackets_end_at_their_own_level() {
        assert_eq!(value("return [=[ a ]] -- b ]=]"), Expr::Long(" a ]] -- b "));
        assert_eq!(value("return --[[c]] 2"), Expr::Number("2"));
        assert_eq!(value("return --[c]] 2\n3"), Expr::Number("3"));
    }

    #[test]
    fn a_power_binds_tighter_than_a_sign() {
        let [x, two] = [Expr::Name("x"), Expr::Number("2")].map(Box::new);
        assert_eq!(
            value("return -x^2"),
            Expr::Unary("-", Box::new(Expr::Binary("^", x, two)))
        );
    }

    #[test]
    fn an_error_has_its_place() {
        let error = lua::parse::chunk("local t = {\n  1, 2 3 }").unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(2), Some(8)));
    }
}
