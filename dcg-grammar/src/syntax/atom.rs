//! Text in, an atom that Prolog reads back as that text out.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether runs of this character make atoms such as `=..`.
pub fn is_symbol_char(character: char) -> bool {
    matches!(
        character,
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~'
    )
}

pub(super) fn is_word_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The text as it stands where that is an atom, and otherwise in single quotes.
/// A byte that is not UTF-8 becomes an escape.
pub fn quoted_atom(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes)
        && is_bare(text)
    {
        return Cow::Borrowed(text);
    }
    let mut quoted = String::from('\'');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' => quoted.push_str("\\'"),
                '\\' => quoted.push_str("\\\\"),
                '\n' => quoted.push_str("\\n"),
                '\r' => quoted.push_str("\\r"),
                '\t' => quoted.push_str("\\t"),
                '\u{7}' => quoted.push_str("\\a"),
                '\u{8}' => quoted.push_str("\\b"),
                '\u{b}' => quoted.push_str("\\v"),
                '\u{c}' => quoted.push_str("\\f"),
                _ if is_invisible(character) => push_escape(&mut quoted, character.into()),
                _ => quoted.push(character),
            }
        }
        for &byte in chunk.invalid() {
            push_escape(&mut quoted, byte.into());
        }
    }
    quoted.push('\'');
    Cow::Owned(quoted)
}

fn is_bare(text: &str) -> bool {
    match text.chars().next() {
        Some(first) if first.is_alphabetic() => {
            !first.is_uppercase() && text.chars().all(is_word_char)
        }
        Some(first) if is_symbol_char(first) => {
            text != "." && !text.starts_with("/*") && text.chars().all(is_symbol_char)
        }
        _ => matches!(text, "!" | ";" | "{}"),
    }
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || character == '\u{feff}'
        || character.is_whitespace() && character != ' '
}

fn push_escape(quoted: &mut String, code: u32) {
    write!(quoted, "\\x{code:X}\\").expect("a string takes any text");
}
