//! `dcg generate`: a grammar and perhaps a goal in; a line for each sentence out, as it is found.

use crate::arguments::Generate;
use crate::load;
use crate::status::{Failure, Status, complain, describe};
use dcg_compiler::diagnostic::Severity;
use dcg_compiler::{Options, Symbol};
use dcg_runtime::input::Source;
use dcg_runtime::parser::Parser;
use dcg_runtime::{Error, Sentence};
use std::collections::HashSet;
use std::io::{self, Write};

pub fn run(arguments: &Generate) -> Result<Status, Failure> {
    let holder = arguments.goal.as_deref().map(holder).transpose()?;
    let held = holder
        .as_ref()
        .map(|holder| holder.query(0, Source::Text("")).first());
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
    let parser = load::parser(load::compile(&source))?;
    let mut generate = parser
        .generate(0, arguments.max_tokens)
        .limits(arguments.limits.into());
    if let Some(goal) = goal {
        generate = generate.goal(goal);
    }

    let mut out = io::stdout().lock();
    let (mut found, mut complaints) = (false, HashSet::new());
    for sentence in generate.all() {
        match sentence.and_then(|sentence| line(&sentence)) {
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

fn line(sentence: &Sentence<'_>) -> Result<String, Error> {
    let text = crate::draw::visible(&sentence.to_string());
    Ok(format!("{text}\t{}\n", sentence.answer().try_to_string()?))
}

/// A grammar whose one parse has the goal as its argument, so that the goal is read as any term is.
fn holder(goal: &str) -> Result<Parser, Failure> {
    let goal = goal.trim_end();
    let text = format!(
        "goal(({}\n)) --> [].",
        goal.strip_suffix('.').unwrap_or(goal)
    );
    let compilation = dcg_compiler::compile_prolog_text("--goal", &text, &Options::default());
    let Some(grammars) = compilation.grammars else {
        let mut errors = compilation.diagnostics.iter();
        let error = errors.find(|diagnostic| diagnostic.severity == Severity::Error);
        return Err(unreadable_goal(error.map_or("", |error| &error.message)));
    };
    Ok(Parser::from_grammar(grammars.runnable))
}

fn unreadable_goal(cause: &str) -> Failure {
    Failure::Said(format!("cannot read the term after --goal: {cause}"))
}
