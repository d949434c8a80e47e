//! Sentences typed at a terminal, with history and completion. Before each, a changed grammar is loaded again.

use super::answer::{Answerer, Sentence};
use crate::arguments::Parse;
use crate::load::Watch;
use crate::status::{Failure, Status, complain};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

pub fn run(arguments: &Parse, answerer: Answerer, mut watch: Watch) -> Result<Status, Failure> {
    let unusable =
        |error: ReadlineError| Failure::Said(format!("the terminal is unusable: {error}"));
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .build();
    let mut editor: Editor<Answerer, DefaultHistory> =
        Editor::with_config(config).map_err(unusable)?;
    editor.set_helper(Some(answerer));
    let file = arguments.source.file.display();
    complain(&format!(
        "Type a sentence; Tab completes it. {file} is loaded again when it changes. Ctrl-D ends."
    ));
    loop {
        let entry = editor.helper().map(Answerer::entry).unwrap_or_default();
        let sentence = match editor.readline(&format!("{entry}> ")) {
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
                    editor.set_helper(Some(reloaded));
                    complain(&format!("Loaded {file} again."));
                }
                Err(failure) => {
                    failure.report();
                    complain("Going on with the grammar as it was.");
                }
            }
        }
        if let Some(answerer) = editor.helper() {
            answerer.print(Sentence::Text(&sentence))?;
        }
    }
}
