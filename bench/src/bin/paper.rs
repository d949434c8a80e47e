//! The paper's grammar, by the default plan and by the paper's own program, both on `Backtrack`.

#[path = "../../../examples/english/parser.rs"]
mod by_default;
#[path = "../../../examples/paper/parser.rs"]
mod by_paper;

use dcg::{Engine, Error, Parse, Query};
use dcg_bench::{Contender, Outcome, check_same, compare_on_all, consume};

const CONTENDERS: [Contender; 2] = [
    ("the default plan", |text| {
        consume(parse(by_default::english::s(text)))
    }),
    ("`#![transform(paper)]`", |text| {
        consume(parse(by_paper::english::s(text)))
    }),
];

fn parse(query: Query<'_>) -> Result<Parse<'_>, Error> {
    query.engine(Engine::Backtrack).unique()
}

fn main() -> Outcome {
    // The paper's program takes exponential time to find that there is no second parse.
    for text in [
        "people sleep",
        "people sleep here today",
        "people here today sleep here today",
    ] {
        check_same(&[
            &parse(by_default::english::s(text))?,
            &parse(by_paper::english::s(text))?,
        ])?;

        compare_on_all(&CONTENDERS, text, &vec![text.to_owned(); 1000]);
    }
    Ok(())
}
