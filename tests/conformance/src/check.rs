//! Checks that each kind of query, on each engine, gives what the reference says.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dcg::load::Loader;
use dcg::{Engine, Error, ErrorKind, Node, Parse, Query};
use dcg_reference::{Answer, Binding, Case, OwnedTerm, Tree};

pub const ENGINES: [Engine; 3] = [Engine::Memo, Engine::Backtrack, Engine::Auto];

/// What was wrong, for a person to read.
pub type Verdict = Result<(), String>;

/// Checks every example of the case, and reports the first that is wrong.
pub fn check_case<'i>(
    case: &'i Case,
    engines: &[Engine],
    entry: impl Fn(&'i str) -> Query<'i>,
) -> Verdict {
    let has_cycles = !case.grammar.is_offline_parsable();
    for example in &case.examples {
        let (input, binding) = (example.input.as_str(), &example.binding);
        let query = || match binding {
            Some(Binding {
                index,
                value: OwnedTerm::Int(value),
            }) => entry(input).bind(*index, value),
            Some(Binding {
                index,
                value: OwnedTerm::Atom(value),
            }) => entry(input).bind(*index, value),
            _ => entry(input),
        };
        for &engine in engines {
            let check = || {
                check(|| query().engine(engine), engine, &example.answers)?;
                check_engine(query().engine(engine), engine, has_cycles)
            };
            let verdict = catch_unwind(AssertUnwindSafe(check));
            verdict
                .unwrap_or(Err("panicked".to_owned()))
                .map_err(|wrong| {
                    let grammar = case.grammar.macro_text("g");
                    format!("{grammar}on {input:?}, binding {binding:?}, {engine:?}: {wrong}")
                })?;
        }
    }
    Ok(())
}

/// Loads the case's grammar at run time, and checks it.
pub fn check_loaded(case: &Case) -> Verdict {
    let text = case.grammar.macro_text("g");
    let grammar = Loader::new()
        .allow_bounded_cycles()
        .macro_text(&text)
        .map_err(|error| format!("{text}is refused: {error}"))?;
    check_case(case, &ENGINES, |input| {
        grammar.start().text(input).expect("it reads text")
    })
}

/// Fails with the shortest few complaints, which are the easiest to study.
pub fn assert_all(verdicts: impl Iterator<Item = (String, Verdict)>) {
    let (mut total, mut complaints) = (0, Vec::new());
    for (name, verdict) in verdicts {
        total += 1;
        complaints.extend(verdict.err().map(|wrong| format!("--- {name}\n{wrong}")));
    }
    complaints.sort_by_key(String::len);
    let shown = complaints[..complaints.len().min(4)].join("\n");
    assert!(total > 0, "nothing was checked");
    assert!(
        complaints.is_empty(),
        "{} of {total} are wrong\n{shown}",
        complaints.len()
    );
}

pub fn same<T: PartialEq + Debug>(what: &str, got: T, want: T) -> Verdict {
    if got == want {
        return Ok(());
    }
    let (got, want) = (format!("{got:?}"), format!("{want:?}"));
    let alike = got
        .bytes()
        .zip(want.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    let from = got.floor_char_boundary(alike.saturating_sub(300));
    Err(format!(
        "{what}\n  got  {:.600}\n  want {:.600}",
        &got[from..],
        &want[from..]
    ))
}

/// A parse or an error, cut down to what the reference predicts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    Parse { text: String, tree: String },
    Fault,
    NoParse,
    Ambiguous,
    Unexpected(String),
}

impl From<&Answer> for Seen {
    fn from(answer: &Answer) -> Self {
        if answer.is_faulty {
            return Self::Fault;
        }
        Self::Parse {
            text: answer.text.clone(),
            tree: answer.tree.to_string(),
        }
    }
}

impl From<Error> for Seen {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Fault => Self::Fault,
            ErrorKind::Ambiguous if error.readings().is_some() => Self::Ambiguous,
            _ if error.is_no_parse() && error.offset().is_some() => Self::NoParse,
            _ => Self::Unexpected(error.to_string()),
        }
    }
}

impl From<Result<Parse<'_>, Error>> for Seen {
    fn from(result: Result<Parse, Error>) -> Self {
        result.map_or_else(Self::from, |parse| Self::Parse {
            text: parse.to_string(),
            tree: written(parse.tree().root())
                .iter()
                .map(Tree::to_string)
                .collect(),
        })
    }
}

/// The tree without its leaves.
fn written(node: Node) -> Option<Tree> {
    Some(Tree {
        name: node.name()?.to_owned(),
        rule: node.rule()? as usize,
        range: Some(node.range()).filter(|range| !range.is_empty()),
        children: node.children().filter_map(written).collect(),
    })
}

/// A forced engine must be the one that found each parse. Where cycles are bounded, the
/// backtracking engine may have no plan.
pub fn check_engine(query: Query<'_>, engine: Engine, has_cycles: bool) -> Verdict {
    if engine == Engine::Auto || engine == Engine::Backtrack && has_cycles {
        return Ok(());
    }
    let mut parses = query.all().take(100).flatten();
    let is_right = parses.all(|parse| parse.is_backtracked() == (engine == Engine::Backtrack));
    same("the engine asked for ran", is_right, true)
}

fn check<'i>(query: impl Fn() -> Query<'i>, engine: Engine, answers: &[Answer]) -> Verdict {
    let mut want: Vec<_> = answers.iter().map(Seen::from).collect();
    let mut got: Vec<_> = query().all().take(want.len() + 1).map(Seen::from).collect();
    let first = got.first().cloned().unwrap_or(Seen::NoParse);
    if engine == Engine::Backtrack {
        want.sort();
        got.sort();
    }
    same("all", &got, &want)?;
    same("first", Seen::from(query().first()), first.clone())?;

    let faults = want.iter().filter(|seen| **seen == Seen::Fault).count();
    let count = if faults == 0 {
        Ok(want.len() as u128)
    } else {
        Err(Seen::Fault)
    };
    same("count", query().count().map_err(Seen::from), count)?;
    let only_faults = faults > 0 && faults == want.len();
    let matches = if only_faults {
        Err(Seen::Fault)
    } else {
        Ok(!want.is_empty())
    };
    same("matches", query().matches().map_err(Seen::from), matches)?;

    let unique = if want.len() > 1 {
        Seen::Ambiguous
    } else {
        first
    };
    same("unique", Seen::from(query().unique()), unique)
}
