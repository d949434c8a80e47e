//! What is checked once a grammar is lowered, and how much of it is shown.

pub(crate) mod barren;
mod cycle_report;
pub(crate) mod joined_words;
pub(crate) mod lookahead_cycles;
pub(crate) mod offline_parsability;
pub(crate) mod regions;
pub(crate) mod skip;
pub(crate) mod warnings;

use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::syntax::{Kind, Program};
use dcg_grammar::{Grammar, Rule, Terminal};
use std::collections::HashSet;

/// How many errors are shown, and how many warnings. The last says how many more there are.
pub(crate) const MOST_ERRORS: usize = 100;

/// In the order of the text, each once, and no more than can be read.
pub(crate) fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    let (mut seen, mut errors, mut warnings) = (HashSet::new(), Vec::new(), Vec::new());
    for diagnostic in std::mem::take(diagnostics) {
        match diagnostic.severity {
            _ if !seen.insert((diagnostic.span, diagnostic.message.clone())) => {}
            Severity::Error => errors.push(diagnostic),
            Severity::Warning => warnings.push(diagnostic),
        }
    }
    for (mut kind, name) in [(errors, "errors"), (warnings, "warnings")] {
        let hidden = kind.len().saturating_sub(MOST_ERRORS);
        kind.truncate(MOST_ERRORS);
        kind.sort_by_cached_key(Diagnostic::place);
        if let Some(last) = kind.last_mut().filter(|_| hidden > 0) {
            last.notes
                .push(format!("{hidden} more {name} are not shown"));
        }
        diagnostics.append(&mut kind);
    }
    diagnostics.sort_by_cached_key(Diagnostic::place);
}

/// The first few of some texts, as a list in a sentence.
fn some_of(texts: &[String], most: usize) -> String {
    match texts {
        _ if texts.len() > most => format!(
            "{} and {} more",
            texts[..most].join(", "),
            texts.len() - most
        ),
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => texts.concat(),
    }
}

/// Where the rule has this literal, or else the rule.
fn place_of_literal(
    grammar: &Grammar,
    program: &Program,
    rule: &Rule,
    terminal: &Terminal,
) -> Span {
    let (whole, mut found) = (rule.origin.span, None);
    let clause = (program.clauses).get((rule.origin.number as usize).wrapping_sub(1));
    if let (Some(clause), Some(literal)) = (clause, terminal.literal_text(grammar)) {
        clause.body.each(&mut |node| {
            if matches!(node.kind, Kind::Text(text) if program.names.text(text).as_bytes() == literal)
                && (whole.start..whole.end).contains(&node.span.start)
            {
                found.get_or_insert(node.span);
            }
        });
    }
    found.unwrap_or(whole)
}
