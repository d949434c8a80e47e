//! Ways to fill a vector that are cheap to compile.
//!
//! In an unoptimised build, `collect` and `extend` are some fifteen functions for each chain of
//! iterator adapters that they are called on, and every user's clean build would compile them all.
//! These are one. They reserve nothing, so the standard ones are better where the engines are busiest.

#![expect(
    clippy::while_let_on_iterator,
    reason = "a `for` loop compiles one more function"
)]

pub trait CollectVec: Iterator + Sized {
    #[inline]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut vector = Vec::new();
        while let Some(item) = self.next() {
            vector.push(item);
        }
        vector
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait PushAll<T> {
    fn push_all(&mut self, items: impl Iterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    #[inline]
    fn push_all(&mut self, mut items: impl Iterator<Item = T>) {
        while let Some(item) = items.next() {
            self.push(item);
        }
    }
}
