//! Warnings about text that `skip` takes from the grammar.
//!
//! In: a grammar whose `#[skip]` and `#[no_skip]` are resolved. Out: a warning for each terminal
//! that `skip` takes first, always or for some of its texts, and for each skip pattern that runs on
//! past a whole match of another.

mod gaps;
mod overlaps;
mod rules;

use crate::diagnostic::Diagnostic;
use crate::lower::SkipSets;
use crate::syntax::{Pattern, Program};
use crate::{pattern, print};
use dcg_grammar::analysis::search::{Visit, search};
use dcg_grammar::dfa::Dfa;

use dcg_grammar::{Grammar, Item, NonterminalKind, SkipId, SkipSet, Terminal};
use rules::SkipRules;
use std::collections::HashMap;

/// What `skip` takes from a terminal, as a phrase such as `"//"`.
#[derive(Clone)]
enum Loss {
    Always(String),
    Sometimes(String),
}

pub(crate) fn warnings(
    grammar: &Grammar,
    program: &Program,
    written: &SkipSets,
) -> Vec<Diagnostic> {
    let sets = (0..grammar.skip_sets.len()).map(SkipId::new);
    sets.flat_map(|set| of_set(grammar, program, set, &written.patterns[set.index()]))
        .collect()
}

fn of_set(
    grammar: &Grammar,
    program: &Program,
    set_id: SkipId,
    patterns: &[Pattern],
) -> Vec<Diagnostic> {
    let set = grammar.skip_set(set_id);
    let mut rules = SkipRules::new(grammar, set);
    let mut found = Vec::new();
    if !program.allow.overlapping_skips {
        found = overlaps::warnings(grammar, set, patterns, &mut rules);
    }
    let mut losses = HashMap::new();
    for (rule, item) in gaps::terminals_after_skip(grammar, set_id) {
        let Item::Terminal(id, value) = item else {
            continue;
        };
        let terminal = &grammar.terminals[id.index()];
        // `[_]` asks for whatever comes next. Only a run of them is text that could have holes.
        let is_repeated =
            grammar.nonterminal(rule.head.nonterminal).kind == NonterminalKind::Repetition;
        if *terminal == Terminal::Any && !(is_repeated && value.is_some()) {
            continue;
        }
        let known = losses
            .entry(*id)
            .or_insert_with(|| loss(grammar, set, terminal, &mut rules));
        let Some(loss) = known else { continue };
        let (span, name) = match terminal {
            Terminal::Token(token) if let Some(declared) = program.tokens.get(token.index()) => (
                declared.span,
                format!("the token `{}`", program.names.text(declared.name)),
            ),
            _ => (
                super::place_of_literal(grammar, program, rule, terminal),
                format!("`{}`", print::terminal(grammar, *id)),
            ),
        };
        found.extend(match loss {
            Loss::Always(taken) if !program.allow.skipped_terminals => Some(
                Diagnostic::warning(span, format!("{name} never matches after a gap, since `skip` takes {taken} first"))
                    .help("narrow the `skip`, mark the rule around it `#[no_skip]`, or write `#![allow(skipped_terminals)]`"),
            ),
            Loss::Sometimes(taken) if !program.allow.skipped_prefixes => Some(
                Diagnostic::warning(span, format!("{name} can start with {taken}, which `skip` takes first"))
                    .help("to keep that text, mark the rule around it `#[no_skip]`; otherwise write `#![allow(skipped_prefixes)]`"),
            ),
            _ => None,
        });
    }
    found
}

fn loss(
    grammar: &Grammar,
    set: &SkipSet,
    terminal: &Terminal,
    rules: &mut SkipRules,
) -> Option<Loss> {
    let texts = pattern::of_terminal(grammar, terminal)?;
    if let Some(skip) = &set.pattern
        && let Some(taken) = search([&texts, skip], Dfa::START, &mut |_, state| match state {
            Dfa::DEAD => Visit::Prune,
            _ if skip.accepts(state) => Visit::Found,
            _ => Visit::Continue,
        })
    {
        let kept = search([&texts, skip], Dfa::START, &mut |own, state| match () {
            () if skip.accepts(state) => Visit::Prune,
            () if texts.accepts(own) => Visit::Found,
            () => Visit::Continue,
        });
        return Some(kept.map_or(Loss::Always(quoted(&taken)), |_| {
            Loss::Sometimes(quoted(&taken))
        }));
    }
    let is_literal = matches!(terminal, Terminal::Literal { .. });
    let (name, _) = rules.first_within(&texts, is_literal)?;
    let taken = format!("a `{name}`");
    Some(if is_literal {
        Loss::Always(taken)
    } else {
        Loss::Sometimes(taken)
    })
}

fn quoted(text: &[u8]) -> String {
    match str::from_utf8(text) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", text.escape_ascii()),
    }
}
