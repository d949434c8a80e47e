//! TOML beside the `toml` crate, on the files named or on generated manifests.
//!
//! The `toml` crate also unescapes strings, builds tables and looks for repeated keys.

mod grammar;

use dcg_bench::{Contender, Outcome, compare_on_all, consume, files_or};
use dcg_reference::Dice;
use grammar::config;

const CONTENDERS: [Contender; 3] = [
    ("toml", |text| consume(text.parse::<toml::Table>())),
    ("dcg, to a term", |text| {
        consume(config::document(text).unique())
    }),
    ("dcg, to a typed list of lines", |text| {
        consume(config::parse::document(text))
    }),
];

fn value(depth: usize, dice: &mut Dice) -> String {
    let number = dice.below(1000);
    match dice.below(if depth == 0 { 7 } else { 10 }) {
        0 | 1 => format!("\"{}.{number}.0\"", dice.below(10)),
        2 => format!("\"A sentence of some length, with a \\\"quote\\\" and the number {number}\""),
        3 => dice
            .pick(&["true", "false", "2024-02-29T12:00:00Z"])
            .to_owned(),
        4 => number.to_string(),
        5 => format!("{number}.25e-3"),
        6 => format!("'path/to/file-{number}'"),
        7 => format!(
            "{{ version = {}, extra.list = {} }}",
            value(0, dice),
            value(0, dice)
        ),
        _ => {
            let lines = (0..dice.below(6)).map(|_| format!("    {},\n", value(depth - 1, dice)));
            format!("[\n{}]", lines.collect::<String>())
        }
    }
}

fn manifests() -> Vec<String> {
    let dice = &mut Dice::new(1);
    let mut manifest = |tables: usize| {
        let mut text = "# A generated manifest.\n".to_owned();
        for table in 0..tables {
            text += &match dice.one_in(4) {
                true => "\n[[target]]\n".to_owned(),
                false => format!("\n[section.\"part {table}\"] # Its settings.\n"),
            };
            for key in 0..=dice.below(8) {
                text += &format!("setting-{key} = {}\n", value(2, dice));
            }
        }
        text
    };
    (1..=100).map(&mut manifest).collect()
}

fn main() -> Outcome {
    let peer_accepts = |text: &str| text.parse::<toml::Table>().is_ok();
    let (title, texts) = files_or(manifests, peer_accepts, |text| {
        config::parse::document(text).map(drop)
    })?;
    compare_on_all(&CONTENDERS, title, &texts);
    Ok(())
}
