//! Each built-in over the modes and arguments in `grid.txt`, against SWI-Prolog.
//!
//! A call must have SWI-Prolog's answers or a message: a fault, or a refusal to compile. The
//! arguments with variables are written into the grammar. The ground ones are picked by the first
//! characters of the input, so that one grammar serves all the calls of one mode.
//!
//! `DCG_GRID='succ|plus'` keeps just the lines that hold one of those words.

use super::{answers, answers_of_swi, compile};
use dcg_grammar::InputKind;
use std::collections::HashMap;

const GRID: &str = include_str!("grid.txt");
/// One call in this many is also tried with its ground arguments written out, since the compiler
/// decides some tests on constants itself.
const WRITTEN_OUT: usize = 29;

/// A grammar, and the calls that it serves.
struct Trial {
    line: &'static str,
    grammar: String,
    /// The input of each call, and the call as a message shows it.
    calls: Vec<(String, String)>,
}

/// A line of the grid: its body with `A0`, `A1`, … for the arguments, and the values of each.
struct Line {
    text: &'static str,
    body: String,
    arguments: Vec<Vec<&'static str>>,
    inputs: Vec<String>,
}

fn lines() -> Vec<Line> {
    let (mut kinds, mut lines) = (HashMap::<&str, Vec<&str>>::new(), Vec::new());
    for text in GRID.lines() {
        if text.is_empty() || text.starts_with('%') {
            continue;
        }
        if let Some((kind, values)) = text.split_once(" = ").filter(|_| !text.starts_with('{')) {
            let values = values.split(' ').flat_map(|value| {
                (value.strip_prefix('@')).map_or(vec![value], |other| kinds[other].clone())
            });
            kinds.insert(kind, values.collect());
            continue;
        }
        let (call, inputs) = text.split_once(" on ").unwrap_or((text, "\"\""));
        let mut pieces = call.split('@');
        let (mut body, mut arguments) = (pieces.next().unwrap().to_owned(), Vec::new());
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_');
            match &piece[..piece.len() - rest.len()] {
                "" => body += &format!("@{rest}"),
                kind => {
                    body += &format!("A{}{rest}", arguments.len());
                    arguments.push(kinds[kind].clone());
                }
            }
        }
        let inputs = inputs.split(' ').map(|input| {
            [("~", " "), ("\\n", "\n"), ("\\r", "\r"), ("\\t", "\t")]
                .iter()
                .fold(input.replace('"', ""), |text, (from, to)| {
                    text.replace(from, to)
                })
        });
        lines.push(Line {
            text,
            body,
            arguments,
            inputs: inputs.collect(),
        });
    }
    lines
}

/// Each way to take one from each.
fn product<T: Copy>(choices: &[Vec<T>]) -> Vec<Vec<T>> {
    choices.iter().fold(vec![Vec::new()], |rows, choice| {
        let longer = |row: &Vec<T>| -> Vec<Vec<T>> {
            choice
                .iter()
                .map(|&last| [&row[..], &[last]].concat())
                .collect()
        };
        rows.iter().flat_map(longer).collect()
    })
}

fn has_variable(value: &str) -> bool {
    !value.contains('\'')
        && value
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| word == "_")
}

