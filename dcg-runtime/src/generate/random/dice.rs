//! A seed in; pseudo-random numbers out, the same on every run and every platform.

/// SplitMix64.
#[derive(Clone, Copy, Default)]
pub(in crate::generate) struct Dice(pub u64);

impl Dice {
    /// 0 where `end` is 0.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(mixed ^ mixed >> 31) * end as u128) >> 64) as usize
    }

    #[inline]
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// As [`below`](Self::below), with each number of binary digits about as likely as another.
    #[inline]
    pub fn often_small(&mut self, end: usize) -> usize {
        let digits = self.below((usize::BITS - end.leading_zeros()) as usize + 1);
        self.below(end.min(1_usize.checked_shl(digits as u32).unwrap_or(end)))
    }

    /// The index of a weight, as likely as that weight is large. `None` where all are 0.
    #[inline]
    pub fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let total = weights
            .iter()
            .fold(0_usize, |sum, &weight| sum.saturating_add(weight));
        let mut left = self.below(total);
        weights.iter().position(|&weight| {
            let is_chosen = left < weight;
            left = left.saturating_sub(weight);
            is_chosen
        })
    }

    #[inline]
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for end in (1..items.len()).rev() {
            items.swap(end, self.below(end + 1));
        }
    }
}
