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

    /// Whether no byte leads on from the state.
    pub fn is_final(&self, state: u16) -> bool {
        (0..=u8::MAX).all(|byte| self.step(state, byte) == Self::DEAD)
    }

    /// The length of the longest non-empty match at the start of `bytes`, 0 where there is none,
    /// and how many bytes were read to find that out.
    pub fn longest(&self, bytes: &[u8]) -> (usize, usize) {
        let (mut state, mut length) = (Self::START, 0);
        for (read, &byte) in bytes.iter().enumerate() {
            state = self.step(state, byte);
            if state == Self::DEAD {
                return (length, read);
            }
            if self.accepts(state) {
                length = read + 1;
            }
        }
        (length, bytes.len())
    }

    pub fn matches_whole(&self, bytes: &[u8]) -> bool {
        !bytes.is_empty() && self.longest(bytes).0 == bytes.len()
    }
}