impl Line {
    /// Each argument is written out, or picked by the input where it is `None`.
    fn grammar(&self, written: &[Option<&str>]) -> String {
        let (mut shown, mut start, mut facts) = (Vec::new(), String::new(), String::new());
        for (index, value) in written.iter().enumerate() {
            shown.push(format!("A{index}"));
            start += &match value {
                Some(value) => format!("{{ A{index} = ({value}) }}, "),
                None => format!("[K{index}], {{ value{index}(K{index}, A{index}) }}, "),
            };
            for (key, value) in (b'0'..).zip(&self.arguments[index]) {
                if written[index].is_none() && !has_variable(value) {
                    facts += &format!("value{index}({key}, ({value})).\n");
                }
            }
        }
        // The answer shows what a `_` in the call is bound to.
        let mut body = self.body.clone();
        for (before, after) in [(" ", " "), (" ", ","), (" ", ")"), ("(", ","), ("(", ")")] {
            while body.contains(&format!("{before}_{after}")) {
                let name = format!("B{}", shown.len());
                body = body.replacen(
                    &format!("{before}_{after}"),
                    &format!("{before}{name}{after}"),
                    1,
                );
                shown.push(name);
            }
        }
        if !body.starts_with('{') {
            body += ", remainder(Rest)";
            shown.push("Rest".to_owned());
        }
        format!(
            ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).\n\
             t([{}]) --> {start}{body}.\nt0 --> \"a\".\n{facts}",
            shown.join(", ")
        )
    }

    fn trials(&self, trials: &mut Vec<Trial>) {
        let mut modes: HashMap<Vec<Option<&str>>, usize> = HashMap::new();
        let keyed: Vec<Vec<(u8, &str)>> = (self.arguments.iter())
            .map(|values| (b'0'..).zip(values.iter().copied()).collect())
            .collect();
        for (number, row) in product(&keyed).into_iter().enumerate() {
            let values: Vec<&str> = row.iter().map(|&(_, value)| value).collect();
            let by_mode = values
                .iter()
                .map(|&value| has_variable(value).then_some(value));
            let mut forms = vec![by_mode.collect::<Vec<_>>()];
            if number % WRITTEN_OUT == WRITTEN_OUT / 2 && forms[0].contains(&None) {
                forms.push(values.iter().copied().map(Some).collect());
            }
            for written in forms {
                let picked = row
                    .iter()
                    .zip(&written)
                    .filter(|(_, written)| written.is_none());
                let keys: String = picked.map(|(&(key, _), _)| char::from(key)).collect();
                let index = *modes.entry(written).or_insert_with_key(|written| {
                    trials.push(Trial {
                        line: self.text,
                        grammar: self.grammar(written),
                        calls: Vec::new(),
                    });
                    trials.len() - 1
                });
                for input in &self.inputs {
                    let shown = format!("{} {input:?}", values.join("  "));
                    trials[index].calls.push((format!("{keys}{input}"), shown));
                }
            }
        }
    }
}

#[test]
fn the_grid_calls_every_predicate_of_the_library() {
    let library = concat!(
        include_str!("../../../dcg-compiler/src/library/terms.pl"),
        include_str!("../../../dcg-compiler/src/library/lists.pl"),
        include_str!("../../../dcg-compiler/src/library/text.pl"),
        include_str!("../../../dcg-compiler/src/library/dcg.pl"),
    );
    let lines = lines();
    let words = lines
        .iter()
        .flat_map(|line| line.body.split(['(', ' ', ',']));
    let called: Vec<&str> = words.collect();
    for head in library
        .lines()
        .filter(|line| !line.starts_with(['%', '\'', ' ']))
    {
        let name = head.split(['(', ' ']).next().unwrap();
        assert!(called.contains(&name), "no line of the grid calls `{name}`");
    }
}

#[test]
#[ignore = "needs swipl"]
fn each_call_has_the_answers_of_swi_prolog_or_a_message() {
    let only = std::env::var("DCG_GRID").unwrap_or_default();
    let mut trials = Vec::new();
    for line in lines()
        .iter()
        .filter(|line| only.split('|').any(|part| line.text.contains(part)))
    {
        line.trials(&mut trials);
    }
    let for_swi: Vec<(String, Vec<String>)> = (trials.iter())
        .map(|trial| {
            (
                trial.grammar.clone(),
                trial.calls.iter().map(|call| call.0.clone()).collect(),
            )
        })
        .collect();
    let mut expected = answers_of_swi(&for_swi, 600).into_iter();
    let (mut same, mut both_errors, mut only_ours, mut wrong) = (0, 0, 0, Vec::new());
    for Trial {
        line,
        grammar,
        calls,
    } in &trials
    {
        let parser = compile(grammar, InputKind::Codes);
        for ((input, shown), expected) in calls.iter().zip(&mut expected) {
            let found = parser
                .as_ref()
                .map_or("fault".to_owned(), |parser| answers(parser, input));
            match (&*found, &*expected) {
                ("fault", "fault" | "endless") => both_errors += 1,
                ("fault", _) => only_ours += 1,
                _ if found == expected => same += 1,
                _ => wrong.push(format!(
                    "{line}\t{shown}\tgives `{found}`, not `{expected}`"
                )),
            }
        }
    }
    println!(
        "{} grammars: {same} calls have the same answers, {both_errors} an error in both, {only_ours} a message only here",
        trials.len()
    );
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    // A message in place of every answer would pass the test above.
    assert!(!only.is_empty() || only_ours * 6 < same);
}
