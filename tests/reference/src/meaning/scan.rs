//! What a terminal matches at a byte offset of the input.

use super::flat::{Flat, FlatItem};
use crate::{Lexis, OwnedTerm, Terminal, Token};

pub(crate) struct Scanner<'a> {
    pub input: &'a str,
    lexis: &'a Lexis,
    literals: Vec<&'static str>,
}

impl<'a> Scanner<'a> {
    pub fn new(flat: &Flat<'a>, input: &'a str) -> Self {
        let steps = flat.rules.iter().flat_map(|rule| &rule.body);
        let literals = steps.filter_map(|step| match step {
            FlatItem::Terminal(Terminal::Literal(text) | Terminal::Caseless(text)) => Some(*text),
            _ => None,
        });
        Self {
            input,
            lexis: &flat.source.lexis,
            literals: literals.collect(),
        }
    }

    /// Where the next terminal would start.
    pub fn skip(&self, at: usize) -> usize {
        match self.lexis {
            Lexis::Text {
                skips_spaces: false,
                ..
            } => at,
            _ => self.input.len() - self.input[at..].trim_start_matches(' ').len(),
        }
    }

    /// Where the terminal ends, if it starts here.
    pub fn end_of(&self, terminal: &Terminal, start: usize) -> Option<usize> {
        let rest = &self.input[start..];
        let first = rest.chars().next()?;
        let length = match (self.lexis, terminal) {
            (Lexis::Words, _) => {
                let word = rest.split(' ').next()?;
                let differs = match terminal {
                    Terminal::Literal(text) => *text != word,
                    Terminal::Caseless(text) => *text != word.to_lowercase(),
                    _ => false,
                };
                (!differs).then_some(word.len())
            }
            (Lexis::Text { tokens, .. }, Terminal::Literal(text) | Terminal::Caseless(text)) => {
                let runs_on = |token: &Token| {
                    token.except_keywords
                        && run(token, text) == *text
                        && run(token, rest).len() > text.len()
                };
                let found = rest.get(..text.len())?;
                let is_same = found == *text
                    || matches!(terminal, Terminal::Caseless(_)) && found.to_lowercase() == *text;
                (is_same && !tokens.iter().any(runs_on)).then_some(text.len())
            }
            (_, Terminal::Any(_)) => Some(first.len_utf8()),
            (_, Terminal::Class(class, _)) => class.contains(first).then_some(first.len_utf8()),
            (_, Terminal::Token(token, _)) => {
                let text = run(token, rest);
                let is_keyword = token.except_keywords && self.literals.contains(&text);
                (!text.is_empty() && !is_keyword).then_some(text.len())
            }
        };
        Some(start + length?)
    }
}

/// The value of the text that a terminal matched; `None` for a number that does not fit.
pub(crate) fn value(terminal: &Terminal, text: &str) -> Option<OwnedTerm> {
    match terminal {
        Terminal::Token(token, _) if token.is_number => text.parse().ok().map(OwnedTerm::Int),
        _ => Some(OwnedTerm::atom(text)),
    }
}

fn run<'t>(token: &Token, text: &'t str) -> &'t str {
    let end = text.find(|c| !token.characters.contains(c));
    &text[..end.unwrap_or(text.len())]
}
