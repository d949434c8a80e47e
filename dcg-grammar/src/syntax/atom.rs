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

/// The zero of each script's decimal digits. The standard library lumps those with `²` and `½`.
const ZEROS: &str = "\
    \u{660}\u{6f0}\u{7c0}\u{966}\u{9e6}\u{a66}\u{ae6}\u{b66}\u{be6}\u{c66}\
    \u{ce6}\u{d66}\u{de6}\u{e50}\u{ed0}\u{f20}\u{1040}\u{1090}\u{17e0}\u{1810}\
    \u{1946}\u{19d0}\u{1a80}\u{1a90}\u{1b50}\u{1bb0}\u{1c40}\u{1c50}\u{a620}\u{a8d0}\
    \u{a900}\u{a9d0}\u{a9f0}\u{aa50}\u{abf0}\u{ff10}\u{104a0}\u{10d30}\u{11066}\u{110f0}\
    \u{11136}\u{111d0}\u{112f0}\u{11450}\u{114d0}\u{11650}\u{116c0}\u{11730}\u{118e0}\u{11950}\
    \u{11c50}\u{11d50}\u{11da0}\u{16a60}\u{16ac0}\u{16b50}\u{1d7ce}\u{1d7d8}\u{1d7e2}\u{1d7ec}\
    \u{1d7f6}\u{1e140}\u{1e2f0}\u{1e950}\u{1fbf0}";

/// Whether the character can go on an unquoted word: a letter, a digit, `_` or a combining mark.
pub fn is_word_char(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || character == '_';
    }
    if character.is_alphabetic() {
        // Letters in circles and squares are symbols.
        return !matches!(character, 'Ⓐ'..='ⓩ' | '🄰'..='🆉');
    }
    if character.is_numeric() {
        let is_digit = |zero: char| (character as u32).wrapping_sub(zero as u32) < 10;
        return ZEROS.contains(is_digit);
    }
    // What `escape_debug` escapes only at the start of a text is a combining mark.
    character.escape_debug().len() > 1 && !is_invisible(character)
}

/// Whether the character has no shape of its own, or may change how its neighbours are shown:
/// controls, spaces other than ` `, marks of direction, joiners and unassigned code points.
pub fn is_invisible(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_control();
    }
    // `escape_debug` is the standard library's only way to its table of printable characters.
    let mut after_a_letter = [b'a'; 5];
    let length = character.encode_utf8(&mut after_a_letter[1..]).len();
    str::from_utf8(&after_a_letter[..=length])
        .is_ok_and(|text| text.escape_debug().to_string().as_bytes()[1] == b'\\')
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

fn push_escape(quoted: &mut String, code: u32) {
    write!(quoted, "\\x{code:X}\\").expect("a string takes any text");
}
