//! On random grammars with random damage: the pieces of a tree are its input, the repairs give a
//! sentence, each start of a sentence is incomplete, and jumping over turns changes no error.
//!
//! The sentences come from the brute-force reference. `DCG_SEED` and `DCG_GRAMMARS` pick other grammars.

use dcg::load::{Entry, Loader};
use dcg::{Engine, ErrorKind, Limits, Query, Recovery, Tree};
use dcg_reference::{Case, Dice, Features, Lexis};
use dcg_runtime::thresholds::{Threshold, lower};

/// Limits under which a short input takes the route of a long one.
pub fn lowered() -> Limits {
    lower(Limits::new(), Threshold::ALL)
}

/// The trivia and the leaves, whose ranges must follow one another.
#[track_caller]
pub fn input_of(tree: &Tree) -> String {
    let mut parts = Vec::new();
    for node in tree.root().descendants() {
        parts.extend(node.trivia().map(|piece| (piece.range(), piece.text())));
        parts.extend(
            node.text()
                .map(|text| (node.range(), if node.is_missing() { "" } else { text })),
        );
    }
    parts.extend(tree.trailing().map(|piece| (piece.range(), piece.text())));
    parts
        .into_iter()
        .fold(String::new(), |input, (range, text)| {
            assert_eq!(
                range,
                input.len()..input.len() + text.len(),
                "{text:?} in {tree}"
            );
            input + text
        })
}

pub fn mended(text: &str, recovery: &Recovery<'_>) -> String {
    let mut text = text.to_owned();
    for repair in recovery.repairs().iter().rev() {
        text.replace_range(repair.range(), repair.text());
    }
    text
}

fn query<'g>(entry: Entry<'g>, text: &'g str) -> Query<'g> {
    let query = entry.text(text).or_else(|_| entry.bytes(text.as_bytes()));
    query.unwrap().limits(lowered())
}

/// Runs `check` on each grammar with its sentences. `outer` gives rules around the entry `start`.
fn for_each_case(outer: &str, mut check: impl FnMut(&Case, Entry<'_>, &[&str], &mut Dice)) {
    for seed in dcg_reference::seeds(40) {
        let mut dice = Dice::new(seed);
        let case = Case::random(
            &mut dice,
            Features {
                bindings: false,
                bound_terms: false,
                prefixes: false,
                tokens: false,
                ..Features::ALL
            },
        );
        let mut text = case.grammar.macro_text("random");
        let (name, arity) = &case.grammar.entry;
        let mut loader = Loader::new();
        if !outer.is_empty() {
            let arguments = vec!["_"; *arity].join(", ");
            let call = format!("{name}({arguments})").replace("()", "");
            text += &outer.replace("start", &call);
            loader = loader.entry("outer", 0);
        }
        println!("seed {seed}:\n{text}");
        let examples = case
            .examples
            .iter()
            .filter(|example| !example.answers.is_empty());
        let sentences: Vec<&str> = examples.map(|example| &*example.input).collect();
        check(
            &case,
            loader.macro_text(&text).unwrap().start(),
            &sentences,
            &mut dice,
        );
    }
}

/// The text with a few characters deleted, repeated or inserted.
fn damaged(text: &str, dice: &mut Dice) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..=dice.below(3) {
        let at = dice.below(characters.len() + 1);
        match dice.below(3) {
            0 if at < characters.len() => drop(characters.remove(at)),
            1 if at < characters.len() => characters.insert(dice.below(at + 1), characters[at]),
            _ => characters.insert(at, dice.pick(&['?', ' ', 'a', '1'])),
        }
    }
    characters.into_iter().collect()
}

#[test]
fn a_tree_holds_its_input_and_the_repairs_give_a_sentence() {
    let (mut broken, mut repaired) = (0, 0);
    for_each_case("", |case, entry, sentences, dice| {
        for &sentence in sentences {
            for text in [sentence.to_owned(), damaged(sentence, dice)] {
                println!("{text:?}");
                let query = query(entry, &text);
                let recovery = query.clone().recover().unwrap();
                let has_no_parse = query.first().is_err_and(|error| error.is_no_parse());
                broken += usize::from(has_no_parse);
                repaired += usize::from(!recovery.repairs().is_empty());
                if let Some(parse) = recovery.parse() {
                    assert_eq!(input_of(&parse.tree()), text);
                    assert_eq!(recovery.repairs().is_empty(), !has_no_parse);
                }
                if !recovery.repairs().is_empty() {
                    let mended = mended(&text, &recovery);
                    let parses = case.grammar.parses(&mended, None);
                    let is_sentence = parses.is_none_or(|parses| !parses.is_empty());
                    assert!(is_sentence, "{mended:?}");
                }
            }
        }
    });
    println!("repaired {repaired} of {broken}");
    assert!(
        broken > 0 && 100 * repaired >= 95 * broken,
        "{repaired} of {broken}"
    );
}

#[test]
fn each_start_of_a_sentence_that_has_no_parse_is_incomplete() {
    let mut starts = 0;
    for_each_case("", |_, entry, sentences, _| {
        for sentence in sentences {
            for (end, _) in sentence.char_indices() {
                let query = query(entry, &sentence[..end]);
                if let Some(error) = query.first().err().filter(dcg::Error::is_no_parse) {
                    assert!(error.is_incomplete(), "{sentence:?} up to {end}: {error}");
                    starts += 1;
                }
            }
        }
    });
    assert!(starts > 0);
}

#[test]
fn jumping_over_turns_changes_no_error_and_no_continuation() {
    let mut compared = 0;
    for outer in [
        r#"outer --> many((start, ";"))."#,
        r#"outer --> [] | outer, start, ";" | outer, ";", ";"."#,
    ] {
        for_each_case(outer, |case, entry, sentences, dice| {
            let end = if matches!(case.grammar.lexis, Lexis::Words) {
                " ; "
            } else {
                ";"
            };
            let mut turns = |count| -> String {
                (0..count)
                    .map(|_| dice.pick(sentences).to_owned() + end)
                    .collect()
            };
            let (start, rest) = (turns(6), turns(2));
            for text in [
                start.clone() + &damaged(&rest, dice),
                damaged(&(start + &rest), dice),
            ] {
                // Some of these grammars are very ambiguous on an input of this length.
                let answers = |engine, limits: Limits| {
                    let query = query(entry, &text)
                        .engine(engine)
                        .limits(limits.steps(50_000));
                    let (error, next) = (query.clone().first().err(), query.continuations());
                    let mut errors = error.iter().chain(next.as_ref().err());
                    let is_within = errors.all(|error| error.kind() != ErrorKind::Limit);
                    is_within.then(|| (error.filter(dcg::Error::is_no_parse), next.ok()))
                };
                if let Some(whole) = answers(Engine::Memo, Limits::new())
                    && let Some(jumped) = answers(Engine::Auto, lowered())
                {
                    assert_eq!(jumped, whole, "{text:?}");
                    compared += 1;
                }
            }
        });
    }
    assert!(compared >= dcg_reference::seeds(40).count());
}
