//! `dcg generate`: a grammar and perhaps a goal in; a line for each sentence out, as it is found.

use crate::arguments::Generate;
use crate::load::{self, Loaded};
use crate::parse::json;
use crate::status::{Failure, Status, complain, describe};
use crate::terms;
use dcg_compiler::Symbol;
use dcg_runtime::input::Source;
use dcg_runtime::solver::Closures;
use dcg_runtime::{Error, Sentence};
use std::collections::HashSet;
use std::io::{self, Write};

/// The most terminals in a random sentence, unless `--max-tokens` says.
const MOST_RANDOM_TOKENS: usize = 100;

pub fn run(arguments: &Generate) -> Result<Status, Failure> {
    let holder = arguments
        .goal
        .as_deref()
        .map(|goal| terms::holder(goal, &load::compile(&arguments.source).interface.operators));
    let holder = holder
        .transpose()
        .map_err(|cause| unreadable_goal(&cause))?;
    let held = holder
        .as_ref()
        .map(|holder| holder.query(0, Source::Text(""), Closures::NONE).first());
    let held = held
        .transpose()
        .map_err(|error| unreadable_goal(error.message()))?;
    let goal = held.as_ref().map(|held| held.arg(0));

    let mut source = arguments.source.clone();
    if let Some(goal) = goal {
        let name = goal
            .name()
            .ok_or_else(|| unreadable_goal("it must be a call, such as `s(X)`"))?;
        let entry = Symbol {
            name: name.to_owned(),
            arity: goal.args().len(),
        };
        if let Some(start) = source
            .start
            .replace(entry.clone())
            .filter(|start| *start != entry)
        {
            return Err(Failure::Said(format!(
                "--goal calls `{entry}`, but --start is `{start}`"
            )));
        }
    }
    let grammar = Loaded::new(load::compile(&source))?;
    let most_tokens = arguments.max_tokens.unwrap_or(MOST_RANDOM_TOKENS);
    let mut generate = grammar
        .parser
        .generate(0, most_tokens, Closures::NONE)
        .limits(arguments.limits.into());
    if let Some(goal) = goal {
        generate = generate.goal(goal);
    }

    let mut out = io::stdout().lock();
    let (mut found, mut complaints) = (arguments.random == Some(0), HashSet::new());
    let sentences: Box<dyn Iterator<Item = Result<Sentence<'_>, Error>>> = match arguments.random {
        Some(count) => Box::new(generate.sample(arguments.seed).take(count)),
        None => Box::new(generate.all()),
    };
    for sentence in sentences {
        match sentence.and_then(|sentence| Ok((grammar.text(sentence.answer())?, sentence))) {
            Ok((answer, sentence)) => {
                out.write_all(&line(&sentence, &answer, arguments.json)?)?;
                found = true;
            }
            // One unbound token may spoil endlessly many sentences.
            Err(error) if complaints.insert(error.message().to_owned()) => {
                complain(&format!("error: {}", describe(&error)));
            }
            Err(_) => {}
        }
    }
    Ok(match (found, complaints.is_empty()) {
        (_, false) => Status::Error,
        (true, true) => Status::Success,
        (false, true) => {
            complain(&format!("no sentence of at most {most_tokens} tokens"));
            Status::NoParse
        }
    })
}

fn line(sentence: &Sentence<'_>, answer: &str, is_json: bool) -> io::Result<Vec<u8>> {
    let (text, mut line) = (sentence.to_string(), Vec::new());
    if is_json {
        let [text, answer] = [&text, answer].map(serde_json::Value::from);
        write!(
            line,
            r#"{{"sentence":{text},"answer":{answer},"arguments":"#
        )?;
        json::arguments(&mut line, sentence.answer().args())?;
        writeln!(line, "}}")?;
    } else {
        writeln!(line, "{}\t{answer}", crate::draw::visible(&text))?;
    }
    Ok(line)
}

fn unreadable_goal(cause: &str) -> Failure {
    Failure::Said(format!("cannot read the term after --goal: {cause}"))
}
