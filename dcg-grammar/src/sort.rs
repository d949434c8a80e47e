//! Stable sorting that is cheap to compile.
//!
//! The standard library's sorts are compiled afresh for each type and each closure, at about a
//! tenth of a second each in every user's clean build. Here all share one copy.

use crate::vectors::Consume;
use std::cmp::Ordering;

#[inline]
pub fn ascending<T: Ord>(items: &mut [T]) {
    by(items, T::cmp);
}

#[inline]
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |left, right| key(left).cmp(&key(right)));
}

#[inline]
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 {
        let swaps = swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
        for (place, &other) in swaps.iter().enumerate() {
            items.swap(place, other);
        }
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect_vec();
    sources.sort_by(|&left, &right| compare(left, right));
    for place in 0..length {
        // An item that stood at an earlier place has been swapped away: follow it.
        let mut source = sources[place];
        while source < place {
            source = sources[source];
        }
        sources[place] = source;
    }
    sources
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for length in 0..200_u64 {
            let key = |index: u64| (index + length).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59;
            let mut items: Vec<_> = (0..length).map(|index| (key(index), index)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::by_key(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
