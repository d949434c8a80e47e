//! A set of skips in; out, a warning for each pattern that runs on past a whole match of
//! another skip, as `--.*` does past `--[[c]]`, into text that would otherwise be parsed.

use super::quoted;
use super::rules::SkipRules;
use crate::diagnostic::{Diagnostic, Span};
use crate::pattern;
use crate::syntax::Pattern;
use dcg_grammar::analysis::search::{Visit, readable_bytes, search};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, SkipSet};

/// The most outermost alternatives that are compared with one another.
const MOST_COMPARED: usize = 32;

pub(super) fn warnings(
    grammar: &Grammar,
    set: &SkipSet,
    written: &[Pattern],
    rules: &mut SkipRules,
) -> Vec<Diagnostic> {
    let kept: Vec<u8> = (readable_bytes().into_iter())
        .filter(|&byte| !set.may_start(byte))
        .collect();
    let alternatives = |skip: &Pattern| {
        let span = skip.span;
        (pattern::alternatives(skip, grammar.input).into_iter()).map(move |dfa| (dfa, span))
    };
    let patterns: Vec<(Dfa, Span)> = written
        .iter()
        .flat_map(alternatives)
        .take(MOST_COMPARED)
        .collect();

    let mut found = Vec::new();
    for (long, span) in &patterns {
        let mut others = patterns.iter().filter(|(other, _)| other != long);
        let past_pattern = others.find_map(|(short, _)| runs_past(long, short, &kept));
        let past = past_pattern
            .map(|text| format!("{}, a whole match of another", quoted(&text)))
            .or_else(|| {
                let (name, ends) = rules.first_within(long, false)?;
                let goes_on =
                    |&state: &u16| kept.iter().any(|&byte| long.step(state, byte) != Dfa::DEAD);
                ends.iter()
                    .any(goes_on)
                    .then(|| format!("a whole `{name}`"))
            });
        found.extend(past.map(|past| {
            Diagnostic::warning(*span, format!("this skip pattern can run on past {past}"))
                .note("among skips the longest match wins, so the text that follows is lost")
                .help("keep the two from starting alike, make them one `skip` rule with `not`, or write `#![allow(overlapping_skips)]`")
        }));
    }
    found
}

/// A longest match of `short`, after which `long` takes one of the `kept` bytes.
fn runs_past(long: &Dfa, short: &Dfa, kept: &[u8]) -> Option<Vec<u8>> {
    // A block comment is meant to outrun a line comment, which has no end of its own.
    let has_no_end =
        (0..long.accepting.len() as u16).any(|state| long.accepts(state) && !long.is_final(state));
    search([long, short], Dfa::START, &mut |own, other| {
        let is_lost =
            |&byte: &u8| long.step(own, byte) != Dfa::DEAD && short.step(other, byte) == Dfa::DEAD;
        match other {
            Dfa::DEAD => Visit::Prune,
            _ if short.accepts(other)
                && (has_no_end || short.is_final(other))
                && kept.iter().any(is_lost) =>
            {
                Visit::Found
            }
            _ => Visit::Continue,
        }
    })
}
