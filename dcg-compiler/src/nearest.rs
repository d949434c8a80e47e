//! The name that a misspelt one was probably meant to be.

/// Longer texts are not names that someone mistyped, and would be slow to compare.
const MOST_LENGTH: usize = 64;

/// The first of the closest candidates, if few enough edits lead to it.
pub(crate) fn nearest<'c>(name: &str, candidates: &[&'c str]) -> Option<&'c str> {
    if name.len() > MOST_LENGTH {
        return None;
    }
    let wanted: Vec<char> = name.to_lowercase().chars().collect();
    let most = (wanted.len() / 3).max(1);
    let (mut fewest, mut nearest) = (wanted.len().min(most + 1), None);
    for &candidate in candidates {
        if candidate != name && candidate.len().abs_diff(name.len()) <= most {
            let edits = distance(
                &wanted,
                &candidate.to_lowercase().chars().collect::<Vec<_>>(),
            );
            if edits < fewest {
                (fewest, nearest) = (edits, Some(candidate));
            }
        }
    }
    nearest
}

/// The fewest insertions, deletions, changes and swaps of neighbours from one text to another.
fn distance(from: &[char], to: &[char]) -> usize {
    let width = to.len() + 1;
    let mut table = vec![0; (from.len() + 1) * width];
    for row in 0..=from.len() {
        for column in 0..width {
            let cell = row * width + column;
            table[cell] = if row == 0 || column == 0 {
                row + column
            } else {
                let change = table[cell - width - 1] + usize::from(from[row - 1] != to[column - 1]);
                change.min(table[cell - width] + 1).min(table[cell - 1] + 1)
            };
            if row > 1
                && column > 1
                && from[row - 1] == to[column - 2]
                && from[row - 2] == to[column - 1]
            {
                table[cell] = table[cell].min(table[cell - 2 * width - 2] + 1);
            }
        }
    }
    table[table.len() - 1]
}
