//! The warning for a literal that can be the start of a longer word.
//!
//! In: a grammar. Out: a warning for each literal that ends in a letter and is no keyword, where a
//! token can come right after it whose pattern also matches the two joined. With `"on", name`, the
//! text `online` reads as `on` and `line`.

use super::{literal_text, place_of_literal};
use crate::diagnostic::Diagnostic;
use crate::pattern::product::{Visit, search};
use crate::syntax::Program;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, Item, Rule, Terminal, TerminalId, Token, TokenId, graph, skeleton};
use std::collections::{HashMap, HashSet};

pub(crate) fn warnings(grammar: &Grammar, program: &Program) -> Vec<Diagnostic> {
    if program.allow.joined_words || grammar.input.is_split() {
        return Vec::new();
    }
    let nullable = skeleton::nullable(grammar);
    let (mut found, mut warned) = (Vec::new(), HashSet::new());
    // The tokens that were declared come first.
    for (index, token) in grammar.tokens[..program.tokens.len()].iter().enumerate() {
        let mut examples: HashMap<TerminalId, Option<String>> = HashMap::new();
        for (rule, id) in terminals_before(grammar, &nullable, TokenId::new(index)) {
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
    let text = str::from_utf8(literal_text(grammar, terminal)?).ok()?;
    (keyword_of.is_empty() && text.ends_with(char::is_alphabetic)).then_some(text)
}

/// A match of the token that is one with the word before it too.
fn joining_match(token: &Token, word: &str) -> Option<String> {
    let pattern = &token.pattern;
    let after_word = (word.bytes()).fold(Dfa::START, |state, byte| pattern.step(state, byte));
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
    nullable: &[bool],
    token: TokenId,
) -> Vec<(&'g Rule, TerminalId)> {
    let is_token = |item: &Item| matches!(item, Item::Terminal(id, _) if grammar.terminals[id.index()] == Terminal::Token(token));
    let is_transparent = |item: &Item| {
        item.is_nullable(nullable)
            && grammar
                .predicate(item)
                .is_none_or(|(_, must_match)| must_match)
    };
    let callee = |item: &Item| item.as_call().map(|call| call.nonterminal.index());

    // An edge to each head from what it can start with, and from each head to what can end it.
    let (mut starts, mut ends) = (
        vec![Vec::new(); nullable.len()],
        vec![Vec::new(); nullable.len()],
    );
    let mut roots = Vec::new();
    for rule in &grammar.rules {
        let head = rule.head.nonterminal.index();
        let reach = |items: &mut dyn Iterator<Item = &Item>| {
            1 + items.take_while(|item| is_transparent(item)).count()
        };
        for item in rule.body.iter().take(reach(&mut rule.body.iter())) {
            roots.extend(is_token(item).then_some(head));
            callee(item).inspect(|&callee| starts[callee].push(head));
        }
        let last = rule
            .body
            .iter()
            .rev()
            .take(reach(&mut rule.body.iter().rev()));
        ends[head].extend(last.filter_map(callee));
    }
    let starts_with_token = graph::reachable(&starts, roots);

    // The items of a rule that the token can follow, given whether it can follow the rule.
    let followed = |rule: &'g Rule, mut is_next: bool| {
        let mut found = Vec::new();
        for item in rule.body.iter().rev() {
            found.extend(is_next.then_some(item));
            is_next = is_next && is_transparent(item)
                || is_token(item)
                || callee(item).is_some_and(|callee| starts_with_token[callee]);
        }
        found
    };
    let inside = grammar.rules.iter().flat_map(|rule| followed(rule, false));
    let is_followed = graph::reachable(&ends, inside.filter_map(callee).collect());
    let mut found = Vec::new();
    for rule in &grammar.rules {
        for item in followed(rule, is_followed[rule.head.nonterminal.index()]) {
            if let Item::Terminal(id, _) = item {
                found.push((rule, *id));
            }
        }
    }
    found
}
