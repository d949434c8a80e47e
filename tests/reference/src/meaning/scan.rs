//! What a terminal matches at a byte offset of the input, and what is skipped there.

use super::flat::{Flat, FlatItem};
use crate::{Lexis, OwnedTerm, Skips, Terminal, Token};

/// The input up to some end, which `within` moves.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub input: &'a str,
    lexis: &'a Lexis,
    /// The literals that a token with `except keywords` does not match.
    reserved: &'a [&'static str],
}

/// Every literal but the soft keywords.
pub(crate) fn reserved(flat: &Flat) -> Vec<&'static str> {
    let mut literals = flat.literals();
    if let Lexis::Text(text) = &flat.source.lexis {
        literals.retain(|literal| !text.is_all_soft && text.soft != Some(literal));
    }
    literals
}

impl Flat<'_> {
    pub fn literals(&self) -> Vec<&'static str> {
        let steps = self.rules.iter().flat_map(|rule| &rule.body);
        let literals = steps.filter_map(|step| match step {
            FlatItem::Terminal(Terminal::Literal(text) | Terminal::Caseless(text)) => Some(*text),
            _ => None,
        });
        literals.collect()
    }
}

impl<'a> Scanner<'a> {
    pub fn new(lexis: &'a Lexis, reserved: &'a [&'static str], input: &'a str) -> Self {
        Self {
            input,
            lexis,
            reserved,
        }
    }

    pub fn up_to(self, end: usize) -> Self {
        let input = &self.input[..end];
        Self { input, ..self }
    }

    /// Where the next terminal would start.
    pub fn skip(&self, skips: Skips, at: usize) -> usize {
        let mut rest = &self.input[at..];
        loop {
            let shorter = match (self.lexis, skips) {
                (Lexis::Words, _) => rest.strip_prefix(' '),
                (Lexis::Text(_), Skips::Tildes) => rest.strip_prefix('~'),
                (Lexis::Text(text), Skips::Usual) => rest
                    .strip_prefix(|c| text.blanks.contains(c))
                    .or_else(|| after_comment(rest).filter(|_| text.skips_comments)),
                _ => None,
            };
            match shorter {
                Some(shorter) => rest = shorter,
                None => return self.input.len() - rest.len(),
            }
        }
    }

    /// Where the next 0, 1, 2… words or characters after `from` end.
    pub fn unit_ends(&self, from: usize) -> Vec<usize> {
        let next = |&at: &usize| self.end_of(&Terminal::Any(None), self.skip(Skips::Nothing, at));
        std::iter::successors(Some(from), next).collect()
    }

    /// The white space that starts the line, if nothing else stands on it before `at`.
    pub fn indentation(&self, at: usize) -> Option<&'a str> {
        let line = self.input[..at].rsplit('\n').next()?;
        line.chars().all(|c| " \t".contains(c)).then_some(line)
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
            (Lexis::Tokens, Terminal::Literal(text)) => rest.starts_with(text).then_some(1),
            (Lexis::Tokens, Terminal::Token(token, _)) => {
                token.characters.contains(first).then_some(1)
            }
            (Lexis::Tokens, _) => Some(1),
            (Lexis::Text(lexis), Terminal::Literal(text) | Terminal::Caseless(text)) => {
                let runs_on = |token: &Token| {
                    token.except_keywords
                        && run(token, text) == *text
                        && run(token, rest).len() > text.len()
                };
                let found = rest.get(..text.len())?;
                let is_same = found == *text
                    || matches!(terminal, Terminal::Caseless(_)) && found.to_lowercase() == *text;
                (is_same && !lexis.tokens.iter().any(runs_on)).then_some(text.len())
            }
            (_, Terminal::Any(_)) => Some(first.len_utf8()),
            (_, Terminal::Class(class, _)) => class.contains(first).then_some(first.len_utf8()),
            (_, Terminal::Integer(integer, _)) => rest.get(..integer.width).map(str::len),
            (_, Terminal::Token(token, _)) => {
                let text = run(token, rest);
                let is_keyword = token.except_keywords && self.reserved.contains(&text);
                (!text.is_empty() && !is_keyword).then_some(text.len())
            }
        };
        Some(start + length?)
    }

    /// The value of the text that a terminal matched; `None` for a number that does not fit.
    pub fn value(&self, terminal: &Terminal, text: &str) -> Option<OwnedTerm> {
        let number = |bytes: &mut dyn Iterator<Item = u8>| {
            OwnedTerm::Int(bytes.fold(0, |high, low| high * 256 + i64::from(low)))
        };
        Some(match (self.lexis, terminal) {
            (_, Terminal::Token(token, _)) if token.is_number => OwnedTerm::Int(text.parse().ok()?),
            (_, Terminal::Integer(integer, _)) if integer.is_big => number(&mut text.bytes()),
            (_, Terminal::Integer(..)) => number(&mut text.bytes().rev()),
            (Lexis::Tokens, Terminal::Any(_)) => OwnedTerm::token(text.chars().next()?),
            (Lexis::Text(lexis), Terminal::Any(_) | Terminal::Class(..)) if lexis.is_bytes => {
                number(&mut text.bytes())
            }
            _ => OwnedTerm::atom(text),
        })
    }
}

/// What follows the comment that starts the text. One is `<`, any `c`s and comments, and `>`.
fn after_comment(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('<')?;
    while let Some(shorter) = rest.strip_prefix('c').or_else(|| after_comment(rest)) {
        rest = shorter;
    }
    rest.strip_prefix('>')
}

fn run<'t>(token: &Token, text: &'t str) -> &'t str {
    let end = text.find(|c| !token.characters.contains(c));
    &text[..end.unwrap_or(text.len())]
}
