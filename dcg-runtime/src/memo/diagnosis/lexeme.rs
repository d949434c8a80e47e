//! A position in; out, the word or operator that stands there, or the token that breaks off later.
//!
//! A grammar has no lexer, so these are the pieces that a reader would see, by its terminals.

use crate::memo::chart::notes::Notes;
use crate::problem::Problem;
use crate::value::Term;
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Terminal, TerminalId};
use std::ops::Range;

const OPERATOR_PARTS: &str = "!$%&*+-/:<=>?@^|~.";
/// A token that can start with more ASCII characters than this, such as the rest of a line, is no
/// sign of where a word ends.
const MOST_FIRST_CHARACTERS: usize = 80;

/// A token or a skip that started well and could not be finished.
pub(super) struct Broken<'g> {
    /// The token, or `None` for a skip.
    pub terminal: Option<TerminalId>,
    /// From its start to the character at fault.
    pub positions: Range<usize>,
    /// `None` for a `skip` rule.
    pub pattern: Option<&'g Dfa>,
}

/// The end of the element, byte, word, operator or token at a position.
pub(super) fn end(problem: &Problem<'_>, at: usize) -> usize {
    let (grammar, input) = (problem.grammar, &problem.input);
    let Some(text) = input.text.filter(|_| !grammar.input.is_split()) else {
        return input.end.min(at + 1);
    };
    let rest = &text[at..];
    let run =
        |is_part: &dyn Fn(char) -> bool| at + rest.find(|c| !is_part(c)).unwrap_or(rest.len());
    let word = run(&is_word_part);
    if word > at && !rest.starts_with(|c: char| c.is_ascii_digit()) {
        return word;
    }
    let (literal, token) = matches_at(problem, at);
    let known = match word > at {
        true => token.map(|token| token.max(word)).or(Some(word)),
        false => literal.or(token),
    };
    let other = || {
        run(&|c| OPERATOR_PARTS.chars().any(|part| part == c)).max(at + rest.ceil_char_boundary(1))
    };
    known.unwrap_or_else(other)
}

/// The ends of the longest literal and of the shortest token that match at a position.
fn matches_at(problem: &Problem<'_>, at: usize) -> (Option<usize>, Option<usize>) {
    let (grammar, mut literal, mut token) = (problem.grammar, None, None::<usize>);
    for (index, terminal) in grammar.terminals.iter().enumerate() {
        let id = TerminalId::new(index);
        let Some(end) = problem.input.scan(&problem.store, id, at, &mut 0) else {
            continue;
        };
        match terminal {
            Terminal::Literal { .. } => literal = literal.max(Some(end)),
            Terminal::Token(id) if !starts_anywhere(&grammar.tokens[id.index()].pattern) => {
                token = Some(token.map_or(end, |other| other.min(end)));
            }
            _ => {}
        }
    }
    (literal, token)
}

fn starts_anywhere(pattern: &Dfa) -> bool {
    let firsts = (b' '..=b'~')
        .filter(|&byte| pattern.step(Dfa::START, byte) != Dfa::DEAD)
        .count();
    firsts > MOST_FIRST_CHARACTERS
}

/// Chinese and Japanese are written without spaces, so a run of their letters is no word.
fn is_word_part(character: char) -> bool {
    character == '_' || character.is_alphanumeric() && character < '\u{2e80}'
}

/// Whether two texts would be read as one word or operator if nothing stood between them.
#[inline]
pub(crate) fn would_join(left: u8, right: u8) -> bool {
    let is_word = |byte: u8| byte > 0x7f || is_word_part(byte.into());
    let is_operator = |byte: u8| OPERATOR_PARTS.as_bytes().contains(&byte);
    is_word(left) && is_word(right) || is_operator(left) && is_operator(right)
}

/// The input in these positions as `Error::found` gives it, or `None` at the end.
pub(super) fn text(problem: &Problem<'_>, positions: Range<usize>) -> Option<String> {
    let input = &problem.input;
    if positions.start == input.end {
        return None;
    }
    if !problem.grammar.input.is_split() {
        return Some(match input.text {
            Some(text) => text[positions].to_owned(),
            None => format!("{:#04x}", input.bytes[positions.start]),
        });
    }
    let mut words = Vec::new();
    for &element in input.elements[positions].iter().take(32) {
        words.push(match problem.store.bytes(element) {
            Some(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            None => Term::new(&problem.store, element).brief(),
        });
    }
    Some(words.join(" "))
}

/// The token or skip that failed furthest on, if that is past the error at `at` and past any
/// terminal that matches there: the `/` of `/ b` is an operator, not the start of a broken `//`.
pub(super) fn broken<'g>(problem: &Problem<'g>, notes: &Notes, at: usize) -> Option<Broken<'g>> {
    if problem.grammar.input.is_split() {
        return None;
    }
    let (literal, token) = matches_at(problem, at);
    let (mut furthest, mut best) = (literal.max(token).unwrap_or(at), None);
    let mut consider = |terminal, pattern: &'g Dfa, start: usize| {
        let (length, read) = pattern.longest(&problem.input.bytes[start..]);
        let end = (problem.input.text)
            .map_or(start + read, |text| text.floor_char_boundary(start + read));
        if length == 0 && end > furthest {
            furthest = end;
            best = Some(Broken {
                terminal,
                positions: start..end,
                pattern: Some(pattern),
            });
        }
    };
    let grammar = problem.grammar;
    for &(terminal, start) in &notes.failed_tokens {
        if let Terminal::Token(token) = grammar.terminals[terminal.index()] {
            consider(
                Some(terminal),
                &grammar.tokens[token.index()].pattern,
                start,
            );
        }
    }
    for &(start, _) in &notes.columns {
        for pattern in grammar.skip_sets.iter().flat_map(|set| &set.pattern) {
            consider(None, pattern, start);
        }
    }
    // Where a `skip` rule ties with a token, the token is inside what was meant as a comment.
    let positions = notes.failed_skip.clone();
    if positions.end >= furthest
        && positions.end > positions.start + 1
        && (positions.end > furthest || positions.end == problem.input.end)
    {
        best = Some(Broken {
            terminal: None,
            positions,
            pattern: None,
        });
    }
    best
}

impl<'g> Broken<'g> {
    /// Its pattern, and the state that this was in at the character at fault.
    pub fn state(&self, problem: &Problem<'g>) -> Option<(&'g Dfa, u16)> {
        let pattern = self.pattern?;
        Some((
            pattern,
            pattern
                .run(Dfa::START, &problem.input.bytes[self.positions.clone()])
                .0,
        ))
    }
}
