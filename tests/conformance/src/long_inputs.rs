//! Inputs too long for the reference: many sentences of a random grammar in a row.
//!
//! Only these reach the handing over of doubts, the thinning of forests and the abridging of input
//! for errors. They are compared with `all()` on `Memo`, which has none of the three.

use crate::check::{Verdict, assert_all, same};
use dcg::load::Loader;
use dcg::{Engine, Error, ErrorKind, Limits, Parse, Query};
use dcg_reference::{Case, Dice, Features, Lexis, seeds};

/// Ways to list the sentences: to the right, to the left, and ambiguously.
const LISTS: [&str; 3] = [
    "top(Xs) --> many(item, Xs).",
    "top(X) --> item(X). top(Xs-X) --> top(Xs), item(X).",
    "top(X-Y) --> top(X), top(Y). top(X) --> item(X).",
];
const MOST_COUNTED: usize = 50;

/// Of an error, only the place: whether it is called a clash depends on how much work that takes.
fn shown(result: Result<Parse<'_>, Error>) -> Result<(String, String), Option<usize>> {
    let shown = result.map(|parse| (parse.to_string(), parse.tree().to_string()));
    shown.map_err(|error| error.offset())
}

fn compare(query: &Query<'_>) -> Verdict {
    let on = |engine| {
        query
            .clone()
            .limits(Limits::new().steps(5_000_000))
            .engine(engine)
    };
    let all: Vec<_> = on(Engine::Memo)
        .limits(Limits::new().steps(300_000))
        .all()
        .take(MOST_COUNTED)
        .collect();
    let is_limit = |error: &Error| error.kind() == ErrorKind::Limit;
    if all.iter().any(|parse| parse.as_ref().is_err_and(is_limit)) {
        return Ok(());
    }
    let (found, is_clean) = (all.len(), all.iter().all(Result::is_ok));
    let first = shown(
        all.into_iter()
            .next()
            .unwrap_or_else(|| on(Engine::Memo).first()),
    );
    for engine in [Engine::Auto, Engine::Memo] {
        same("first", shown(on(engine).first()), first.clone())?;
        if is_clean && found < MOST_COUNTED {
            same("count", on(engine).count(), Ok(found as u128))?;
            same("matches", on(engine).matches(), Ok(found > 0))?;
            same("unique", on(engine).unique().is_ok(), found == 1)?;
        }
    }
    if let Ok(count) = on(Engine::Memo).count() {
        same("count", on(Engine::Auto).count(), Ok(count))?;
    }
    if let (Err(error), Ok(recovery)) = (on(Engine::Auto).first(), on(Engine::Auto).recover()) {
        same("recover", recovery.errors().first(), Some(&error))?;
    }
    Ok(())
}

fn check(seed: u64) -> Verdict {
    let mut dice = Dice::new(seed);
    let case = Case::random(&mut dice, Features::ALL);
    let (entry, arity) = &case.grammar.entry;
    let arguments: String = (0..*arity).map(|index| format!("A{index},")).collect();
    let call = format!("{entry}({arguments})")
        .replace(",)", ")")
        .replace("()", "");
    let (stop, end) = match case.grammar.lexis {
        Lexis::Words => ("[stop]", " stop "),
        Lexis::Text { .. } => ("\"#\"", "#"),
    };
    let list = dice.below(LISTS.len());
    let text = case
        .grammar
        .macro_text("g")
        .replace(&format!("pub {entry}/{arity};"), "pub top/1;")
        + &format!("item(i({arguments}0)) --> {call}, {stop}.\n{}", LISTS[list]);
    let grammar = Loader::new()
        .allow_bounded_cycles()
        .macro_text(&text)
        .map_err(|error| format!("{text}\n{error}"))?;
    // A forced engine makes the plan, which `Auto` would put off.
    _ = grammar
        .start()
        .text("")
        .unwrap()
        .engine(Engine::Backtrack)
        .matches();

    let with_parses = |wanted: fn(usize) -> bool| -> Vec<&str> {
        let examples = case
            .examples
            .iter()
            .filter(|example| example.binding.is_none() && wanted(example.answers.len()));
        examples.map(|example| example.input.as_str()).collect()
    };
    let plain = with_parses(|count| count == 1);
    for odd in [
        plain.clone(),
        with_parses(|count| count > 1),
        with_parses(|count| count == 0),
    ] {
        if plain.is_empty() || odd.is_empty() {
            continue;
        }
        let mut sentences: Vec<&str> = (0..if list == 2 { 14 } else { 50 })
            .map(|_| plain[dice.below(plain.len())])
            .collect();
        for _ in 0..2 {
            let place = sentences.len() - 1 - dice.below(sentences.len() / 2);
            sentences[place] = odd[dice.below(odd.len())];
        }
        let input = sentences.join(end) + end;
        compare(&grammar.start().text(&input).unwrap())
            .map_err(|wrong| format!("{text}\non {input:?}: {wrong}"))?;
    }
    Ok(())
}

#[test]
fn every_shortcut_agrees_with_the_whole_forest() {
    assert_all(seeds(40).map(|seed| (format!("seed {seed}"), check(seed))));
}
