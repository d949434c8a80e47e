//! Sentences typed at a terminal, with history and completion.
//!
//! A sentence goes on over several lines while it is incomplete. Before each, a changed grammar is
//! loaded again.

use super::answer::{Answerer, Sentence};
use crate::arguments::Parse;
use crate::load::Watch;
use crate::status::{Failure, Status, complain};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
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
        "Type a sentence; Tab completes it, and an empty line ends one that is unfinished. \
         {file} is loaded again when it changes. Ctrl-D ends."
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

impl Answerer {
    /// Whether the lines so far have no parse, but could have one with more. An empty line says no.
    fn wants_another_line(&self, typed: &str) -> bool {
        let error = |text: &str| {
            let error = self.with_query(Sentence::Text(text), |query| {
                Ok(query.clone().first().err())
            });
            error.ok().flatten()
        };
        !typed.is_empty()
            && !typed.ends_with('\n')
            && error(typed).is_some_and(|error| error.is_incomplete())
            && error(&format!("{typed}\n")).is_none_or(|error| error.is_incomplete())
    }
}

impl Validator for Answerer {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(match self.wants_another_line(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::parse::completion::tests::example;

    #[test]
    fn another_line_is_read_only_where_it_can_help() {
        let (program, english) = (example("language/text.rs"), example("english/parser.rs"));
        for typed in ["fn f() {", "fn f() {\n while"] {
            assert!(program.wants_another_line(typed), "{typed}");
        }
        for typed in ["", "fn f() {}", "fn f() {\n", "fn f) {", "f"] {
            assert!(!program.wants_another_line(typed), "{typed}");
        }
        assert!(english.wants_another_line("people"));
        assert!(!english.wants_another_line("peo"));
    }
}
