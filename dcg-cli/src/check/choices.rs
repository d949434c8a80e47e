//! A grammar in; out, how it runs and why, and each choice with its lines and an input that reaches it.

use crate::draw::visible;
use dcg_compiler::print;
use dcg_grammar::analysis::shortest;
use dcg_grammar::written::{Owners, SourceLine};
use dcg_grammar::{Grammar, InputKind, TerminalId};
use dcg_plan::{Choice, Choices, Sizes};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// The most terminals, and the most lines, that are named for one choice.
const MOST_NAMED: usize = 6;

/// Says whether there are none.
pub fn write(out: &mut impl Write, grammar: &Grammar) -> io::Result<bool> {
    let (engine, choices) = plan(grammar);
    writeln!(out, "in the macro: runs as {engine}")?;
    writeln!(
        out,
        "choices:{}",
        if choices.is_empty() { " none" } else { "" }
    )?;
    // Copies made by `call` or by precedence count once.
    let (owners, mut places) = (Owners::new(grammar), BTreeMap::<_, Vec<&Choice>>::new());
    for choice in &choices {
        let owner = &owners.all[owners.of[choice.nonterminal.index()]];
        let rules = choice.rules.iter().map(|rule| &grammar.rules[rule.index()]);
        let written = rules.filter_map(|rule| grammar.written_rule(rule));
        let mut lines: BTreeSet<&SourceLine> = written.map(|rule| &rule.line).collect();
        lines.extend(owner.line.as_ref().filter(|_| lines.is_empty()));
        (places.entry((&owner.signature, lines)).or_default()).push(choice);
    }
    for ((name, lines), copies) in places {
        let next: BTreeSet<_> = copies.iter().flat_map(|choice| next(choice)).collect();
        let next = next.into_iter().map(|terminal| {
            terminal.map_or("the end".to_owned(), |id| print::terminal(grammar, id))
        });
        // A terminal has a copy for each set of skips that can follow it.
        let mut seen = BTreeSet::new();
        let next: Vec<String> = next.filter(|text| seen.insert(text.clone())).collect();
        match next.len() {
            0 => writeln!(out, "  {name}")?,
            _ => writeln!(out, "  {name} before {}", list(next.into_iter()))?,
        }
        let length = |choice: &&Choice| (choice.before.is_cut, choice.before.terminals.len());
        let nearest = copies.into_iter().min_by_key(length);
        let input = nearest.map_or_else(String::new, |choice| example(grammar, choice));
        let plural = if lines.len() == 1 { "" } else { "s" };
        let lines = list(lines.into_iter().map(SourceLine::to_string));
        writeln!(out, "    line{plural} {lines}; reached by {input}")?;
    }
    Ok(choices.is_empty())
}

/// What the grammar runs as, with the reason where that is not generated code.
fn plan(grammar: &Grammar) -> (String, Choices) {
    let choices = |sizes| dcg_plan::plan(grammar, None, sizes).map(|plan| plan.choices());
    match choices(Sizes::GENERATED).map_err(|reason| (reason, choices(Sizes::INTERPRETED))) {
        Ok(choices) => ("generated code".to_owned(), choices),
        Err((reason, Ok(choices))) => (format!("an interpreted plan, because {reason}"), choices),
        Err((_, Err(reason))) => (
            format!("the memoising engine, because {reason}"),
            dcg_plan::choices_among_rules(grammar),
        ),
    }
}

/// `None` is the end of the input.
fn next(choice: &Choice) -> impl Iterator<Item = Option<TerminalId>> {
    let terminals = choice.next.terminals().into_iter().map(Some);
    terminals.chain(choice.next.has_end.then_some(None))
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let others = items.len().saturating_sub(MOST_NAMED);
    let others = (others > 0).then(|| format!("and {others} more"));
    Vec::from_iter(items.take(MOST_NAMED).chain(others)).join(", ")
}

/// The input up to a choice, and then a terminal that does not settle it.
fn example(grammar: &Grammar, choice: &Choice) -> String {
    let last = next(choice).next().flatten();
    let (mut bytes, mut is_spaced) = (Vec::new(), false);
    for terminal in choice.before.terminals.iter().copied().chain(last) {
        bytes.extend(is_spaced.then_some(b' '));
        bytes.extend(shortest::text(
            grammar,
            &grammar.terminals[terminal.index()],
        ));
        is_spaced = grammar.input.is_split()
            || (grammar.skips_after(terminal))
                .is_some_and(|set| grammar.skip_set(set).may_start(b' '));
    }
    let text = match grammar.input {
        InputKind::Bytes => bytes.escape_ascii().to_string(),
        _ => visible(&String::from_utf8_lossy(&bytes)),
    };
    match (choice.before.is_cut, text.is_empty()) {
        (true, _) => format!("`…{text}`"),
        (false, true) => "the empty input".to_owned(),
        (false, false) => format!("`{text}`"),
    }
}
