//! Questions about two automata, answered by running them side by side.
//!
//! In: two automata and what to look for. Out: a shortest text that shows it.

use dcg_grammar::dfa::Dfa;
use rustc_hash::FxHashSet;

/// The most pairs of states that one search visits. Past them it has found nothing.
const MOST_PAIRS: usize = 1 << 16;

/// A state of each automaton, and a note of the searcher's about the way there.
pub(crate) type Pair = (u16, u16, bool);

/// A text that both match.
pub(crate) fn common_match(first: &Dfa, second: &Dfa) -> Option<Vec<u8>> {
    search(
        [first, second],
        &|pair| (pair.1 != Dfa::DEAD).then_some(pair),
        &|(this, that, _)| first.accepts(this) && second.accepts(that),
    )
}

/// A shortest text that `first` can start with and that leads to a wanted pair. After each byte,
/// `visit` may change the note, or end that way with `None`.
pub(crate) fn search(
    [first, second]: [&Dfa; 2],
    visit: &dyn Fn(Pair) -> Option<Pair>,
    is_wanted: &dyn Fn(Pair) -> bool,
) -> Option<Vec<u8>> {
    // One byte of each pair of classes, a readable one where there is one.
    let mut classes = FxHashSet::default();
    let mut bytes = Vec::new();
    for byte in (b'a'..=b'z')
        .chain(b' '..=u8::MAX)
        .chain(*b"\n\t")
        .chain(0..b' ')
    {
        let index = usize::from(byte);
        bytes.extend(
            classes
                .insert((first.classes[index], second.classes[index]))
                .then_some(byte),
        );
    }
    // Each pair, with the index of the one before it and the byte between them.
    let mut found = vec![((Dfa::START, Dfa::START, false), 0, 0)];
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while next < found.len().min(MOST_PAIRS) {
        let (this, that, note) = found[next].0;
        for &byte in &bytes {
            let pair = (first.step(this, byte), second.step(that, byte), note);
            let Some(pair) = visit(pair).filter(|&pair| pair.0 != Dfa::DEAD && seen.insert(pair))
            else {
                continue;
            };
            if is_wanted(pair) {
                let mut text = vec![byte];
                while next > 0 {
                    text.push(found[next].2);
                    next = found[next].1;
                }
                text.reverse();
                return Some(text);
            }
            found.push((pair, next, byte));
        }
        next += 1;
    }
    None
}
