//! Warnings: singleton variables, unused rules, and what matches nothing in ABNF.
//!
//! Prolog files may be someone else's and have thousands of either, so they get one warning of
//! each kind, which says how many more there are. Other included files are shared among grammars,
//! so what one grammar does not reach in them gets none.

use super::barren::{Barren, explain_recursion};
use super::some_of;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::lower::Lowered;
use crate::lower::definitions::Definition;
use crate::skeleton;
use crate::source::Sources;
use crate::syntax::{Dialect, Kind, Program};
use dcg_grammar::{Item, Name, Terminal};

pub(crate) fn singleton_variables(
    program: &Program,
    lowered: &Lowered,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let reached = skeleton::reached(&lowered.grammar);
    let mut counts = vec![0_u32; program.names.count()];
    let mut occurrences: Vec<(Name, Span)> = Vec::new();
    for clause in &program.clauses {
        let is_reached = || {
            let id = lowered.definitions.find(clause.signature);
            id.is_some_and(|id| is_used(&lowered.definitions.list[id.index()], program, &reached))
        };
        if program.is_library(clause.span)
            || program.macro_source != Some(clause.span.source) && !is_reached()
        {
            continue;
        }
        for part in [&clause.head, &clause.body] {
            part.each(&mut |node| {
                if let Kind::Variable(name) = node.kind {
                    counts[name.index()] += 1;
                    occurrences.push((name, node.span));
                }
            });
        }
        for (name, span) in occurrences.drain(..) {
            let text = program.names.text(name);
            if std::mem::take(&mut counts[name.index()]) == 1 && !text.starts_with('_') {
                let warning = Diagnostic::warning(
                    span,
                    format!("the variable `{text}` occurs only once in its rule"),
                );
                found.push(warning.help(format!(
                    "if that is meant, write `_` or `_{text}`, or `#![allow(singleton_variables)]`"
                )));
            }
        }
    }
    one_for_prolog_files(found, program, sources)
}

pub(crate) fn unused_rules(
    program: &Program,
    lowered: &Lowered,
    barren: &Barren,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let grammar = &lowered.grammar;
    let reached = skeleton::reached(grammar);
    let mut recursion_of = vec![None; reached.len()];
    for members in barren.endless_recursions() {
        recursion_of[members.iter().copied().min().unwrap_or_default()] = Some(members);
    }
    let unused = |span, what: String| {
        (!program.is_shared(span)).then(|| {
            Diagnostic::warning(span, format!("{what} is not used by any entry"))
                .help("use it or remove it, or write `#![allow(unused_rules)]`")
        })
    };
    let mut found = Vec::new();
    for error in &program.prolog.passed_over {
        found.push(
            Diagnostic {
                severity: Severity::Warning,
                ..error.clone()
            }
            .note("it is passed over, since no entry needs it"),
        );
    }
    for definition in lowered
        .definitions
        .list
        .iter()
        .filter(|definition| !definition.clauses.is_empty() && !definition.is_library)
    {
        let name = format!(
            "`{}/{}`",
            grammar.names.text(definition.signature.name),
            definition.signature.arity
        );
        let mut copies = definition.copies.iter().map(|copy| copy.index());
        if !is_used(definition, program, &reached) {
            found.extend(unused(definition.span, name));
        } else if let Some(members) = copies.find_map(|copy| recursion_of[copy]) {
            let warning = Diagnostic::warning(
                definition.span,
                format!("{name} can match nothing, so no parse uses it"),
            );
            found.push(explain_recursion(warning, lowered, members));
        }
    }
    let mut is_used = vec![false; grammar.tokens.len()];
    for item in grammar.rules.iter().flat_map(|rule| &rule.body) {
        if let Item::Terminal(terminal, _) = item
            && let Terminal::Token(token) = grammar.terminals[terminal.index()]
        {
            is_used[token.index()] = true;
        }
    }
    // A token that is declared for its keywords alone still has an effect.
    for (token, _) in program
        .tokens
        .iter()
        .zip(is_used)
        .filter(|(token, is_used)| !is_used && !token.except_keywords)
    {
        found.extend(unused(
            token.span,
            format!("the token `{}`", grammar.names.text(token.name)),
        ));
    }
    one_for_prolog_files(found, program, sources)
}

/// The warnings for the prose and the undefined names of ABNF that an entry reaches.
pub(crate) fn dead_ends(program: &Program, lowered: &Lowered) -> Vec<Diagnostic> {
    let reached = skeleton::reached(&lowered.grammar);
    let is_reached = |signature| {
        lowered
            .copies(signature)
            .iter()
            .any(|copy| reached[copy.index()])
    };
    let dead_ends = program
        .abnf
        .dead_ends
        .iter()
        .filter(|(signature, _)| is_reached(*signature));
    dead_ends.map(|(_, warning)| warning.clone()).collect()
}

fn is_used(definition: &Definition, program: &Program, reached: &[bool]) -> bool {
    match program.dialect(definition.span) {
        Dialect::Prolog => definition.is_used,
        _ => definition.copies.iter().any(|copy| reached[copy.index()]),
    }
}

fn one_for_prolog_files(
    mut warnings: Vec<Diagnostic>,
    program: &Program,
    sources: &Sources,
) -> Vec<Diagnostic> {
    const MOST_NAMED: usize = 5;
    let is_prolog = |warning: &Diagnostic| program.dialect(warning.span) == Dialect::Prolog;
    warnings.sort_by_cached_key(|warning| usize::from(is_prolog(warning)));
    let mut kept = Vec::new();
    for group in warnings.chunk_by(|first, second| is_prolog(first) == is_prolog(second)) {
        match group {
            [first, others @ ..] if !others.is_empty() && is_prolog(first) => {
                let mut places = vec![String::new(); others.len()];
                for (place, other) in places.iter_mut().zip(others).take(MOST_NAMED) {
                    *place = sources.place(other.span);
                }
                kept.push(first.clone().note(format!(
                    "there are more like it, at {}",
                    some_of(&places, MOST_NAMED)
                )));
            }
            _ => kept.extend_from_slice(group),
        }
    }
    kept
}
