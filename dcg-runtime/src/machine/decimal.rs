//! Plainly written numbers, read eight digits at a time.
//!
//! Each function gives the exact value or `None`, and the general readers take what is left.

use super::run::{ONES, eight, outside, up_to_eight};

/// The most digits that always fit in a `u64`.
const MOST_DIGITS: usize = 19;

const POWERS: [u64; MOST_DIGITS + 1] = {
    let mut powers = [1; MOST_DIGITS + 1];
    let mut index = 1;
    while index <= MOST_DIGITS {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// For each power of ten, `(m, e)` where `m` is just under `2^(64 + e)` over it, and fills 64 bits.
const RECIPROCALS: [(u64, u32); MOST_DIGITS + 1] = {
    let mut reciprocals = [(0, 0); MOST_DIGITS + 1];
    let mut index = 0;
    while index <= MOST_DIGITS {
        let exponent = POWERS[index].ilog2();
        let scaled = ((1_u128 << (64 + exponent)) - 1) / POWERS[index] as u128;
        reciprocals[index] = (scaled as u64, exponent);
        index += 1;
    }
    reciprocals
};

/// The value of the first one to eight bytes of a chunk, which are digits.
#[inline(always)]
fn leading_value(chunk: u64, digits: usize) -> u64 {
    // Each step joins neighbouring lanes: digits into pairs, pairs into fours, fours into one.
    let ones = (chunk & (ONES * 0x0f)) << (64 - 8 * digits);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Appends the digits from `at` on to a value, which wraps, and gives their end.
#[inline(always)]
fn append_digits(bytes: &[u8], mut at: usize, value: &mut u64) -> usize {
    while let Some(chunk) = eight(bytes, at) {
        let digits = outside(chunk, [(b'0', b'9')]).trailing_zeros() as usize / 8;
        if digits > 0 {
            *value =
                (value.wrapping_mul(POWERS[digits])).wrapping_add(leading_value(chunk, digits));
        }
        if digits < 8 {
            return at + digits;
        }
        at += 8;
    }
    while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
        *value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
        at += 1;
    }
    at
}

/// The value of these bytes, where they are one to eight digits. With `ARE_DIGITS`, only their number is in doubt.
#[inline]
pub(super) fn integer<const ARE_DIGITS: bool>(
    bytes: &[u8],
    start: usize,
    end: usize,
) -> Option<u32> {
    let digits = Some(end - start).filter(|digits| (1..=8).contains(digits))?;
    let Some(chunk) = up_to_eight(bytes, start) else {
        let mut value = 0;
        return (append_digits(bytes, start, &mut value) == end).then_some(value as u32);
    };
    (ARE_DIGITS || outside(chunk, [(b'0', b'9')]) << (64 - 8 * digits) == 0)
        .then(|| leading_value(chunk, digits) as u32)
}

/// The nearest float to these bytes, where they are up to 19 digits with any `-` and point.
#[inline]
pub(super) fn float(bytes: &[u8], start: usize, end: usize) -> Option<f64> {
    let is_negative = bytes.get(start) == Some(&b'-');
    let (first, mut value) = (start + usize::from(is_negative), 0);
    let point = append_digits(bytes, first, &mut value);
    let mut places = 0;
    if point != end {
        if bytes.get(point) != Some(&b'.') || append_digits(bytes, point + 1, &mut value) != end {
            return None;
        }
        places = end - point - 1;
    }
    if !(1..=MOST_DIGITS).contains(&(point - first + places)) {
        return None;
    }
    let magnitude = over_power_of_ten(value, places)?;
    Some(f64::from_bits(
        magnitude.to_bits() | u64::from(is_negative) << 63,
    ))
}

#[inline(always)]
fn over_power_of_ten(value: u64, places: usize) -> Option<f64> {
    if places == 0 || value == 0 {
        return Some(value as f64);
    }
    let ((reciprocal, exponent), shift) = (*RECIPROCALS.get(places)?, value.leading_zeros());
    // The scaled quotient is in `low..low + 2`. Where both ends round alike, so does it.
    let low = ((u128::from(value << shift) * u128::from(reciprocal)) >> 66) as i64;
    let scale = f64::from_bits(u64::from(1023 + 2 - exponent - shift) << 52);
    ((low as f64).to_bits() == ((low + 2) as f64).to_bits()).then_some(low as f64 * scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a reader makes of a text, at the end of the input and before more of it.
    fn read<T>(reader: fn(&[u8], usize, usize) -> Option<T>, text: &str) -> [Option<T>; 2] {
        ["", "+99999999"].map(|tail| reader(format!("x{text}{tail}").as_bytes(), 1, 1 + text.len()))
    }

    #[test]
    fn integers_agree_with_the_standard_library() {
        for text in "0 7 42 00900 12345678 99999999 123456789 -1 1_0".split(' ') {
            let expected = (text.parse::<u32>().ok()).filter(|_| text.len() <= 8);
            assert_eq!(read(integer::<false>, text), [expected; 2], "{text}");
            if text.bytes().all(|byte| byte.is_ascii_digit()) {
                assert_eq!(read(integer::<true>, text), [expected; 2], "{text}");
            }
        }
    }

    #[test]
    fn floats_agree_with_the_standard_library() {
        let (mut seed, mut taken) = (1_u64, 0);
        let mut draw = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            seed ^ seed >> 29
        };
        for _ in 0..50_000 {
            let length = 1 + draw() as usize % MOST_DIGITS;
            let mut text = format!("{:0length$}", draw() % POWERS[length]);
            text.insert(draw() as usize % (length + 1), '.');
            text.insert_str(0, ["", "-"][draw() as usize % 2]);
            for value in read(float, &text).into_iter().flatten() {
                assert_eq!(
                    Ok(value.to_bits()),
                    text.parse().map(f64::to_bits),
                    "{text}"
                );
                taken += 1;
            }
        }
        assert!(taken > 97_000, "only {taken} were read");
    }

    #[test]
    fn ties_and_other_spellings_are_left_to_the_general_reader() {
        for text in
            "9007199254740993.0 4503599627370496.5 1e5 1_0 . - +1 12345678901234567890".split(' ')
        {
            assert_eq!(read(float, text), [None; 2], "{text}");
        }
        assert_eq!((float(b"1234", 0, 2), float(b"12.5", 0, 1)), (None, None));
    }
}
