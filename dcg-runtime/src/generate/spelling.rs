//! A terminal and its value in; out, the text that scans to that value, if any does.

use crate::error::Error;
use crate::input::{Input, parse_binary, parse_float, parse_int};
use crate::solver::Solver;
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{InputKind, Terminal, TerminalId, TokenId, TokenValue};
use std::borrow::Cow;

/// The most zeros put before or after a number, for a pattern that wants a fixed width.
const MOST_PADDING: usize = 20;

/// The value of one use of a terminal, or `None` where `pattern` rules the terminal out.
/// In a random search, the case of a literal that ignores it is left open.
#[inline]
pub(super) fn value(
    solver: &mut Solver<'_>,
    id: TerminalId,
    pattern: Option<Word>,
    is_random: bool,
) -> Option<Word> {
    let store = &mut solver.store;
    let own = match &solver.grammar.terminals[id.index()] {
        Terminal::Literal { bytes, .. } => store.borrowed_text(bytes),
        Terminal::Element(key) => match Word::from_key(*key) {
            atom if atom.arity() == 0 => atom,
            functor => {
                let arguments: Vec<Word> = (0..functor.arity()).map(|_| store.variable()).collect();
                store.compound(functor, &arguments)
            }
        },
        // A literal whose case is ignored is spelled as it was written, unless its value says how.
        Terminal::Token(token)
            if let Some(text) = &solver.grammar.tokens[token.index()].literal
                && !is_random
                && pattern.is_none_or(|pattern| store.resolve(pattern).is_variable()) =>
        {
            store.borrowed_text(text)
        }
        Terminal::Class(_) | Terminal::Any | Terminal::Token(_) | Terminal::Rest => {
            let value = pattern.unwrap_or_else(|| store.variable());
            return admits(solver, id, value).then_some(value);
        }
    };
    (pattern.is_none_or(|pattern| solver.unify(own, pattern))).then_some(own)
}

/// Whether the terminal may have this value, which need not be bound yet.
#[inline]
pub(super) fn admits(solver: &Solver<'_>, id: TerminalId, value: Word) -> bool {
    let value = solver.store.resolve(value);
    value.is_variable()
        || solver.grammar.input == InputKind::Tokens
        || spell(solver, id, value).is_some()
}

/// The text of a terminal of `words`, `str` or `bytes`, whose value is resolved and bound.
#[inline]
pub(super) fn spell<'s>(
    solver: &'s Solver<'_>,
    id: TerminalId,
    value: Word,
) -> Option<Cow<'s, [u8]>> {
    let (grammar, store) = (solver.grammar, &solver.store);
    let terminal = &grammar.terminals[id.index()];
    let has = |unit: u32| next_unit(solver, id, unit) == Some(unit);
    let text: Cow<'s, [u8]> = match (terminal, grammar.input) {
        (Terminal::Token(token), _) => spell_token(solver, *token, value)?,
        (Terminal::Class(_) | Terminal::Any, InputKind::Bytes) => {
            let byte = u8::try_from(store.as_int(value)?).ok()?;
            has(byte.into()).then(|| vec![byte])?.into()
        }
        (Terminal::Class(_) | Terminal::Any, InputKind::Str) if grammar.reads_codes => {
            let character = char::from_u32(store.as_int(value)?.try_into().ok()?)?;
            (*terminal == Terminal::Any || has(character.into()))
                .then(|| character.to_string().into_bytes())?
                .into()
        }
        (Terminal::Rest, _) => store.bytes(value).filter(|text| !text.is_empty())?.into(),
        (Terminal::Class(_) | Terminal::Any, InputKind::Str) => {
            let text = Term::new(store, value).as_str()?;
            let character: char = text.parse().ok()?;
            (*terminal == Terminal::Any || has(character.into()))
                .then_some(text.as_bytes())?
                .into()
        }
        _ => store.bytes(value)?.into(),
    };
    (grammar.input == InputKind::Bytes || str::from_utf8(&text).is_ok()).then_some(text)
}

/// The first character or byte from `least` on that the terminal matches, if it is one that is
/// tried with each of them: a class, or any byte.
#[inline]
pub(super) fn next_unit(solver: &Solver<'_>, id: TerminalId, least: u32) -> Option<u32> {
    let ranges: &[(u32, u32)] = match (&solver.grammar.terminals[id.index()], solver.grammar.input)
    {
        (Terminal::Class(ranges), _) => ranges,
        (Terminal::Any, InputKind::Bytes) => &[(0, 0xff)],
        _ => &[],
    };
    let mut units = (ranges.iter()).flat_map(|&(first, last)| first.max(least)..=last);
    units.find(|&unit| char::from_u32(unit).is_some())
}

/// The value that a class has where it matched a unit from [`next_unit`].
#[inline]
pub(super) fn unit_value(solver: &mut Solver<'_>, unit: u32) -> Word {
    match char::from_u32(unit) {
        Some(character)
            if solver.grammar.input != InputKind::Bytes && !solver.grammar.reads_codes =>
        {
            (solver.store.heap).owned_text(character.encode_utf8(&mut [0; 4]).as_bytes())
        }
        _ => solver.store.int(unit.into()),
    }
}

