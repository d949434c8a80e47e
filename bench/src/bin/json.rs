//! JSON files, given by path, to trees.

use dcg_bench::{Contender, Outcome, check_same, compare, consume};

const CONTENDERS: [Contender; 7] = [
    ("rust-peg", |text| consume(json_peg::parse(text))),
    ("dcg, to a term", |text| {
        consume(json_dcg::json::value(text).unique())
    }),
    ("dcg, to an enum", |text| consume(json_dcg::parse(text))),
    ("serde_json", |text| {
        consume(serde_json::from_str::<serde_json::Value>(text))
    }),
    ("winnow", |text| consume(json_winnow::parse(text))),
    ("LALRPOP", |text| consume(json_lalrpop::parse(text))),
    ("pest", |text| consume(json_pest::parse(text))),
];

fn read(path: String) -> Outcome<(String, String)> {
    let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    serde_json::from_str::<serde_json::Value>(&text).map_err(|error| format!("{path}: {error}"))?;
    check_same(&[
        &Some(json_dcg::parse(&text).ok_or("dcg gives no value")?),
        &json_peg::parse(&text),
        &json_winnow::parse(&text),
        &json_lalrpop::parse(&text),
        &json_pest::parse(&text),
    ])?;
    Ok((path, text))
}

fn main() -> Outcome {
    compare(&CONTENDERS, || match std::env::args().len() {
        1 => Err("usage: json FILE...".into()),
        _ => std::env::args().skip(1).map(read).collect(),
    })
}
