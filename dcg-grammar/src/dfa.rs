//! The automaton of a `token` or `skip` pattern.

/// A minimal automaton over bytes, anchored at its start. State 0 is dead and state 1 starts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dfa {
    /// The class of each of the 256 bytes.
    pub classes: Vec<u8>,
    pub class_count: u32,
    /// Row `state`, column `class`.
    pub transitions: Vec<u16>,
    /// Whether the bytes that lead to a state are a match.
    pub accepting: Vec<bool>,
}

impl Dfa {
    pub const DEAD: u16 = 0;
    pub const START: u16 = 1;

    #[inline]
    pub fn step(&self, state: u16, byte: u8) -> u16 {
        let class = self.classes[usize::from(byte)];
        self.transitions[usize::from(state) * self.class_count as usize + usize::from(class)]
    }

    #[inline]
    pub fn accepts(&self, state: u16) -> bool {
        self.accepting[usize::from(state)]
    }

    /// The state that a text leads to from the start.
    pub fn after(&self, text: &[u8]) -> u16 {
        (text.iter()).fold(Self::START, |state, &byte| self.step(state, byte))
    }

    /// Whether no byte leads on from the state.
    pub fn is_final(&self, state: u16) -> bool {
        (0..=u8::MAX).all(|byte| self.step(state, byte) == Self::DEAD)
    }

    pub fn reads_only_digits(&self) -> bool {
        for state in 0..self.accepting.len() as u16 {
            for byte in 0..=u8::MAX {
                if !byte.is_ascii_digit() && self.step(state, byte) != Self::DEAD {
                    return false;
                }
            }
        }
        true
    }

    /// The length of the longest non-empty match at the start of `bytes`, 0 where there is none,
    /// and how many bytes were read to find that out.
    #[inline]
    pub fn longest(&self, bytes: &[u8]) -> (usize, usize) {
        let (_, length, read) = self.run(Self::START, bytes);
        (length, read)
    }

    /// Runs from any state. Gives the state that it stops in, and then what [`longest`](Self::longest) gives.
    pub fn run(&self, mut state: u16, bytes: &[u8]) -> (u16, usize, usize) {
        let Some(classes) = self.classes.first_chunk::<256>() else {
            return (Self::DEAD, 0, 0);
        };
        let (mut length, mut read) = (0, 0);
        loop {
            // While the state stays the same its row is known, so the processor can overlap the lookups.
            let (row, mut next) = (
                &self.transitions[usize::from(state) * self.class_count as usize..],
                state,
            );
            while let Some(&byte) = bytes.get(read) {
                next = row[usize::from(classes[usize::from(byte)])];
                if next != state {
                    break;
                }
                read += 1;
            }
            if self.accepts(state) {
                length = read;
            }
            if next == state || next == Self::DEAD {
                return (next, length, read);
            }
            (state, read) = (next, read + 1);
        }
    }

    pub fn matches_whole(&self, bytes: &[u8]) -> bool {
        !bytes.is_empty() && self.longest(bytes).0 == bytes.len()
    }

    /// Whether it accepts every text that `other` does.
    pub fn includes(&self, other: &Self) -> bool {
        let start = (Self::START, Self::START);
        let (mut pending, mut seen) = (vec![start], std::collections::HashSet::from([start]));
        while let Some((own, theirs)) = pending.pop() {
            if other.accepts(theirs) && !self.accepts(own) {
                return false;
            }
            let next = (0..=u8::MAX).map(|byte| (self.step(own, byte), other.step(theirs, byte)));
            pending.extend(next.filter(|&pair| pair.1 != Self::DEAD && seen.insert(pair)));
        }
        true
    }
}
