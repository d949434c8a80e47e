//! A grammar in; out, the ambiguous sentences of each entry, and how far the search got.

use crate::arguments::Check;
use crate::draw::visible;
use crate::status::describe;
use dcg_compiler::print;
use dcg_compiler::source::Sources;
use dcg_grammar::{GoalKind, Grammar, Span};
use dcg_runtime::parser::Parser;
use dcg_runtime::solver::Closures;
use dcg_runtime::{Ambiguity, Limits};
use std::io::{self, Write};

/// The most characters of a rule that are shown.
const MOST_SHOWN: usize = 100;

pub fn write(
    out: &mut impl Write,
    grammar: Grammar,
    sources: &Sources,
    arguments: &Check,
) -> io::Result<()> {
    let parser = Parser::from_grammar(grammar, None);
    let grammar = parser.grammar();
    let limits = Limits::new().steps(arguments.max_steps / grammar.entries.len() as u64);
    let has_closures = (grammar.goals.iter())
        .any(|goal| matches!(goal.kind, GoalKind::Test(_) | GoalKind::Function(_)));
    let mut shown: Vec<Vec<u32>> = Vec::new();
    for (index, &entry) in grammar.entries.iter().enumerate() {
        let entry = print::signature(grammar, entry);
        let search = match parser
            .generate(index, arguments.max_tokens, Closures::NONE)
            .limits(limits)
            .ambiguities()
        {
            Ok(search) => search,
            Err(error) => {
                writeln!(
                    out,
                    "{entry}: no search for ambiguity: {}",
                    describe(&error)
                )?;
                continue;
            }
        };
        for ambiguity in search.found() {
            if !shown.iter().any(|rules| rules == ambiguity.rules()) {
                shown.push(ambiguity.rules().to_vec());
                // Here a closure is a fault, and a goal with a fault is taken to hold.
                if has_closures && ambiguity.fault().is_some() {
                    write!(out, "unless a closure rules it out, two parses of: ")?;
                } else {
                    write!(out, "ambiguous: ")?;
                }
                write_ambiguity(out, ambiguity, grammar, sources)?;
            }
        }
        let outcome = match search.found().len() {
            0 => "no ambiguity".to_owned(),
            1 => "1 ambiguity".to_owned(),
            count => format!("{count} ambiguities"),
        };
        writeln!(out, "{entry}: {outcome} found; tried {}", search.extent())?;
    }
    Ok(())
}

fn write_ambiguity(
    out: &mut impl Write,
    ambiguity: &Ambiguity,
    grammar: &Grammar,
    sources: &Sources,
) -> io::Result<()> {
    let [first, second] = ambiguity.readings().map(visible);
    writeln!(
        out,
        "{}\n  1. {first}\n  2. {second}",
        visible(ambiguity.sentence())
    )?;
    for &number in ambiguity.rules() {
        // The parts of a rule, such as its repetitions, have its number and a shorter span.
        let parts = grammar
            .rules
            .iter()
            .filter(|rule| rule.origin.number == number);
        if let Some(span) = parts
            .map(|rule| rule.origin.span)
            .max_by_key(|span| span.end - span.start)
        {
            writeln!(
                out,
                "  rule {number}, {}: {}",
                sources.place(span),
                one_line(sources, span)
            )?;
        }
    }
    Ok(())
}

fn one_line(sources: &Sources, span: Span) -> String {
    let words: Vec<&str> = sources.text(span).split_whitespace().collect();
    let text = visible(&words.join(" "));
    match text.char_indices().nth(MOST_SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
