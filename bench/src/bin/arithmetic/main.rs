//! Arithmetic to a tree: one long expression, and one short line.

mod with_dcg;
mod with_peg;
mod with_winnow;

use std::sync::LazyLock;

use dcg_bench::{Contender, Outcome, check_same, compare, consume};
use dcg_reference::Dice;

lalrpop_util::lalrpop_mod!(with_lalrpop, "/bin/arithmetic/with_lalrpop.rs");

#[derive(Debug, PartialEq, dcg::FromTerm)]
pub enum Expr {
    Number(i64),
    Add(Box<Expr>, Box<Expr>),
    Subtract(Box<Expr>, Box<Expr>),
    Multiply(Box<Expr>, Box<Expr>),
}

static LALRPOP: LazyLock<with_lalrpop::ExprParser> = LazyLock::new(with_lalrpop::ExprParser::new);

const CONTENDERS: [Contender; 6] = [
    ("rust-peg", |text| consume(with_peg::arithmetic::expr(text))),
    ("dcg, to a term", |text| {
        consume(with_dcg::layers::expr(text).unique())
    }),
    ("dcg with precedence attributes, to a term", |text| {
        consume(with_dcg::attributes::expr(text).unique())
    }),
    ("dcg, to an enum", |text| consume(with_dcg::parse(text))),
    ("winnow", |text| consume(with_winnow::parse(text))),
    ("LALRPOP", |text| consume(LALRPOP.parse(text))),
];

/// An expression of `4^depth` numbers.
fn expression(depth: u32, dice: &mut Dice) -> String {
    if depth == 0 {
        return dice.below(10_000).to_string();
    }
    let mut text = format!("({}", expression(depth - 1, dice));
    for _ in 0..3 {
        text += dice.pick(&["+", "-", "*"]);
        text += &expression(depth - 1, dice);
    }
    text + ")"
}

fn input((title, depth): (&str, u32)) -> Outcome<(String, String)> {
    let text = expression(depth, &mut Dice::new(1));
    check_same(&[
        &with_dcg::parse(&text)?,
        &with_dcg::attributes::expr(text.as_str())
            .unique()?
            .get::<Expr>(0)?,
        &with_peg::arithmetic::expr(&text)?,
        &with_winnow::parse(&text).ok_or("winnow gives no tree")?,
        &LALRPOP.parse(&text).map_err(|error| error.to_string())?,
    ])?;
    Ok((title.to_owned(), text))
}

fn main() -> Outcome {
    let sizes = [("A long expression", 9), ("One short line", 1)];
    compare(&CONTENDERS, || sizes.into_iter().map(input).collect())
}
