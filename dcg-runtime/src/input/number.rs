//! The text of a numeric token as a number.

/// The unsigned integer of these bytes, the most significant first, if it fits.
pub(crate) fn parse_binary<'b>(mut bytes: impl Iterator<Item = &'b u8>) -> Option<i64> {
    bytes.try_fold(0_i64, |value, &byte| {
        Some(value.checked_mul(256)? | i64::from(byte))
    })
}

/// Reads an integer as Rust writes one: with any sign, `_`, and `0x`, `0o` or `0b`.
#[inline]
pub(crate) fn parse_int(text: &[u8]) -> Option<i64> {
    // Up to 18 digits cannot overflow.
    if !text.is_empty() && text.len() <= 18 {
        let plain = text.iter().try_fold(0, |value: i64, &byte| {
            byte.is_ascii_digit()
                .then(|| value * 10 + i64::from(byte - b'0'))
        });
        if plain.is_some() {
            return plain;
        }
    }
    parse_spelled_int(text)
}

fn parse_spelled_int(text: &[u8]) -> Option<i64> {
    let (sign, text) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let (radix, text) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        _ => (10, text),
    };
    let mut digits = text.iter().filter(|&&byte| byte != b'_').peekable();
    digits.peek()?;
    digits.try_fold(0, |value: i64, &byte| {
        let digit = i64::from(char::from(byte).to_digit(radix)?);
        value.checked_mul(radix.into())?.checked_add(sign * digit)
    })
}

/// Reads a float, with any `_` left out. `inf` and `nan` are floats, but digits must not overflow.
#[inline]
pub(crate) fn parse_float(text: &str) -> Option<f64> {
    let value: f64 = text.parse().ok().or_else(|| parse_spaced_float(text))?;
    (value.is_finite() || !text.bytes().any(|byte| byte.is_ascii_digit())).then_some(value)
}

#[cold]
fn parse_spaced_float(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_fit_exactly_or_not_at_all() {
        let read = |text: &str| parse_int(text.as_bytes());
        assert_eq!(read("007"), Some(7));
        assert_eq!(read("-9223372036854775808"), Some(i64::MIN));
        assert_eq!(read("9223372036854775807"), Some(i64::MAX));
        assert_eq!(read("9223372036854775808"), None);
        assert_eq!(read("+1_000"), Some(1000));
        assert_eq!(read("-0xfF"), Some(-255));
        assert_eq!((read("-"), read("0x"), read("1.5")), (None, None, None));
    }

    #[test]
    fn floats_are_infinite_only_by_name() {
        assert_eq!(parse_float("1_0.5e1"), Some(105.0));
        assert_eq!((parse_float("1e999"), parse_float("-1e999")), (None, None));
        assert_eq!(parse_float("+inf"), Some(f64::INFINITY));
        assert_eq!(parse_float("-inf"), Some(f64::NEG_INFINITY));
        assert!(
            ["nan", "+nan", "-nan"]
                .iter()
                .all(|text| parse_float(text).unwrap().is_nan())
        );
    }
}
