//! A line typed so far in; out, the words and literals that Tab can complete it with.

use super::answer::{Answerer, Sentence};
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::{Context, Helper};

/// The most bytes that the start of a terminal is looked for before the cursor.
const LONGEST_START: usize = 64;

impl Answerer {
    /// Where the terminal that is being typed starts, and the texts that it may be.
    pub fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let word = typed.trim_end_matches(|c: char| !c.is_whitespace()).len();
        let last = if self.input().is_split() {
            word
        } else {
            typed.len()
        };
        for start in word
            .max(typed.len().saturating_sub(LONGEST_START))
            .min(last)..=last
        {
            let Some((before, begun)) = typed.split_at_checked(start) else {
                continue;
            };
            let found = self.with_query(Sentence::Text(before), |query| {
                Ok(query.clone().continuations()?)
            });
            let texts = found.iter().flatten().filter_map(|next| next.text());
            let texts: Vec<String> = texts
                .filter(|text| text.starts_with(begun))
                .map(str::to_owned)
                .collect();
            // A literal that has been typed in full is no longer being typed.
            if !texts.is_empty() && (texts != [begun] || start == last) {
                return (start, texts);
            }
        }
        (typed.len(), Vec::new())
    }
}

impl Completer for Answerer {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Hinter for Answerer {
    type Hint = String;
}

impl Highlighter for Answerer {}

impl Helper for Answerer {}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::arguments::{Arguments, Command};
    use clap::Parser;

    pub fn example(grammar: &str) -> Answerer {
        let file = format!("{}/../examples/{grammar}", env!("CARGO_MANIFEST_DIR"));
        let Command::Parse(arguments) = Arguments::parse_from(["dcg", "parse", &file]).command
        else {
            unreachable!("the command is `parse`");
        };
        let Ok(answerer) = Answerer::load(&arguments).0 else {
            panic!("{file} does not load")
        };
        answerer
    }

    fn completions(grammar: &str, typed: &str) -> (usize, String) {
        let (start, texts) = example(grammar).completions(typed);
        (start, texts.join(" "))
    }

    #[test]
    fn a_word_or_a_literal_is_completed_from_its_start() {
        assert_eq!(
            completions("english/parser.rs", "peo"),
            (0, "people".into())
        );
        assert_eq!(
            completions("english/parser.rs", "people sl"),
            (7, "sleep".into())
        );
        assert_eq!(
            completions("english/parser.rs", "nothing sl"),
            (10, String::new())
        );
        assert_eq!(
            completions("language/text.rs", "fn f(){whi"),
            (7, "while".into())
        );
    }
}
