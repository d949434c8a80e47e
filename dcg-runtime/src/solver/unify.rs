//! Sound unification, without recursion.

use super::Solver;
use crate::term::{Kind, Word};

impl Solver<'_> {
    /// Unifies two terms, and runs the goals that this wakes.
    #[inline]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        left == right || (self.equate(left, right) && (self.woken.is_empty() || self.wake()))
    }

    /// Binds a variable that is unbound and that no goal waits for, with no occurs check. False, with
    /// nothing done, for any other term.
    #[inline]
    pub fn fill_hole(&mut self, hole: Word, value: Word) -> bool {
        let hole = self.store.resolve(hole);
        let is_hole = hole.is_variable() && self.store.heap.cells[hole.index()] == hole;
        if is_hole {
            let value = self.store.resolve(value);
            self.overwrite(hole.index(), value);
        }
        is_hole
    }

    /// Unifies, and leaves the goals that this wakes in `woken`.
    pub(super) fn equate(&mut self, mut left: Word, mut right: Word) -> bool {
        self.pairs.clear();
        loop {
            self.steps += 1;
            (left, right) = (self.store.resolve(left), self.store.resolve(right));
            if left != right && !self.equate_tops(left, right) {
                return false;
            }
            match self.pairs.pop() {
                Some(pair) => (left, right) = pair,
                None => return true,
            }
        }
    }

    #[inline]
    fn equate_tops(&mut self, left: Word, right: Word) -> bool {
        match (left.is_variable(), right.is_variable()) {
            // The newer points to the older, which is less often trailed and keeps chains short.
            (true, true) if left.index() < right.index() => self.bind(right, left),
            (true, _) => self.bind(left, right),
            (_, true) => self.bind(right, left),
            _ if left.arity() == 0 => self.same_constant(left, right),
            _ if left.key() != right.key() || self.is_exhausted() => false,
            _ => {
                let (left, right) = (self.store.arguments(left), self.store.arguments(right));
                self.pairs
                    .extend(left.iter().copied().zip(right.iter().copied()).rev());
                true
            }
        }
    }

    /// Whether two resolved words, the first of them a constant, are the same constant.
    #[inline]
    pub fn same_constant(&self, left: Word, right: Word) -> bool {
        let store = &self.store;
        match (left.kind(), right.kind()) {
            (Kind::Functor, Kind::Functor) | (Kind::Int, _) | (_, Kind::Int) => left == right,
            (Kind::Float, Kind::Float) | (Kind::BigInt, Kind::BigInt) => {
                store.heap.cells[left.index()] == store.heap.cells[right.index()]
            }
            _ => (store.bytes(left)).is_some_and(|bytes| store.bytes(right) == Some(bytes)),
        }
    }

    #[inline]
    fn bind(&mut self, variable: Word, value: Word) -> bool {
        if self.occurs_check
            && !value.is_ground()
            && value.arity() > 0
            && (self
                .find_variable(value, |found| found == variable)
                .is_some()
                || self.is_exhausted())
        {
            return false;
        }
        let old = self.overwrite(variable.index(), value);
        if old.kind() == Kind::Waited {
            self.woken.push(old);
        }
        true
    }

    /// The first unbound variable of a term that is `wanted`. It gives up where steps run out.
    pub fn find_variable(&mut self, term: Word, wanted: impl Fn(Word) -> bool) -> Option<Word> {
        self.words.clear();
        let mut next = Some(term);
        while let Some(word) = next.filter(|_| !self.is_exhausted()) {
            self.steps += 1;
            let word = self.store.resolve(word);
            if word.is_variable() {
                if wanted(word) {
                    return Some(word);
                }
            } else if !word.is_ground() {
                for &argument in self.store.arguments(word).iter().rev() {
                    if !argument.is_ground() {
                        self.words.push(argument);
                    }
                }
            }
            next = self.words.pop();
        }
        None
    }
}
