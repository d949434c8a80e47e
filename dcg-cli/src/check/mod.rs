//! `dcg check`: a grammar in; its diagnostics, its skeleton, choices and ambiguities out.

mod ambiguity;
mod choices;

use crate::arguments::Check;
use crate::status::{Failure, Status};
use crate::{diagnostics, load};
use dcg_compiler::{Grammars, print};
use dcg_grammar::skeleton;
use dcg_grammar::{Grammar, NonterminalId, NonterminalKind};
use std::io::{self, BufWriter, Write};

const LINE_WIDTH: usize = 100;

pub fn run(arguments: &Check) -> Result<Status, Failure> {
    let source = &arguments.source;
    let compilation = load::compile(source);
    diagnostics::report(&compilation.sources, &compilation.diagnostics);
    let Grammars {
        mut written,
        runnable,
    } = compilation.grammars.ok_or(Failure::BadGrammar)?;
    skeleton::remove_useless(&mut written);

    let mut out = BufWriter::new(io::stdout().lock());
    let verdict = match written.cycle_bound {
        None => "offline-parsable".to_owned(),
        Some(bound) => format!("bounded cycles: at most {bound} rules nest over one stretch"),
    };
    writeln!(out, "{}: {verdict}", source.file.display())?;
    let entries = written
        .entries
        .iter()
        .map(|&entry| print::signature(&written, entry));
    write_list(&mut out, "entries", entries.collect())?;
    let nullable = skeleton::nullable(&written);
    write_list(&mut out, "nullable", written_names(&written, &nullable))?;
    let left_recursive = skeleton::left_recursion(&written, &nullable).cyclic;
    write_list(
        &mut out,
        "left-recursive",
        written_names(&written, &left_recursive),
    )?;
    let is_deterministic = choices::write(&mut out, &runnable)?;
    out.flush()?;
    if is_deterministic {
        writeln!(out, "unambiguous: with no choice, no input has two parses")?;
    } else if arguments.max_steps > 0 {
        ambiguity::write(&mut out, runnable, &compilation.sources, arguments)?;
    }
    out.flush()?;
    Ok(Status::Success)
}

/// The flagged nonterminals that the user wrote, sorted. Copies made by `call` count once.
fn written_names(grammar: &Grammar, flags: &[bool]) -> Vec<String> {
    let flagged = (0..flags.len())
        .filter(|&index| flags[index])
        .map(NonterminalId::new);
    let written = flagged.filter(|&id| grammar.nonterminal(id).kind == NonterminalKind::Written);
    let mut names: Vec<String> = written.map(|id| print::signature(grammar, id)).collect();
    names.sort();
    names.dedup();
    names
}

fn write_list(out: &mut impl Write, title: &str, items: Vec<String>) -> io::Result<()> {
    let mut line = format!("{title}:");
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            line.push(',');
            if line.len() + item.len() + 2 > LINE_WIDTH {
                writeln!(out, "{line}")?;
                line = " ".to_owned();
            }
        }
        line = line + " " + item;
    }
    writeln!(out, "{line}{}", if items.is_empty() { " none" } else { "" })
}
