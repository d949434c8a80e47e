//! What the targets for the two grammar readers share.

use dcg::Limits;
use dcg::load::{Error, Grammar, InputKind};
use dcg_cli::export;
use dcg_compiler::transform::{self, Stage};
use dcg_compiler::{Compilation, Grammars};

const LIMITS: Limits = Limits::new().steps(100_000).memory(1 << 24);

/// The passes that loading leaves out must get through any grammar that compiles.
pub fn transform(compilation: Compilation) {
    let Some(Grammars { runnable, .. }) = compilation.grammars else {
        return;
    };
    match dcg_plan::plan(&runnable, None, dcg_plan::Sizes::GENERATED) {
        Ok(plan) => drop(plan.choices()),
        Err(_) => drop(dcg_plan::choices_among_rules(&runnable)),
    }
    assert!(!transform::show(&runnable, Stage::Final).is_empty());
    assert!(
        export::export(&runnable).map_or_else(|errors| !errors.is_empty(), |text| !text.is_empty())
    );
}

/// A refusal must say why. A grammar must answer queries on the inputs that its text names in
/// `input:` comments, and parse the sentences that it generates.
pub fn exercise(loaded: Result<Grammar, Error>, text: &str) {
    let grammar = match loaded {
        Ok(grammar) => grammar,
        Err(error) => return assert!(!error.messages().is_empty()),
    };
    let entry = grammar.start();
    let query = |input| {
        let query = match grammar.input() {
            InputKind::Bytes => entry.bytes(str::as_bytes(input)),
            _ => entry.text(input),
        };
        query.map(|query| query.limits(LIMITS))
    };
    let inputs = text
        .lines()
        .filter_map(|line| Some(line.split_once("input:")?.1));
    for input in inputs.chain([""]).take(3) {
        let (Ok(all), Ok(count), Ok(unique)) = (query(input), query(input), query(input)) else {
            return;
        };
        let parses: Result<Vec<_>, _> = all.all().take(20).collect();
        if let (Ok(parses), Ok(count)) = (&parses, count.count()) {
            assert_eq!(parses.len() as u128, count.min(20));
        }
        match unique.unique() {
            Ok(parse) => assert!(!format!("{parse}{}", parse.tree()).is_empty()),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    let sentences = entry.generate(3).limits(LIMITS).all().take(5).flatten();
    for sentence in sentences.map(|sentence| sentence.to_string()) {
        // On text, terminals can run together; and a word can hold a space.
        if grammar.input() == InputKind::Words && !text.contains(['\'', '"', '`']) {
            let matches = entry.text(&sentence).unwrap().limits(LIMITS).matches();
            assert!(!matches!(matches, Ok(false)), "{sentence:?} does not parse");
        }
    }
}
