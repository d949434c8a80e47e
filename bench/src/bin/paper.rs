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
    for pairs in [1, 5, 25] {
        let adverbs = " here today".repeat(pairs);
        let text = format!("people{adverbs} sleep{adverbs}");
        check_same(&[
            &parse(by_default::english::s(&text))?,
            &parse(by_paper::english::s(&text))?,
        ])?;
        let title = format!("A sentence of {} words", 2 + 4 * pairs);
        compare_on_all(&CONTENDERS, &title, &vec![text; 2000 / (pairs * pairs)]);
    }
    Ok(())
}
