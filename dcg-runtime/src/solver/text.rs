//! Text in; out, what SWI-Prolog makes of it: its classes of characters, its other case, its number.

use super::arithmetic::Cause;

/// The bits of [`Primitive::Classes`](dcg_grammar::Primitive::Classes).
pub(super) fn classes(character: char) -> i64 {
    // The C library counts the digits of other scripts as letters, and a no-break space as no space.
    let is_digit = || character.is_numeric() && dcg_grammar::syntax::is_word_char(character);
    let is_letter = character.is_alphabetic() || !character.is_ascii() && is_digit();
    let is_space = character.is_whitespace()
        && !matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}');
    let is_control = character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    // A letter in title case, such as `ǅ`, has each case that it can be changed from.
    let changes = |is_upper| other_case(character, is_upper) != character;
    i64::from(is_letter)
        | i64::from(character.is_uppercase() || changes(false)) << 1
        | i64::from(character.is_lowercase() || changes(true)) << 2
        | i64::from(is_space) << 3
        | i64::from(is_control) << 4
        | i64::from(character.is_ascii_digit()) << 5
        | i64::from(character == '_') << 6
}

pub(super) fn in_case(text: &str, is_upper: bool) -> String {
    text.chars()
        .map(|character| other_case(character, is_upper))
        .collect()
}

/// By Unicode's simple mapping: a character whose other case is several, as that of `ß` is, stays.
fn other_case(character: char, is_upper: bool) -> char {
    let (mut upper, code) = (character.to_uppercase(), u32::from(character));
    let other = match code {
        _ if !is_upper => character.to_lowercase().next(),
        // Greek letters with an iota below have a simple mapping too.
        0x1f80..=0x1faf => char::from_u32(code | 8),
        0x1fb3 | 0x1fc3 | 0x1ff3 => char::from_u32(code + 9),
        _ if upper.len() == 1 => upper.next(),
        _ => None,
    };
    other.unwrap_or(character)
}

/// The integer or else the float that all of the text spells in Prolog, if it does.
pub(super) fn number(text: &str) -> Result<Option<Result<i64, f64>>, Cause> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let are_digits =
        |text: &str, radix| !text.is_empty() && text.chars().all(|digit| digit.is_digit(radix));
    let unsupported =
        || Err(format!("the number `{text}` is not an `i64` or a finite `f64`").into());
    if unsigned.starts_with(|digit: char| !digit.is_ascii() && digit.is_numeric()) {
        return Err("a number in the digits of another script is not read".into());
    }
    let (radix, digits) = match (unsigned.split_once('\''), unsigned.as_bytes()) {
        (Some(("0", character)), _) => {
            return match character.parse::<char>() {
                Ok(code) => Ok(Some(Ok(sign as i64 * i64::from(u32::from(code))))),
                Err(_) if character.is_empty() || character.starts_with(['\\', '\'']) => {
                    Err("an escape after `0'` is not read".into())
                }
                Err(_) => Ok(None),
            };
        }
        (Some((radix, digits)), _) if are_digits(radix, 10) => match radix.parse() {
            Ok(radix @ 2..=36) if sign > 0 => (radix, digits),
            _ => return Ok(None),
        },
        (_, [b'0', b'x', ..]) => (16, &unsigned[2..]),
        (_, [b'0', b'o', ..]) => (8, &unsigned[2..]),
        (_, [b'0', b'b', ..]) => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    // White space may follow a `_` between groups of digits.
    let groups: Vec<&str> = digits
        .split('_')
        .enumerate()
        .map(|(at, group)| if at > 0 { group.trim_start() } else { group })
        .collect();
    let digits = groups.join("_");
    let separators: &[char] = if radix <= 10 { &['_', ' '] } else { &['_'] };
    if digits
        .split(separators)
        .all(|group| are_digits(group, radix))
    {
        return match u64::from_str_radix(&digits.replace(separators, ""), radix).map(i128::from) {
            Ok(value) if let Ok(value) = i64::try_from(sign * value) => Ok(Some(Ok(value))),
            _ => unsupported(),
        };
    }
    let (whole, rest) = unsigned.split_at(
        unsigned
            .find(|digit: char| !digit.is_ascii_digit())
            .unwrap_or(0),
    );
    let has_digit_after = |mark| {
        rest.starts_with(mark) && rest[1..].starts_with(|digit: char| digit.is_ascii_digit())
    };
    if whole.is_empty() || rest.starts_with('.') && !has_digit_after('.') {
        return Ok(None);
    }
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Some(Err(value))),
        Ok(_) => unsupported(),
        Err(_)
            if rest.starts_with('r') && are_digits(&rest[1..], 10)
                || rest == ".0Inf"
                || rest == ".5NaN" =>
        {
            unsupported()
        }
        Err(_) => Ok(None),
    }
}
