//! Eight bytes at a time. A loop over single bytes mispredicts at the end of nearly every token.

const ONES: u64 = u64::MAX / 0xff;
const TOPS: u64 = ONES * 0x80;

#[inline]
fn eight(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Sets the top bit of each byte that lies in none of the ASCII ranges.
#[inline]
fn outside<const N: usize>(chunk: u64, ranges: [(u8, u8); N]) -> u64 {
    let low = chunk & !TOPS;
    let inside = ranges.iter().fold(0, |inside, &(first, last)| {
        let from_first = low + ONES * u64::from(0x80 - first);
        let past_last = low + ONES * u64::from(0x7f - last);
        inside | (from_first & !past_last)
    });
    (!inside | chunk) & TOPS
}

/// The end of the run of bytes from `at` that lie in these ASCII ranges.
#[inline]
pub fn run<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(chunk) = eight(bytes, at) {
        let stops = outside(chunk, ranges);
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    let is_inside = |byte: &u8| {
        ranges
            .iter()
            .any(|(first, last)| (first..=last).contains(&byte))
    };
    while bytes.get(at).is_some_and(is_inside) {
        at += 1;
    }
    at
}

/// The value of these bytes, where they are one to eight decimal digits.
#[inline]
pub(super) fn short_decimal(bytes: &[u8], start: usize, end: usize) -> Option<i64> {
    let unused = 8_usize
        .checked_sub(end - start)
        .filter(|&unused| unused < 8)?
        * 8;
    let Some(chunk) = eight(bytes, start) else {
        return bytes[start..end].iter().try_fold(0, |value: i64, &byte| {
            (byte.is_ascii_digit()).then(|| value * 10 + i64::from(byte - b'0'))
        });
    };
    if outside(chunk, [(b'0', b'9')]) << unused != 0 {
        return None;
    }
    // Each step joins neighbouring lanes: digits into pairs, pairs into fours, fours into one.
    let digits = (chunk & (ONES * 0x0f)) << unused;
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_stops_at_every_byte_outside_it_wherever_that_falls() {
        let ranges = [(0, 3), (b'a', b'z'), (0x7f, 0x7f)];
        for stop in 0..=u8::MAX {
            let is_inside = matches!(stop, 0..=3 | b'a'..=b'z' | 0x7f);
            for place in 0..20 {
                let mut bytes = [b'm'; 20];
                bytes[place] = stop;
                assert_eq!(run(&bytes, 0, ranges), if is_inside { 20 } else { place });
            }
        }
    }

    #[test]
    fn short_decimals_agree_with_the_standard_library() {
        for text in [
            "0",
            "7",
            "42",
            "00900",
            "12345678",
            "99999999",
            "123456789",
            "-1",
            "1_0",
        ] {
            let expected = (text.parse::<u32>().ok().map(i64::from)).filter(|_| text.len() <= 8);
            for tail in ["", "+99999999"] {
                let bytes = format!("x{text}{tail}").into_bytes();
                assert_eq!(short_decimal(&bytes, 1, 1 + text.len()), expected, "{text}");
            }
        }
    }
}
