//! Questions about automata, answered by running two side by side, breadth first.
//!
//! In: two automata and what to look for. Out: a shortest text that shows it.

use crate::dfa::Dfa;
use std::collections::HashSet;

/// The most pairs of states that one search visits. Past them it has found nothing.
const MOST_PAIRS: usize = 1 << 14;

/// What a search does with a pair of states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visit {
    Found,
    Continue,
    Prune,
}

/// Every byte, those that read best in a message first.
pub fn readable_bytes() -> Vec<u8> {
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
pub fn common_match(first: &Dfa, second: &Dfa) -> Option<Vec<u8>> {
    search([first, second], Dfa::START, &mut |this, that| match that {
        Dfa::DEAD => Visit::Prune,
        _ if first.accepts(this) && second.accepts(that) => Visit::Found,
        _ => Visit::Continue,
    })
}

/// Reads each start of a match of `first`, with `second` going along from the state `from`. `visit`
/// sees each pair of states once.
pub fn search(
    automata: [&Dfa; 2],
    from: u16,
    visit: &mut dyn FnMut(u16, u16) -> Visit,
) -> Option<Vec<u8>> {
    let bytes = one_of_each_class(automata, readable_bytes());
    breadth_first(
        automata,
        [Dfa::START, from],
        &bytes,
        &mut |step| match step.is_new {
            true => visit(step.states[0], step.states[1]),
            false => Visit::Prune,
        },
    )
}

/// The fewest bytes, one at least, that take a pattern from `state` to a match. Of several such
/// texts it is the first in the order of `bytes`.
pub fn ending(pattern: &Dfa, state: u16, bytes: impl IntoIterator<Item = u8>) -> Option<Vec<u8>> {
    let bytes = one_of_each_class([pattern; 2], bytes);
    breadth_first([pattern; 2], [state; 2], &bytes, &mut |step| match pattern
        .accepts(step.states[0])
    {
        true => Visit::Found,
        false => Visit::Continue,
    })
}

/// A short text of these bytes that both match, and that `is_wanted`.
pub fn wanted_match(
    automata: [&Dfa; 2],
    bytes: &[u8],
    is_wanted: &dyn Fn(&[u8]) -> bool,
) -> Option<Vec<u8>> {
    breadth_first(
        automata,
        [Dfa::START; 2],
        bytes,
        &mut |step| match step.states {
            [_, Dfa::DEAD] => Visit::Prune,
            [this, that]
                if automata[0].accepts(this)
                    && automata[1].accepts(that)
                    && is_wanted(&step.text()) =>
            {
                Visit::Found
            }
            _ => Visit::Continue,
        },
    )
}

/// The first of each set of bytes that neither automaton tells apart.
fn one_of_each_class(automata: [&Dfa; 2], bytes: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let mut seen = HashSet::new();
    let is_new = |&byte: &u8| seen.insert(automata.map(|dfa| dfa.classes[usize::from(byte)]));
    bytes.into_iter().filter(is_new).collect()
}

/// A pair of states, with the place in the queue of the pair before it and the byte between them.
type Queued = ([u16; 2], usize, u8);

/// One byte on from a pair in the queue.
struct Step<'q> {
    queue: &'q [Queued],
    from: usize,
    byte: u8,
    states: [u16; 2],
    /// Whether no earlier step has led to these states.
    is_new: bool,
}

impl Step<'_> {
    fn text(&self) -> Vec<u8> {
        let (mut text, mut place) = (vec![self.byte], self.from);
        while place > 0 {
            text.push(self.queue[place].2);
            place = self.queue[place].1;
        }
        text.reverse();
        text
    }
}

/// Shows `visit` each step that leaves the first automaton alive.
fn breadth_first(
    [first, second]: [&Dfa; 2],
    start: [u16; 2],
    bytes: &[u8],
    visit: &mut dyn FnMut(&Step<'_>) -> Visit,
) -> Option<Vec<u8>> {
    let (mut queue, mut seen, mut from) = (vec![(start, 0, 0)], HashSet::new(), 0);
    while from < queue.len().min(MOST_PAIRS) {
        let [this, that] = queue[from].0;
        for &byte in bytes {
            let states = [first.step(this, byte), second.step(that, byte)];
            if states[0] == Dfa::DEAD {
                continue;
            }
            let is_new = seen.insert(states);
            let step = Step {
                queue: &queue,
                from,
                byte,
                states,
                is_new,
            };
            match visit(&step) {
                Visit::Found => return Some(step.text()),
                Visit::Continue if is_new => queue.push((states, from, byte)),
                _ => {}
            }
        }
        from += 1;
    }
    None
}
