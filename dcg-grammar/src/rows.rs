//! Many short lists in one vector.

pub struct Rows<T> {
    /// Row `n` is `values[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// Puts each value in the row that it comes with, keeping their order.
    pub fn new(rows: usize, entries: &[(usize, T)]) -> Self {
        let mut bounds = vec![0_u32; rows + 2];
        for &(row, _) in entries {
            bounds[row + 2] += 1;
        }
        for row in 2..bounds.len() {
            bounds[row] += bounds[row - 1];
        }
        let mut values = vec![T::default(); bounds[rows + 1] as usize];
        for &(row, value) in entries {
            values[bounds[row + 1] as usize] = value;
            bounds[row + 1] += 1;
        }
        Self { bounds, values }
    }

    /// Keeps the first of equal values in each row. `index` numbers the values, below `bound`.
    #[must_use]
    pub fn without_repeats(mut self, bound: usize, index: impl Fn(T) -> usize) -> Self {
        let (mut last_row, mut kept, mut start) = (vec![usize::MAX; bound], 0, 0);
        for row in 0..self.bounds.len() - 2 {
            let end = self.bounds[row + 1] as usize;
            for place in start..end {
                let value = self.values[place];
                if std::mem::replace(&mut last_row[index(value)], row) != row {
                    self.values[kept] = value;
                    kept += 1;
                }
            }
            (self.bounds[row + 1], start) = (kept as u32, end);
        }
        self.values.truncate(kept);
        self
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.values[self.bounds[row] as usize..self.bounds[row + 1] as usize]
    }
}

/// A range of indices into a vector, which unlike `Range` is `Copy` and takes eight bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    /// The elements from `start` to the present end.
    #[inline]
    pub fn since<T>(start: usize, vector: &[T]) -> Self {
        Self {
            start: start as u32,
            end: vector.len() as u32,
        }
    }

    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn of<T>(self, vector: &[T]) -> &[T] {
        &vector[self.range()]
    }

    /// The part of this run that has a key, where the run is sorted by key.
    #[inline]
    pub fn matching<T, K: Ord>(self, vector: &[T], wanted: K, key: impl Fn(&T) -> K) -> Self {
        let elements = self.of(vector);
        let before = elements.partition_point(|element| key(element) < wanted);
        let length = elements[before..].partition_point(|element| key(element) == wanted);
        let start = self.start + before as u32;
        let end = start + length as u32;
        Self { start, end }
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
