//! The grammars in `tests/corpus`, each with what it must do.
//!
//! A `.pl` file is Prolog text for `words`. A `.dcg` file is the inside of a `dcg!` whose module
//! has the file's name. Comment lines say the rest:
//!
//! | Line | Meaning |
//! |---|---|
//! | `start: s/1` | The entry |
//! | `allow: bounded_cycles` | As in the macro, for a `.pl` file |
//! | `cycle: a b` | It is not offline-parsable, and the error names these |
//! | `input: a b` | An input |
//! | `=> s(x)` | The next parse of that input |
//! | `fails: text` | Counting the parses of that input is an error that contains the text |

use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Sample {
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    pub is_prolog: bool,
    /// Such as `s/1`.
    pub start: String,
    pub bounded_cycles: bool,
    pub cycle: Vec<String>,
    pub trials: Vec<Trial>,
}

#[derive(Clone, Debug, Default)]
pub struct Trial {
    pub input: String,
    pub answers: Vec<String>,
    pub failure: Option<String>,
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("corpus")
}

/// Every sample, by name.
///
/// # Panics
///
/// If a file cannot be read, or gives an answer before an input.
pub fn samples() -> Vec<Sample> {
    let entries = fs::read_dir(folder()).expect("the corpus is there");
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(read).collect()
}

fn read(path: PathBuf) -> Sample {
    let mut sample = Sample {
        name: path.file_stem().unwrap().to_string_lossy().into_owned(),
        text: fs::read_to_string(&path).unwrap(),
        is_prolog: path.extension().is_some_and(|suffix| suffix == "pl"),
        path,
        start: String::new(),
        bounded_cycles: false,
        cycle: Vec::new(),
        trials: Vec::new(),
    };
    let marker = if sample.is_prolog { "%" } else { "//" };
    for comment in sample.text.lines().filter_map(|l| l.strip_prefix(marker)) {
        let comment = comment.trim_start();
        let (key, value) = comment.split_once(' ').unwrap_or((comment, ""));
        let trial = sample.trials.last_mut();
        match key {
            "start:" => sample.start = value.to_owned(),
            "allow:" => sample.bounded_cycles = true,
            "cycle:" => sample.cycle = value.split(' ').map(str::to_owned).collect(),
            "input:" => sample.trials.push(Trial {
                input: value.to_owned(),
                ..Trial::default()
            }),
            "=>" => trial.unwrap().answers.push(value.to_owned()),
            "fails:" => trial.unwrap().failure = Some(value.to_owned()),
            _ => {}
        }
    }
    sample
}
