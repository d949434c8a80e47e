//! A position in; out, the word or operator that stands there, or the token that breaks off later.
//!
//! A grammar has no lexer, so these are the pieces that a reader would see, by its terminals.

use crate::error::{clipped, quoted};
use crate::memo::chart::notes::Notes;
use crate::problem::Problem;
use crate::value::{Term, View};
use dcg_grammar::dfa::Dfa;
use dcg_grammar::{Grammar, InputKind, Terminal, TerminalId};
use std::ops::Range;

const OPERATOR_PARTS: &str = "!$%&*+-/:<=>?@^|~.";
/// A pattern that can go on with more ASCII characters than this is reading free text, such as the rest
/// of a line.
const FREE_TEXT: usize = 80;
/// The most bytes of input that a message shows in one place.
const MOST_SHOWN: usize = 32;

/// A token or a skip that started well and could not be finished.
pub(super) struct Broken<'g> {
    /// The token, or `None` for a skip.
    pub terminal: Option<TerminalId>,
    /// The label of a skip.
    pub label: Option<&'g str>,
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
            // A token that can start with anything is no sign of where a word ends.
            Terminal::Token(id)
                if !is_free_text(&grammar.tokens[id.index()].pattern, Dfa::START) =>
            {
                token = Some(token.map_or(end, |other| other.min(end)));
            }
            _ => {}
        }
    }
    (literal, token)
}

fn is_free_text(pattern: &Dfa, state: u16) -> bool {
    let next = (b' '..=b'~').filter(|&byte| pattern.step(state, byte) != Dfa::DEAD);
    next.count() > FREE_TEXT
}

/// Whether a skip has read all that opens it: `/*` is a comment, but `/` alone is not yet.
fn has_opened(pattern: &Dfa, text: &[u8]) -> bool {
    let mut state = Dfa::START;
    text.iter().take(MOST_SHOWN).any(|&byte| {
        state = pattern.step(state, byte);
        is_free_text(pattern, state)
    })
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

/// The same as a message shows it: text in quotes, bytes as a rule would write them, and a token as
/// it stands in its text or else by its name and values.
pub(super) fn shown(problem: &Problem<'_>, positions: Range<usize>) -> String {
    let (input, original) = (&problem.input, problem.input.original());
    let Some(text) = text(problem, positions.clone()) else {
        return "end of input".to_owned();
    };
    let source = (original.text).map(|text| &text[input.offsets(positions.clone())]);
    match problem.grammar.input {
        InputKind::Bytes if positions.len() > 1 => {
            let bytes = &input.bytes[positions][..];
            let start = &bytes[..bytes.len().min(MOST_SHOWN)];
            format!(
                "b\"{}\"",
                clipped(&start.escape_ascii().to_string(), MOST_SHOWN - 1)
            )
        }
        InputKind::Bytes => text,
        InputKind::Tokens => match source.filter(|source| !source.trim().is_empty()) {
            Some(source) => quoted(source, MOST_SHOWN),
            None => {
                let tokens = input.elements[positions].iter().take(MOST_SHOWN);
                let tokens = tokens.map(|&token| token_name(Term::new(&problem.store, token)));
                clipped(&tokens.collect::<Vec<_>>().join(" "), 2 * MOST_SHOWN)
            }
        },
        _ if matches!(&*text, "\n" | "\r" | "\r\n") => "end of line".to_owned(),
        _ => quoted(&text, MOST_SHOWN),
    }
}

/// `semicolon`, `name "x"` or `number 1`.
fn token_name(token: Term<'_, '_>) -> String {
    match token.view() {
        View::Text(name) => name.to_owned(),
        View::Compound(name, arguments) => {
            let values = arguments.filter_map(|value| match value.view() {
                View::Text(text) => Some(format!(" {}", quoted(text, MOST_SHOWN))),
                View::Variable(_) => None,
                _ => Some(format!(" {}", value.brief())),
            });
            name.to_owned() + &values.collect::<String>()
        }
        _ => token.brief(),
    }
}

/// The token or skip that failed furthest on, if that is past the error at `at` and past any
/// terminal that matches there: the `/` of `/ b` is an operator, not the start of a broken `//`.
pub(super) fn broken<'g>(problem: &Problem<'g>, notes: &Notes, at: usize) -> Option<Broken<'g>> {
    if problem.grammar.input.is_split() {
        return None;
    }
    let (literal, token) = matches_at(problem, at);
    let (mut furthest, mut best) = (literal.max(token).unwrap_or(at), None);
    let mut consider = |terminal: Option<TerminalId>, pattern: &'g Dfa, start: usize| {
        let (length, read) = pattern.longest(&problem.input.bytes[start..]);
        let end = (problem.input.text)
            .map_or(start + read, |text| text.floor_char_boundary(start + read));
        let text = &problem.input.bytes[start..end];
        if length == 0 && end > furthest && (terminal.is_some() || has_opened(pattern, text)) {
            furthest = end;
            best = Some(Broken {
                terminal,
                label: terminal.map_or_else(|| skip_label(problem.grammar, text), |_| None),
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
    for (start, column) in &notes.columns {
        let set = column.stop.skips.map(|set| grammar.skip_set(set));
        if let Some(pattern) = set.and_then(|set| set.pattern.as_ref()) {
            consider(None, pattern, *start);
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
            label: (notes.failed_skip_rule).and_then(|id| grammar.nonterminal(id).label.as_deref()),
            positions,
            pattern: None,
        });
    }
    best
}

/// The label of the skip that this text is a start of.
fn skip_label<'g>(grammar: &'g Grammar, text: &[u8]) -> Option<&'g str> {
    let mut labelled = grammar.skip_sets.iter().flat_map(|set| &set.labelled);
    let skip = labelled.find(|skip| skip.pattern.run(Dfa::START, text).0 != Dfa::DEAD)?;
    Some(&skip.label)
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
