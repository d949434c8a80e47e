//! Sentences typed at a terminal, with history. Before each, a changed grammar is loaded again.

use super::answer::{Answerer, Sentence};
use crate::arguments::Parse;
use crate::load::Watch;
use crate::status::{Failure, Status, complain};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

pub fn run(arguments: &Parse, mut answerer: Answerer, mut watch: Watch) -> Result<Status, Failure> {
    let unusable =
        |error: ReadlineError| Failure::Said(format!("the terminal is unusable: {error}"));
    let mut editor = DefaultEditor::new().map_err(unusable)?;
    let file = arguments.source.file.display();
    complain(&format!(
        "Type a sentence. {file} is loaded again when it changes. Ctrl-D ends."
    ));
    loop {
        let sentence = match editor.readline(&format!("{}> ", answerer.entry())) {
            Ok(sentence) => sentence,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Success),
            Err(error) => return Err(unusable(error)),
        };
        editor.add_history_entry(&sentence).map_err(unusable)?;
        if watch.has_changed() {
            let (reloaded, now) = Answerer::load(arguments);
            watch = now;
            match reloaded {
                Ok(reloaded) => {
                    answerer = reloaded;
                    complain(&format!("Loaded {file} again."));
                }
                Err(failure) => {
                    failure.report();
                    complain("Going on with the grammar as it was.");
                }
            }
        }
        answerer.print(Sentence::Text(&sentence))?;
    }
}
