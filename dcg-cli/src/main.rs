//! The `dcg` command: check, transform, export and run a grammar without a Rust build.

mod arguments;
mod check;
mod diagnostics;
mod draw;
mod generate;
mod load;
mod parse;
mod status;
mod terms;
mod transform;

use arguments::{Arguments, Command};
use clap::Parser;
use status::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Transform(arguments) => transform::run(&arguments),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8)
}
