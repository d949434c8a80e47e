//! Prints the parses of a sentence, found by backtracking over the paper's DCG″.
//!
//! ```text
//! cargo run --example paper -- "people sleep here today"
//! dcg transform examples/paper/parser.rs --stage plan
//! ```

mod parser;

use dcg::{Engine, Error};

fn parses(sentence: &str) -> Result<Vec<String>, Error> {
    let query = parser::english::s(sentence).engine(Engine::Backtrack);
    query.all().map(|parse| Ok(parse?.to_string())).collect()
}

fn main() -> Result<(), Error> {
    let sentence = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    let parses = parses(&sentence)?;
    println!("parses: {}", parses.len());
    parses.iter().for_each(|parse| println!("{parse}"));
    Ok(())
}

#[cfg(test)]
#[path = "../english/parser.rs"]
mod by_default;

#[test]
fn the_parses_are_those_of_the_default_plan() -> Result<(), Error> {
    for (sentence, count) in [
        ("sleep", 1),
        ("here sleep today", 1),
        ("people today here sleep here", 1),
        ("people", 0),
        ("", 0),
    ] {
        let want = by_default::english::s(sentence).all();
        let want: Vec<_> = want.map(|parse| parse.unwrap().to_string()).collect();
        assert_eq!(want.len(), count);
        assert_eq!(parses(sentence)?, want);
    }
    Ok(())
}
