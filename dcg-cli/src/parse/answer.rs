//! One sentence in; all that is printed for it out.

use super::accents;
use crate::arguments::{self, Show};
use crate::draw;
use crate::load::{self, Watch};
use crate::status::{Failure, Status, complain, describe};
use dcg_compiler::print;
use dcg_grammar::InputKind;
use dcg_runtime::input::Source;
use dcg_runtime::parser::Parser;
use dcg_runtime::{Error, Limits, Parse, Query};
use serde_json::json;
use std::io::{self, Write};

pub struct Answerer {
    parser: Parser,
    show: Show,
    limits: Limits,
}

pub struct Answer {
    /// Whole lines, for standard output.
    output: String,
    /// For standard error.
    pub remark: Option<String>,
    pub status: Status,
}

/// What a sentence came to, before it is put in the form that was asked for.
#[derive(Default)]
struct Outcome {
    /// The number of parses, where it was worked out.
    count: Option<u128>,
    parses: Vec<String>,
    trouble: Option<(Status, String)>,
}

impl Answerer {
    /// The files are worth watching even where they hold errors.
    pub fn load(arguments: &arguments::Parse) -> (Result<Self, Failure>, Watch) {
        let compilation = load::compile(&arguments.source);
        let watch = Watch::new(&arguments.source, &compilation);
        let answerer = load::parser(compilation).and_then(|parser| {
            if parser.grammar().input == InputKind::Tokens {
                let message = "a grammar for `tokens(T)` cannot parse text: it needs your lexer";
                return Err(Failure::Said(message.to_owned()));
            }
            Ok(Self {
                parser,
                show: arguments.show,
                limits: arguments.limits.into(),
            })
        });
        (answerer, watch)
    }

    pub fn entry(&self) -> String {
        let grammar = self.parser.grammar();
        print::signature(grammar, grammar.entries[0])
    }

    /// What follows each answer in a stream: an empty line, where an answer can have several.
    pub fn separator(&self) -> &'static str {
        let Show {
            count,
            first,
            tree,
            svg,
            json,
            ..
        } = self.show;
        if count || json || first && !tree && !svg {
            ""
        } else {
            "\n"
        }
    }

    pub fn answer(&self, sentence: &str) -> Answer {
        let mut outcome = Outcome::default();
        let grammar = self.parser.grammar();
        let respelled = match grammar.input {
            InputKind::Words => accents::as_in_grammar(sentence, &grammar.names),
            _ => sentence.into(),
        };
        if let Err(trouble) = self.find(&respelled, &mut outcome) {
            outcome.trouble = Some(trouble);
        }
        self.present(Some(sentence), outcome)
    }

    pub fn unreadable(&self, reason: &str) -> Answer {
        let outcome = Outcome {
            trouble: Some((Status::Error, format!("error: {reason}"))),
            ..Outcome::default()
        };
        self.present(None, outcome)
    }

    fn query<'i>(&'i self, sentence: &'i str) -> Query<'i> {
        let source = match self.parser.grammar().input {
            InputKind::Bytes => Source::Bytes(sentence.as_bytes()),
            _ => Source::Text(sentence),
        };
        self.parser.query(0, source).limits(self.limits)
    }

    fn find(&self, sentence: &str, outcome: &mut Outcome) -> Result<(), (Status, String)> {
        let query = || self.query(sentence);
        if self.show.count {
            outcome.count = Some(query().count().map_err(trouble)?);
            return Ok(());
        }
        if self.show.first || self.show.svg {
            let first = query().first().map_err(trouble)?;
            outcome.parses.push(self.render(&first)?);
            return Ok(());
        }
        let most = self.show.max_parses.get();
        for parse in query().all().take(most) {
            outcome.parses.push(self.render(&parse.map_err(trouble)?)?);
        }
        outcome.count = Some(outcome.parses.len() as u128);
        if outcome.parses.is_empty() {
            // Only this query says why there is none.
            query().first().map_err(trouble)?;
        } else if outcome.parses.len() == most {
            let count = query().count();
            outcome.count = count.as_ref().ok().copied();
            let total = match count {
                Ok(count) if count == most as u128 => return Ok(()),
                Ok(count) => count.to_string(),
                Err(_) => "perhaps more".to_owned(),
            };
            let cap = format!("the first {most} of {total} parses; --max-parses N shows more");
            return Err((Status::Success, cap));
        }
        Ok(())
    }

    fn render(&self, parse: &Parse<'_>) -> Result<String, (Status, String)> {
        if self.show.svg {
            return Ok(draw::svg::draw(&parse.tree()));
        }
        let answer = parse.term().try_to_string().map_err(trouble)?;
        if self.show.json {
            let unwritable = |error: serde_json::Error| (Status::Error, error.to_string());
            let arguments: Vec<_> = parse.term().args().collect();
            let arguments = serde_json::to_string(&arguments).map_err(unwritable)?;
            let tree = serde_json::to_string(&parse.tree()).map_err(unwritable)?;
            let answer = json!(answer);
            return Ok(format!(
                r#"{{"answer":{answer},"arguments":{arguments},"tree":{tree}}}"#
            ));
        }
        let tree = self.show.tree.then(|| draw::terminal::draw(&parse.tree()));
        Ok(format!("{answer}\n{}", tree.unwrap_or_default()))
    }

    fn present(&self, sentence: Option<&str>, outcome: Outcome) -> Answer {
        let Outcome {
            count,
            parses,
            trouble,
        } = outcome;
        let (status, remark) = trouble.unzip();
        let counted = if count == Some(0) {
            Status::NoParse
        } else {
            Status::Success
        };
        let status = status.unwrap_or(counted);
        let output = if self.show.json {
            let mut fields = vec![format!(r#""sentence":{}"#, json!(sentence))];
            fields.extend(count.map(|count| format!(r#""count":{count}"#)));
            if !self.show.count {
                fields.push(format!(r#""parses":[{}]"#, parses.join(",")));
            }
            if status != Status::Success && remark.is_some() {
                fields.push(format!(r#""error":{}"#, json!(remark)));
            }
            format!("{{{}}}\n", fields.join(","))
        } else {
            let count = count.filter(|_| self.show.count);
            count.map_or_else(|| parses.concat(), |count| format!("{count}\n"))
        };
        Answer {
            output,
            remark,
            status,
        }
    }
}

fn trouble(error: Error) -> (Status, String) {
    if error.is_no_parse() {
        (Status::NoParse, format!("no parse: {error}"))
    } else {
        (Status::Error, format!("error: {}", describe(&error)))
    }
}

impl Answer {
    pub fn print(&self) -> io::Result<Status> {
        io::stdout().write_all(self.output.as_bytes())?;
        self.remark.as_deref().inspect(|remark| complain(remark));
        Ok(self.status)
    }

    /// In a stream every line gets an answer, so that the answers stay in step with the lines.
    pub fn output_or_placeholder(&self) -> &str {
        match self.status {
            _ if !self.output.is_empty() => &self.output,
            Status::NoParse => "no parse\n",
            Status::Success | Status::Error => "error\n",
        }
    }
}
