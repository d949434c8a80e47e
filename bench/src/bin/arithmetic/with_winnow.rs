use winnow::Result;
use winnow::ascii::digit1;
use winnow::combinator::{alt, delimited, opt};
use winnow::prelude::*;
use winnow::token::one_of;

use crate::Expr;

fn expr(input: &mut &str) -> Result<Expr> {
    let mut left = term(input)?;
    while let Some(operator) = opt(one_of(['+', '-'])).parse_next(input)? {
        let node = if operator == '+' {
            Expr::Add
        } else {
            Expr::Subtract
        };
        left = node(Box::new(left), Box::new(term(input)?));
    }
    Ok(left)
}

fn term(input: &mut &str) -> Result<Expr> {
    let mut left = factor(input)?;
    while opt('*').parse_next(input)?.is_some() {
        left = Expr::Multiply(Box::new(left), Box::new(factor(input)?));
    }
    Ok(left)
}

fn factor(input: &mut &str) -> Result<Expr> {
    alt((
        digit1.parse_to().map(Expr::Number),
        delimited('(', expr, ')'),
    ))
    .parse_next(input)
}

pub fn parse(text: &str) -> Option<Expr> {
    expr.parse(text).ok()
}
