//! `dcg parse`: one sentence, a stream of them, or a prompt.

mod accents;
mod answer;
mod batch;
mod lines;
mod prompt;

use crate::arguments::Parse;
use crate::status::{Failure, Status};
use answer::Answerer;
use std::io::{self, IsTerminal};

pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    let (answerer, watch) = Answerer::load(arguments);
    let answerer = answerer?;
    match &arguments.sentence {
        Some(sentence) => Ok(answerer.answer(sentence).print()?),
        None if io::stdin().is_terminal() => prompt::run(arguments, answerer, watch),
        None => batch::run(answerer),
    }
}
