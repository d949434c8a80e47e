//! `dcg check`: a grammar in; its diagnostics, its skeleton, choices and ambiguities out.

mod ambiguity;

use crate::arguments::Check;
use crate::status::{Failure, Status};
use crate::{diagnostics, load};
use dcg_compiler::{Grammars, print};
use dcg_grammar::skeleton;
use dcg_grammar::{Grammar, NonterminalId, NonterminalKind};
use dcg_plan::Sizes;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};

const LINE_WIDTH: usize = 100;
/// The most terminals that are named for one choice.
const MOST_TERMINALS: usize = 6;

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
    let is_deterministic = write_choices(&mut out, &runnable)?;
    out.flush()?;
    if is_deterministic {
        writeln!(out, "unambiguous: with no choice, no input has two parses")?;
    } else if arguments.max_steps > 0 {
        ambiguity::write(&mut out, runnable, &compilation.sources, arguments)?;
    }
    out.flush()?;
    Ok(Status::Success)
}

/// Says whether there are none.
fn write_choices(out: &mut impl Write, grammar: &Grammar) -> io::Result<bool> {
    let plan = |sizes| Some(dcg_plan::plan(grammar, None, sizes).ok()?.choices());
    let (engine, choices) = if let Some(choices) = plan(Sizes::GENERATED) {
        ("generated code", choices)
    } else if let Some(choices) = plan(Sizes::INTERPRETED) {
        ("an interpreted plan", choices)
    } else {
        (
            "the memoising engine",
            dcg_plan::choices_among_rules(grammar),
        )
    };
    writeln!(out, "in the macro: runs as {engine}")?;
    // Copies made by `call` or by precedence count once. `None` is the end of the input.
    let mut by_name: BTreeMap<String, BTreeSet<_>> = BTreeMap::new();
    for (id, set) in choices {
        let terminals = set
            .terminals()
            .into_iter()
            .map(Some)
            .chain(set.has_end.then_some(None));
        (by_name.entry(describe(grammar, id)).or_default()).extend(terminals);
    }
    writeln!(
        out,
        "choices:{}",
        if by_name.is_empty() { " none" } else { "" }
    )?;
    let has_none = by_name.is_empty();
    for (name, terminals) in by_name {
        let shown = terminals.iter().take(MOST_TERMINALS).map(|terminal| {
            terminal.map_or("the end".to_owned(), |id| print::terminal(grammar, id))
        });
        let others = terminals.len().saturating_sub(MOST_TERMINALS);
        let others = (others > 0).then(|| format!("and {others} more"));
        writeln!(
            out,
            "  {name} before {}",
            Vec::from_iter(shown.chain(others)).join(", ")
        )?;
    }
    Ok(has_none)
}

fn describe(grammar: &Grammar, id: NonterminalId) -> String {
    let nonterminal = grammar.nonterminal(id);
    match nonterminal.kind {
        NonterminalKind::Written | NonterminalKind::Clause => print::signature(grammar, id),
        _ => grammar.names.text(nonterminal.name).to_owned(),
    }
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
