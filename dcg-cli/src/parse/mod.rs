//! `dcg parse`: one sentence, one file, a stream of sentences, or a prompt.

mod accents;
mod answer;
mod batch;
mod completion;
mod file;
pub mod json;
mod lines;
mod prompt;

use crate::arguments::Parse;
use crate::status::{Failure, Status};
use answer::{Answerer, Sentence};
use std::io::{self, IsTerminal};

pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    let (answerer, watch) = Answerer::load(arguments);
    let answerer = answerer?;
    if let Some(path) = &arguments.whole_file {
        let name = path.display().to_string();
        let bytes = file::read(path, answerer.input())
            .map_err(|cause| Failure::Said(format!("cannot read `{name}`: {cause}")))?;
        return Ok(answerer.print(Sentence::File(&name, &bytes))?);
    }
    match &arguments.sentence {
        Some(sentence) => Ok(answerer.print(Sentence::Text(sentence))?),
        None if io::stdin().is_terminal() => prompt::run(arguments, answerer, watch),
        None => batch::run(answerer),
    }
}
