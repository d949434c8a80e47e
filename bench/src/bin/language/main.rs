//! The language of `examples/language` beside its LALRPOP twin, on generated programs.

mod program;
#[path = "../../../../examples/language/text.rs"]
mod text;
#[path = "../../../../examples/language/tokens.rs"]
mod tokens;
#[path = "../../../../examples/language/tree.rs"]
mod tree;

use std::sync::LazyLock;

use dcg_bench::{Contender, Outcome, check_same, compare, consume, ratio};

use program::{Elses, program};
use tokens::Lexed;

lalrpop_util::lalrpop_mod!(twin, "/bin/language/twin.rs");

const BYTES: usize = 5_000_000;
const KINDS: [(&str, Elses); 2] = [
    ("Every branch in braces", Elses::Braced),
    ("With dangling elses", Elses::Dangling),
];

static LALRPOP: LazyLock<twin::ProgramParser> = LazyLock::new(twin::ProgramParser::new);

const CONTENDERS: [Contender; 3] = [
    ("LALRPOP", |source| consume(LALRPOP.parse(source))),
    ("dcg on str", |source| consume(text::parse(source))),
    ("dcg on logos tokens", |source| {
        consume(Lexed::new(source).as_ref().map(Lexed::parse))
    }),
];

fn input((title, elses): (&str, Elses)) -> Outcome<(String, String)> {
    let source = program(BYTES, elses);
    check_same(&[
        &LALRPOP.parse(&source).map_err(|error| error.to_string())?,
        &text::parse(&source)?,
        &Lexed::new(&source)?.parse()?,
    ])?;
    Ok((title.to_owned(), source))
}

fn main() -> Outcome {
    compare(&CONTENDERS, || KINDS.into_iter().map(input).collect())?;
    println!("\n| Program | Parser | Time for ten times the input |\n|---|---|---:|");
    for (title, elses) in KINDS {
        let (small, large) = (program(BYTES / 10, elses), program(BYTES, elses));
        for (name, parse) in CONTENDERS {
            let growth = ratio(|| parse(&large), || parse(&small));
            println!("| {title} | {name} | {growth:.1} |");
        }
    }
    Ok(())
}
