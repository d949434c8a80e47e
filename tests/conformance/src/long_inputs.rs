//! Inputs too long for the reference: many sentences of a random grammar in a row.
//!
//! They cross the thresholds at their usual values, and give loops many turns. The parses to
//! compare with are those of `all()` on `Memo`.

use dcg_reference::{Binding, Case, Dice, Features, Lexis, OwnedTerm};

use crate::cases::{Subject, Trial, load};
use crate::complaint::Checked;
use crate::entry::Entry;
use crate::questions::Questions;

/// Ways to list the sentences, each with how many: to the right, to the left, and ambiguously.
const LISTS: [(&str, usize); 3] = [
    ("top(Xs, Last) --> many(item, Xs), last(Last).", 50),
    (
        "top(Xs, Last) --> list(Xs), last(Last). list(X) --> item(X). list(Xs-X) --> list(Xs), item(X).",
        50,
    ),
    (
        "top(Xs, Last) --> list(Xs), last(Last). list(X-Y) --> list(X), list(Y). list(X) --> item(X).",
        14,
    ),
];

/// A terminal that no random grammar has, and the text that puts it after a sentence.
pub fn stop(lexis: &Lexis) -> (&'static str, &'static str) {
    match lexis {
        Lexis::Words => ("q", " q "),
        Lexis::Tokens => ("q", "q"),
        Lexis::Text(_) => ("#", "#"),
    }
}

/// Checks the random grammar that a seed gives.
pub fn check_long_inputs(seed: u64, asked: &[Questions]) -> Checked {
    let mut dice = Dice::new(seed);
    let case = Case::random(&mut dice, Features::ALL);
    let (name, arity) = &case.grammar.entry;
    let arguments: Vec<_> = (0..*arity).map(OwnedTerm::Variable).collect();
    let call = format!("{:#}", OwnedTerm::apply(name, arguments));
    let (stop, end) = stop(&case.grammar.lexis);
    let stop = match case.grammar.lexis {
        Lexis::Text(_) => format!("{stop:?}"),
        _ => format!("[{stop}]"),
    };
    let (list, length) = dice.pick(&LISTS);
    let text = (case.grammar.macro_text("g"))
        .replace(&format!("pub {name}/{arity};"), "pub top/2;")
        + &format!("item({call}) --> {call}, {stop}.\nlast({call}) --> {call}.\n{list}\n");
    let grammar = load(&text)?;
    let subject = Subject::new(&case.grammar, Entry::Loaded(&grammar));

    let with_parses = |wanted: fn(usize) -> bool| -> Vec<_> {
        let whole = case
            .examples
            .iter()
            .filter(|it| it.binding.is_none() && !it.is_prefix);
        whole
            .filter(|example| wanted(example.answers.len()))
            .collect()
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
        let mut sentences: Vec<_> = (0..length).map(|_| dice.pick(&plain)).collect();
        for _ in 0..2 {
            sentences[length - 1 - dice.below(length / 2)] = dice.pick(&odd);
        }
        let last = sentences[length - 1]
            .answers
            .last()
            .filter(|_| dice.one_in(3));
        let binding = last.map(|answer| Binding {
            index: 1,
            value: OwnedTerm::apply(name, answer.arguments.clone()),
        });
        let inputs: Vec<&str> = sentences
            .iter()
            .map(|example| example.input.as_str())
            .collect();
        let trial = Trial {
            input: &inputs.join(end),
            binding: binding.as_ref(),
            is_prefix: dice.one_in(4),
            answers: None,
        };
        if let Some((_, complaint)) = subject.check(trial, &mut asked.to_vec(), &mut dice).pop() {
            return Err(complaint.after(&text));
        }
    }
    Ok(())
}
