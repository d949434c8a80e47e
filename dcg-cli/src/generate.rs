//! `dcg generate`: a grammar and perhaps a goal in; a line for each sentence out, as it is found.

use crate::arguments::Generate;
use crate::load::{self, Loaded};
use crate::status::{Failure, Status, complain, describe};
use crate::terms;
use dcg_compiler::Symbol;
use dcg_runtime::input::Source;
use dcg_runtime::solver::Closures;
use dcg_runtime::{Error, Sentence};
use std::collections::HashSet;
use std::io::{self, Write};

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
    let mut generate = grammar
        .parser
        .generate(0, arguments.max_tokens, Closures::NONE)
        .limits(arguments.limits.into());
    if let Some(goal) = goal {
        generate = generate.goal(goal);
    }

    let mut out = io::stdout().lock();
    let (mut found, mut complaints) = (false, HashSet::new());
    for sentence in generate.all() {
        match sentence.and_then(|sentence| line(&grammar, &sentence)) {
            Ok(line) => {
                out.write_all(line.as_bytes())?;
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
            complain(&format!(
                "no sentence of at most {} tokens",
                arguments.max_tokens
            ));
            Status::NoParse
        }
    })
}

fn line(grammar: &Loaded, sentence: &Sentence<'_>) -> Result<String, Error> {
    let text = crate::draw::visible(&sentence.to_string());
    Ok(format!("{text}\t{}\n", grammar.text(sentence.answer())?))
}

fn unreadable_goal(cause: &str) -> Failure {
    Failure::Said(format!("cannot read the term after --goal: {cause}"))
}
