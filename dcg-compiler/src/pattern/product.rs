//! Questions about two automata, answered by running them side by side.
//!
//! In: two automata and what to look for. Out: a shortest text that shows it.

use dcg_grammar::dfa::Dfa;
use std::collections::HashSet;

/// The most pairs of states that one search visits. Past them it has found nothing.
const MOST_PAIRS: usize = 1 << 14;

/// What a search does with a pair of states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visit {
    Found,
    Continue,
    Prune,
}

/// Every byte, those that read best in a message first.
pub(crate) fn readable_bytes() -> Vec<u8> {
    let mut bytes = Vec::new();
    for range in [
        b'a'..=b'z',
        b' '..=b'`',
        b'{'..=b'~',
        b'\n'..=b'\n',
        0..=b'\t',
        0xb..=0x1f,
        0x7f..=u8::MAX,
    ] {
        bytes.extend(range);
    }
    bytes
}

/// A text that both match.
pub(crate) fn common_match(first: &Dfa, second: &Dfa) -> Option<Vec<u8>> {
    search([first, second], Dfa::START, &mut |this, that| match that {
        Dfa::DEAD => Visit::Prune,
        _ if first.accepts(this) && second.accepts(that) => Visit::Found,
        _ => Visit::Continue,
    })
}

/// Reads each start of a match of `first`, breadth first, with `second` going along from the state
/// `from`. `visit` sees each pair of states once.
pub(crate) fn search(
    [first, second]: [&Dfa; 2],
    from: u16,
    visit: &mut dyn FnMut(u16, u16) -> Visit,
) -> Option<Vec<u8>> {
    let (mut bytes, mut seen) = (Vec::new(), HashSet::new());
    for byte in readable_bytes() {
        let class = |dfa: &Dfa| u16::from(dfa.classes[usize::from(byte)]);
        let classes = [class(first), class(second)];
        bytes.extend(seen.insert(classes).then_some(byte));
    }
    seen.clear();
    // Each pair, with the index of the one before it and the byte between them.
    let (mut found, mut next) = (vec![([Dfa::START, from], 0, 0)], 0);
    while next < found.len().min(MOST_PAIRS) {
        let [this, that] = found[next].0;
        for &byte in &bytes {
            let pair = [first.step(this, byte), second.step(that, byte)];
            if pair[0] == Dfa::DEAD || !seen.insert(pair) {
                continue;
            }
            match visit(pair[0], pair[1]) {
                Visit::Prune => {}
                Visit::Continue => found.push((pair, next, byte)),
                Visit::Found => {
                    let mut text = vec![byte];
                    while next > 0 {
                        text.push(found[next].2);
                        next = found[next].1;
                    }
                    text.reverse();
                    return Some(text);
                }
            }
        }
        next += 1;
    }
    None
}
