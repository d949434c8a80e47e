//! Ways to fill a vector, and to sum up an iterator, that are cheap to compile.
//!
//! In an unoptimised build, a chain such as `map(…).collect()` is some fifteen functions at each place
//! where it stands, and every user's clean build would compile them all. Each of these is one. They
//! reserve nothing, so the standard ones are better for long runs where the engines are busiest.

#![expect(
    clippy::while_let_on_iterator,
    reason = "a `for` loop compiles one more function"
)]

pub trait Consume: Iterator + Sized {
    #[inline]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut vector = Vec::new();
        while let Some(item) = self.next() {
            vector.push(item);
        }
        vector
    }

    /// `map(…).collect()`.
    #[inline]
    fn map_vec<T>(mut self, mut map: impl FnMut(Self::Item) -> T) -> Vec<T> {
        let mut vector = Vec::new();
        while let Some(item) = self.next() {
            vector.push(map(item));
        }
        vector
    }

    /// The same up to the first error.
    #[inline]
    fn try_map_vec<T, E>(
        mut self,
        mut map: impl FnMut(Self::Item) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let mut vector = Vec::new();
        while let Some(item) = self.next() {
            vector.push(map(item)?);
        }
        Ok(vector)
    }

    /// `filter(…).collect()`.
    #[inline]
    fn filter_vec(mut self, mut keep: impl FnMut(&Self::Item) -> bool) -> Vec<Self::Item> {
        let mut vector = Vec::new();
        while let Some(item) = self.next() {
            if keep(&item) {
                vector.push(item);
            }
        }
        vector
    }

    /// `filter(…).count()`.
    #[inline]
    fn count_where(mut self, mut test: impl FnMut(Self::Item) -> bool) -> usize {
        let mut count = 0;
        while let Some(item) = self.next() {
            count += usize::from(test(item));
        }
        count
    }

    /// `map(…).sum()`.
    #[inline]
    fn sum_of(mut self, mut map: impl FnMut(Self::Item) -> usize) -> usize {
        let mut sum = 0;
        while let Some(item) = self.next() {
            sum += map(item);
        }
        sum
    }

    /// `min_by_key(…)`: the first of the least.
    #[inline]
    fn least_by_key<K: Ord>(mut self, key: impl Fn(&Self::Item) -> K) -> Option<Self::Item> {
        let mut least = self.next()?;
        while let Some(item) = self.next() {
            if key(&item) < key(&least) {
                least = item;
            }
        }
        Some(least)
    }
}

impl<I: Iterator> Consume for I {}

/// `extend`, for an iterator, for a mapped one and for an option.
pub trait PushAll<T> {
    fn push_all(&mut self, items: impl Iterator<Item = T>);
    fn push_mapped<I: Iterator>(&mut self, items: I, map: impl FnMut(I::Item) -> T);
    fn push_some(&mut self, item: Option<T>);
}

impl<T> PushAll<T> for Vec<T> {
    #[inline]
    fn push_all(&mut self, mut items: impl Iterator<Item = T>) {
        while let Some(item) = items.next() {
            self.push(item);
        }
    }

    #[inline]
    fn push_mapped<I: Iterator>(&mut self, mut items: I, mut map: impl FnMut(I::Item) -> T) {
        while let Some(item) = items.next() {
            self.push(map(item));
        }
    }

    #[inline]
    fn push_some(&mut self, item: Option<T>) {
        if let Some(item) = item {
            self.push(item);
        }
    }
}
