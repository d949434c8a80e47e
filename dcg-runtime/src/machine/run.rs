//! Eight bytes at a time. A loop over single bytes mispredicts at the end of nearly every token.

pub(super) const ONES: u64 = u64::MAX / 0xff;
const TOPS: u64 = ONES * 0x80;

#[inline(always)]
pub(super) fn eight(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// As [`eight`], with zeros past the end. A short input is mostly its last eight bytes.
#[inline(always)]
pub(super) fn up_to_eight(bytes: &[u8], at: usize) -> Option<u64> {
    eight(bytes, at).or_else(|| {
        let last = u64::from_le_bytes(*bytes.last_chunk()?);
        Some(last.unbounded_shr(8 * (at + 8 - bytes.len()) as u32))
    })
}

/// Sets the top bit of each byte that lies in none of the ASCII ranges.
#[inline(always)]
pub(super) fn outside<const N: usize>(chunk: u64, ranges: [(u8, u8); N]) -> u64 {
    let low = chunk & !TOPS;
    let inside = ranges.iter().fold(0, |inside, &(first, last)| {
        let from_first = low + ONES * u64::from(0x80 - first);
        let past_last = low + ONES * u64::from(0x7f - last);
        inside | (from_first & !past_last)
    });
    (!inside | chunk) & TOPS
}

/// The end of the run of bytes from `at` that lie in these ASCII ranges.
#[inline(always)]
pub fn run<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(chunk) = eight(bytes, at) {
        let stops = outside(chunk, ranges);
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    if let (false, Some(chunk)) = (is_inside(0, ranges), up_to_eight(bytes, at)) {
        return at + outside(chunk, ranges).trailing_zeros() as usize / 8;
    }
    while bytes.get(at).is_some_and(|&byte| is_inside(byte, ranges)) {
        at += 1;
    }
    at
}

/// As [`run`], for ranges that hold the space. Indentation is told from the rest by one comparison.
#[inline(always)]
pub fn blank_run<const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    loop {
        if let Some(chunk) = eight(bytes, at) {
            let others = chunk ^ (ONES * u64::from(b' '));
            if others == 0 {
                at += 8;
                continue;
            }
            at += others.trailing_zeros() as usize / 8;
        }
        if !bytes.get(at).is_some_and(|&byte| is_inside(byte, ranges)) {
            return at;
        }
        at += 1;
    }
}

#[inline(always)]
fn is_inside<const N: usize>(byte: u8, ranges: [(u8, u8); N]) -> bool {
    (ranges.iter()).any(|&(first, last)| (first..=last).contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_stops_at_every_byte_outside_it_wherever_that_falls() {
        let ranges = [(0, 3), (b' ', b' '), (b'a', b'z'), (0x7f, 0x7f)];
        for stop in 0..=u8::MAX {
            let is_inside = matches!(stop, 0..=3 | b' ' | b'a'..=b'z' | 0x7f);
            for (place, filler) in (0..20).flat_map(|place| [(place, b'm'), (place, b' ')]) {
                let mut bytes = [filler; 20];
                bytes[place] = stop;
                let end = if is_inside { 20 } else { place };
                assert_eq!(run(&bytes, 0, ranges), end);
                let without_zero = [ranges[1], ranges[2]];
                let end_of_run = bytes
                    .iter()
                    .position(|&byte| !super::is_inside(byte, without_zero));
                assert_eq!(run(&bytes, 0, without_zero), end_of_run.unwrap_or(20));
                assert_eq!(blank_run(&bytes, 0, ranges), end);
            }
        }
    }
}
