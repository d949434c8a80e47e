//! The warning for a literal that can be the start of a longer word.
//!
//! In: a grammar. Out: a warning for each literal that ends in a letter and is no keyword, where a
//! token can come right after it whose pattern also matches the two joined. With `"on", name`, the
//! text `online` reads as `on` and `line`.

use super::place_of_literal;
use crate::diagnostic::Diagnostic;
use crate::syntax::Program;
use dcg_grammar::analysis::Relation;
use dcg_grammar::analysis::search::{Visit, search};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, Rule, Terminal, TerminalId, Token, TokenId};
use std::collections::{HashMap, HashSet};

pub(crate) fn warnings(grammar: &Grammar, program: &Program) -> Vec<Diagnostic> {
    if program.allow.joined_words || grammar.input.is_split() {
        return Vec::new();
    }
    let relation = Relation::new(grammar);
    let (mut found, mut warned) = (Vec::new(), HashSet::new());
    // The tokens that were declared come first.
    for (index, token) in grammar.tokens[..program.tokens.len()].iter().enumerate() {
        let mut examples: HashMap<TerminalId, Option<String>> = HashMap::new();
        for (rule, id) in terminals_before(grammar, &relation, TokenId::new(index)) {
            let terminal = &grammar.terminals[id.index()];
            let Some(word) = word(grammar, terminal) else {
                continue;
            };
            if let Some(rest) = examples
                .entry(id)
                .or_insert_with(|| joining_match(token, word))
                && warned.insert(id)
            {
                let name = &token.name;
                let message = format!("{word:?} can be the start of a longer `{name}`");
                found.push(
                    Diagnostic::warning(place_of_literal(grammar, program, rule, terminal), message)
                        .note(format!("{:?} can be read as {word:?} and then {rest:?}", format!("{word}{rest}")))
                        .help(format!(
                            "declare `{name}` with `except keywords`, and add `soft {word:?};` if it is a `{name}` too; \
                             or write `#![allow(joined_words)]`"
                        )),
                );
            }
        }
    }
    found
}

/// The text of a literal that ends in a letter and is no keyword.
fn word<'g>(grammar: &'g Grammar, terminal: &'g Terminal) -> Option<&'g str> {
    let keyword_of = match terminal {
        Terminal::Literal { keyword_of, .. } => keyword_of,
        Terminal::Token(token) => &grammar.tokens[token.index()].keyword_of,
        _ => return None,
    };
    let text = str::from_utf8(terminal.literal_text(grammar)?).ok()?;
    (keyword_of.is_empty() && text.ends_with(char::is_alphabetic)).then_some(text)
}

/// A match of the token that is one with the word before it too.
fn joining_match(token: &Token, word: &str) -> Option<String> {
    let pattern = &token.pattern;
    let after_word = pattern.after(word.as_bytes());
    let text = search(
        [pattern, pattern],
        after_word,
        &mut |alone, joined| match joined {
            Dfa::DEAD => Visit::Prune,
            _ if pattern.accepts(alone) && pattern.accepts(joined) => Visit::Found,
            _ => Visit::Continue,
        },
    )?;
    Some(String::from_utf8_lossy(&text).into_owned())
}

/// Each use of a terminal that the token can follow directly. A `not` between them is taken to be
/// there to keep them apart.
fn terminals_before<'g>(
    grammar: &'g Grammar,
    relation: &Relation,
    token: TokenId,
) -> Vec<(&'g Rule, TerminalId)> {
    let ids = (0..grammar.terminals.len()).map(TerminalId::new);
    let own = ids.filter(|id| grammar.terminals[id.index()] == Terminal::Token(token));
    let seeds: Vec<_> = own.map(|id| relation.terminal(id)).collect();
    let barred: Vec<_> = relation.negations().iter().map(|&(node, _)| node).collect();
    let reached = relation.reach(&seeds, &barred, &mut 0);
    (relation.terminal_uses().iter())
        .filter(|used| reached[used.next.index()])
        .map(|used| (&grammar.rules[used.rule.index()], used.terminal))
        .collect()
}
