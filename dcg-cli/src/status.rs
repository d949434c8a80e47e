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

/// The library's message names its own methods, so this adds the command's options.
pub fn describe(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Limit => format!("{error}\nhelp: see --max-steps and --max-memory"),
        _ => error.to_string(),
    }
}
