//! Python beside ruff's parser, by a grammar over a lexer's tokens and by one with no lexer.
//!
//! In: a folder of Python files. Out: on how many each grammar finds the statements and expressions
//! that ruff finds, and its time over ruff's.

mod from_text;
mod from_tokens;
mod indentation;
mod lexer;
mod outline;
mod tree;

use clap::Parser;
use dcg_bench::{Contender, Outcome, compare_on_all, consume};
use outline::Outline;
use ruff_python_parser::parse_module;
use std::fs;
use std::path::{Path, PathBuf};
use tree::Block;

/// Folders of Python's library that hold other people's code, or code that is wrong on purpose.
const LEFT_OUT: [&str; 5] = ["site-packages", "test", "tests", "idlelib", "lib2to3"];

const CONTENDERS: [Contender; 4] = [
    ("ruff", |text| consume(parse_module(text))),
    ("dcg with a lexer, to a typed tree", |text| {
        consume(with_lexer(text, |parse| parse.get::<Block>(0).map(drop)))
    }),
    ("dcg with no lexer, to a typed tree", |text| {
        consume(from_text::python::parse::file(text))
    }),
    ("dcg with no lexer, to a term", |text| {
        consume(from_text::python::file(text).unique())
    }),
];

#[derive(Parser)]
struct Arguments {
    /// A folder of Python files, such as Python's own library.
    folder: PathBuf,
    /// Take only one file in this many.
    #[arg(long, default_value = "1")]
    every: std::num::NonZeroUsize,
    /// In place of timing, spoil the indentation of the files, and compare the line of each error
    /// with that of `python3`.
    #[arg(long)]
    indentation: bool,
}

/// What `read` makes of the only parse.
fn with_lexer<T>(text: &str, read: fn(&dcg::Parse<'_>) -> Result<T, dcg::Error>) -> Outcome<T> {
    let lexed = lexer::lex(text).map_err(|at| format!("no token at byte {at}"))?;
    let query = from_tokens::python::file(&lexed.tokens).lexed_from(text, &lexed.bytes);
    Ok(read(&query.unique()?)?)
}

/// The outline of a parse that converts to the typed tree.
fn outline(parse: &dcg::Parse<'_>) -> Result<Outline, dcg::Error> {
    parse.get::<Block>(0)?;
    Outline::of_parse(parse)
}

/// The names and texts of the files that ruff takes, in order.
fn python_files(folder: &Path) -> Outcome<Vec<(String, String)>> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in
            fs::read_dir(&folder).map_err(|error| format!("{}: {error}", folder.display()))?
        {
            let path = entry?.path();
            if path.is_dir() && !LEFT_OUT.iter().any(|name| path.ends_with(name)) {
                pending.push(path);
            } else if path.extension().is_some_and(|extension| extension == "py")
                && let Ok(text) = String::from_utf8(fs::read(&path)?)
                && parse_module(&text).is_ok()
            {
                files.push((path.display().to_string(), text));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Prints on how many files a grammar agrees with ruff, and says whether that is all of them.
fn agrees(
    title: &str,
    files: &[(String, String)],
    ours: fn(&str) -> Outcome<Outline>,
) -> Outcome<bool> {
    let mut right = 0;
    for (name, text) in files {
        match ours(text) {
            Ok(found) if found == Outline::of_ruff(&parse_module(text)?.syntax().body) => {
                right += 1
            }
            Ok(_) => eprintln!("{name}: other statements or expressions than ruff's"),
            Err(error) => eprintln!("{name}: {error}"),
        }
    }
    println!("| {title} | {right} of {} |", files.len());
    Ok(right == files.len())
}

fn compare_errors(files: &[(String, String)]) -> Outcome {
    let (slips, mut right, mut worded) = (indentation::slips(files)?, 0, 0);
    for indentation::Slip { file, text, line } in &slips {
        match from_text::python::file(text).unique() {
            Err(error) if error.line() == Some(*line) => {
                right += 1;
                worded += usize::from(
                    error
                        .to_string()
                        .lines()
                        .next()
                        .is_some_and(|first| first.contains("indent")),
                );
            }
            Err(error) => eprintln!("{file}: CPython has line {line}, and we have {error}"),
            Ok(_) => eprintln!("{file}: CPython has line {line}, and we have no error"),
        }
    }
    println!(
        "Of {} errors in indentation, {right} are on CPython's line, and {worded} of those name indentation.",
        slips.len()
    );
    match right == slips.len() {
        true => Ok(()),
        false => Err("an error is on another line".into()),
    }
}

fn run(arguments: Arguments) -> Outcome {
    let files = python_files(&arguments.folder)?.into_iter();
    let mut files: Vec<_> = files.step_by(arguments.every.get()).collect();
    if files.is_empty() {
        return Err("there is no Python file to read".into());
    }
    if arguments.indentation {
        return compare_errors(&files);
    }
    files.push(("rare.py".to_owned(), include_str!("rare.py").to_owned()));
    println!("| Grammar | Files as ruff reads them |\n|---|---:|");
    let are_right = agrees("With a lexer", &files, |text| with_lexer(text, outline))?
        & agrees("With no lexer", &files, |text| {
            Ok(outline(&from_text::python::file(text).unique()?)?)
        })?;
    if !are_right {
        return Err("a file is read otherwise than by ruff".into());
    }
    let texts: Vec<String> = files.into_iter().map(|(_, text)| text).collect();
    compare_on_all(&CONTENDERS, "Files", &texts);
    Ok(())
}

fn main() -> Outcome {
    let arguments = Arguments::parse();
    // ruff recurses on the nesting of its input.
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    let outcome = thread
        .spawn(|| run(arguments).map_err(|error| error.to_string()))?
        .join();
    Ok(outcome.map_err(|_| "a parser panicked")??)
}