/// The value that the terminal has where it matches this text, unless that is a fault.
#[inline]
pub(super) fn value_of(solver: &mut Solver<'_>, id: TerminalId, text: &[u8]) -> Option<Word> {
    let (grammar, store) = (solver.grammar, &mut solver.store);
    let terminal = &grammar.terminals[id.index()];
    let is_unit = matches!(terminal, Terminal::Class(_) | Terminal::Any);
    let number = match Input::of_bytes(grammar, &[]).value_kind(terminal) {
        TokenValue::Float => return Some(store.float(parse_float(str::from_utf8(text).ok()?)?)),
        TokenValue::Int => Some(parse_int(text)?),
        TokenValue::BigEndian(_) => Some(parse_binary(text.iter())?),
        TokenValue::LittleEndian(_) => Some(parse_binary(text.iter().rev())?),
        TokenValue::Text => match grammar.input {
            InputKind::Tokens => parse_int(text),
            InputKind::Bytes if is_unit => Some(text[0].into()),
            _ if is_unit && grammar.reads_codes => {
                Some(u32::from(str::from_utf8(text).ok()?.chars().next()?).into())
            }
            _ => None,
        },
    };
    Some(match number {
        Some(number) => store.int(number),
        None => store.heap.owned_text(text),
    })
}

/// Where a terminal ends, if it matches at `at` in text that is being put together. Such text is not
/// known to be UTF-8 as a whole, so a character is decoded here.
#[inline]
pub(super) fn scan(
    solver: &Solver<'_>,
    input: &Input<'_>,
    id: TerminalId,
    at: usize,
    steps: &mut u64,
) -> Option<usize> {
    let grammar = solver.grammar;
    if grammar.input == InputKind::Str
        && matches!(
            grammar.terminals[id.index()],
            Terminal::Class(_) | Terminal::Any
        )
    {
        let rest = &input.bytes[at..];
        let text = rest[..rest.len().min(4)].utf8_chunks().next()?.valid();
        let input = Input {
            text: Some(text),
            ..Input::of_bytes(grammar, text.as_bytes())
        };
        return input
            .scan(&solver.store, id, 0, steps)
            .map(|length| at + length);
    }
    input.scan(&solver.store, id, at, steps)
}

#[inline]
fn spell_token<'s>(solver: &'s Solver<'_>, id: TokenId, value: Word) -> Option<Cow<'s, [u8]>> {
    let (store, input) = (&solver.store, Input::of_bytes(solver.grammar, &[]));
    let matches = |text: &[u8]| {
        Input::of_bytes(input.grammar, text)
            .whole()
            .token_length(id, 0, &mut 0)
            == Some(text.len())
    };
    let number = match solver.grammar.tokens[id.index()].value {
        TokenValue::Text => {
            return store
                .bytes(value)
                .filter(|text| matches(text))
                .map(Cow::from);
        }
        kind @ (TokenValue::BigEndian(width) | TokenValue::LittleEndian(width)) => {
            let bytes = u64::try_from(store.as_int(value)?).ok()?.to_le_bytes();
            let (low, high) = bytes.split_at(width.into());
            let mut text = low.to_vec();
            if kind == TokenValue::BigEndian(width) {
                text.reverse();
            }
            return high.iter().all(|&byte| byte == 0).then(|| text.into());
        }
        TokenValue::Int => {
            let value = store.as_int(value)?;
            int_spellings(value)
                .find(|text| matches(text.as_bytes()) && parse_int(text.as_bytes()) == Some(value))
        }
        TokenValue::Float => {
            let value = store.as_float(value)?;
            float_spellings(value).find(|text| {
                matches(text.as_bytes())
                    && parse_float(text).map(f64::to_bits) == Some(value.to_bits())
            })
        }
    };
    Some(number?.into_bytes().into())
}

#[inline]
fn signs(is_negative: bool) -> &'static [&'static str] {
    if is_negative { &["-"] } else { &["", "+"] }
}

/// The plainest first.
#[inline]
fn int_spellings(value: i64) -> impl Iterator<Item = String> {
    let size = value.unsigned_abs();
    let forms = (0..5).map(move |form| match form {
        0 => ("", size.to_string()),
        1 => ("0x", format!("{size:x}")),
        2 => ("0x", format!("{size:X}")),
        3 => ("0o", format!("{size:o}")),
        _ => ("0b", format!("{size:b}")),
    });
    forms.flat_map(move |(radix, digits)| {
        let padded = (0..=MOST_PADDING).map(move |zeros| "0".repeat(zeros) + &digits);
        padded.flat_map(move |digits| {
            (signs(value < 0).iter()).map(move |sign| format!("{sign}{radix}{digits}"))
        })
    })
}

/// The plainest first. Some are rounded, and so do not read back as the value.
#[inline]
fn float_spellings(value: f64) -> impl Iterator<Item = String> {
    let size = value.abs();
    let plain = [
        format!("{size:?}"),
        size.to_string().to_lowercase(),
        format!("{size:e}"),
        format!("{size:E}"),
    ];
    let padded = (1..=MOST_PADDING)
        .flat_map(move |places| [format!("{size:.places$}"), format!("{size:.places$e}")]);
    plain.into_iter().chain(padded).flat_map(move |digits| {
        (signs(value.is_sign_negative()).iter()).map(move |sign| format!("{sign}{digits}"))
    })
}

/// The error for a terminal whose value is, or has, a variable that nothing binds.
#[cold]
#[inline]
pub(super) fn unbound(solver: &Solver<'_>, id: TerminalId, value: Word) -> Error {
    let grammar = solver.grammar;
    let what = match (&grammar.terminals[id.index()], grammar.input) {
        (Terminal::Token(token), _) => {
            format!("the text of token `{}`", grammar.tokens[token.index()].name)
        }
        (Terminal::Rest, _) => "the text of a `take`".to_owned(),
        (_, InputKind::Tokens) => {
            format!("the token `[{}]`", Term::new(&solver.store, value).brief())
        }
        (_, InputKind::Words) => "the word of a terminal `[Word]`".to_owned(),
        _ => "the character of a terminal `[C]`".to_owned(),
    };
    Error::usage(format!(
        "cannot generate: {what} is not bound; fix it with `bind`, or with a goal of the grammar, or ask for random sentences"
    ))
}
