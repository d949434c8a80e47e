//! How the command ends.

use dcg_runtime::{Error, ErrorKind};
use std::io::{self, Write};

/// The exit status. Of several, the last here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    NoParse = 1,
    Error = 2,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// The diagnostics have been printed.
    BadGrammar,
    Said(String),
    Io(io::Error),
}

impl Failure {
    /// Says what is left to say. A reader that has closed the pipe has all that it wants.
    pub fn report(self) -> Status {
        match self {
            Self::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return Status::Success,
            Self::Io(error) => complain(&format!("error: {error}")),
            Self::Said(message) => complain(&format!("error: {message}")),
            Self::BadGrammar => {}
        }
        Status::Error
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// A line on standard error. Unlike `eprintln!`, it does not panic where that is closed.
pub fn complain(text: &str) {
    writeln!(anstream::stderr(), "{text}").ok();
}

/// The error, with its advice on limits in terms of the command's options.
pub fn describe(error: &Error) -> String {
    let text = error.to_string();
    let advice = text.split_once("`.limits(Limits::new().");
    match advice.filter(|_| error.kind() == ErrorKind::Limit) {
        Some((cause, method)) if method.starts_with("steps") => format!("{cause}--max-steps"),
        Some((cause, method)) if method.starts_with("memory") => format!("{cause}--max-memory"),
        Some((cause, _)) => cause.split(';').next().unwrap_or(cause).to_owned(),
        None => text,
    }
}
