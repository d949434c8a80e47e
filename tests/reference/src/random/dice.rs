//! Repeatable random choices.

use std::ops::Range;

/// The seeds of a batch: `DCG_GRAMMARS` of them, or else `count`, from `DCG_SEED` or else 0.
///
/// # Panics
///
/// If one of those variables is set, but not to a number.
pub fn seeds(count: u64) -> Range<u64> {
    seeds_named("DCG", count)
}

/// As [`seeds`], from variables whose names start otherwise.
///
/// # Panics
///
/// If one of those variables is set, but not to a number.
pub fn seeds_named(start: &str, count: u64) -> Range<u64> {
    let setting = |end| {
        let name = format!("{start}_{end}");
        Some(std::env::var(&name).ok()?.parse::<u64>().expect(&name))
    };
    let first = setting("SEED").unwrap_or(0);
    first..first + setting("GRAMMARS").unwrap_or(count)
}

/// A source of choices that depends only on how it was made.
#[derive(Clone, Debug)]
pub struct Dice {
    state: u64,
    script: std::vec::IntoIter<u8>,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self {
            state: seed,
            script: Vec::new().into_iter(),
        }
    }

    /// Takes one choice from each byte while they last, so that a fuzzer can steer it.
    pub fn scripted(bytes: &[u8]) -> Self {
        Self {
            state: 0,
            script: Vec::from(bytes).into_iter(),
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        if let Some(byte) = self.script.next() {
            return usize::from(byte) % bound;
        }
        // SplitMix64.
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = self.state;
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for index in 1..items.len() {
            items.swap(index, self.below(index + 1));
        }
    }
}
