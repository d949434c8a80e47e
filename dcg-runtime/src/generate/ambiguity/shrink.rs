//! An ambiguous row in; out, one that no edit below makes shorter and leaves ambiguous.
//!
//! The edits know nothing of the grammar, so they serve one with arguments or lookahead as well as
//! any other. The cheapest are tried first.

use super::counter::{ParseCount, ParseCounter};
use super::symbols::SymbolId;
use std::ops::Range;

/// Longer rows are not cut in two places at once, which has n⁴ ways.
const MOST_FOR_TWO_CUTS: usize = 20;
/// The longest stretch that one terminal replaces, and the most terminals that are tried for it.
const MOST_REPLACED: usize = 6;
const MOST_ALPHABET: usize = 128;

/// Gives up once the counter has taken `most_steps`.
pub(super) fn shrink(
    counter: &mut ParseCounter<'_, '_>,
    mut row: Vec<SymbolId>,
    most_steps: u64,
) -> Vec<SymbolId> {
    let alphabet: Vec<SymbolId> = counter
        .symbols
        .alphabet
        .iter()
        .copied()
        .take(MOST_ALPHABET)
        .collect();
    loop {
        let mut shorter = None;
        for edited in edits(&row, &alphabet) {
            if counter.steps > most_steps {
                break;
            } else if counter.count(&edited) == ParseCount::Several {
                shorter = Some(edited);
                break;
            }
        }
        match shorter {
            Some(shorter) => row = shorter,
            None => return row,
        }
    }
}

fn edits<'r>(
    row: &'r [SymbolId],
    alphabet: &'r [SymbolId],
) -> impl Iterator<Item = Vec<SymbolId>> + 'r {
    let all = || stretches(0..row.len());
    let kept = all()
        .rev()
        .filter(|kept| kept.len() < row.len())
        .map(|kept| row[kept].to_vec());
    let cut = all().map(|cut| [&row[..cut.start], &row[cut.end..]].concat());
    let replaced = all()
        .filter(|old| (2..=MOST_REPLACED).contains(&old.len()))
        .flat_map(move |old| {
            (alphabet.iter()).map(move |&new| [&row[..old.start], &[new], &row[old.end..]].concat())
        });
    // As in dropping a pair of brackets, or what stands round a nested statement.
    let cut_twice = all()
        .filter(|_| row.len() <= MOST_FOR_TWO_CUTS)
        .flat_map(move |first| {
            stretches(first.end + 1..row.len()).map(move |second| {
                [
                    &row[..first.start],
                    &row[first.end..second.start],
                    &row[second.end..],
                ]
                .concat()
            })
        });
    kept.chain(cut).chain(cut_twice).chain(replaced)
}

/// Every stretch of `within` that is not empty, longest first.
fn stretches(within: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let Range { start, end } = within;
    (1..=within.len())
        .rev()
        .flat_map(move |length| (start..=end - length).map(move |at| at..at + length))
}
