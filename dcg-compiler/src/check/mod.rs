//! What is checked once a grammar is lowered, and how much of it is shown.

pub(crate) mod barren;
pub(crate) mod offline_parsability;
pub(crate) mod warnings;

use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::{Grammar, NonterminalId};
use rustc_hash::FxHashSet;

/// How many errors are shown. The last says how many more there are.
pub const MOST_ERRORS: usize = 100;

/// In the order of the text, each once, and no more than can be read.
pub(crate) fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span, diagnostic.message.clone())));
    let mut errors = 0;
    diagnostics.retain(|diagnostic| {
        errors += usize::from(diagnostic.severity == Severity::Error);
        diagnostic.severity == Severity::Warning || errors <= MOST_ERRORS
    });
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
    let last = diagnostics
        .iter_mut()
        .rfind(|diagnostic| diagnostic.severity == Severity::Error);
    if let Some(last) = last.filter(|_| errors > MOST_ERRORS) {
        last.notes.push(format!(
            "{} more errors are not shown",
            errors - MOST_ERRORS
        ));
    }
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

fn symbol(grammar: &Grammar, nonterminal: NonterminalId) -> String {
    let nonterminal = grammar.nonterminal(nonterminal);
    format!(
        "`{}/{}`",
        grammar.names.text(nonterminal.name),
        nonterminal.arity
    )
}
