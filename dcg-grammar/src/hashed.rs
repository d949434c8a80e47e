//! A hash map and set that are cheap to compile, and keep their keys in order of arrival.
//!
//! The standard library's table is compiled afresh for each type that it holds, and the macro and the
//! engines hold some seventy. Here all share one [`HashIndex`], and a type adds only a vector.

use rustc_hash::FxHasher;
use std::borrow::Borrow;
use std::collections::TryReserveError;
use std::hash::{Hash, Hasher};

#[inline]
pub fn hash<T: Hash + ?Sized>(value: &T) -> u32 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    let hash = hasher.finish();
    (hash ^ hash >> 32) as u32
}

#[derive(Clone, Copy, Debug)]
struct Bucket {
    hash: u32,
    number: u32,
}

const VACANT: Bucket = Bucket {
    hash: 0,
    number: u32::MAX,
};
const FEWEST_BUCKETS: usize = 16;

/// Finds the numbers of things that are kept elsewhere by their hashes, with linear probing.
#[derive(Clone, Debug, Default)]
pub struct HashIndex {
    /// None, or a power of two of which at most half are taken.
    buckets: Vec<Bucket>,
    taken: usize,
}

/// The numbers that were inserted with one hash.
pub struct Candidates<'i> {
    buckets: &'i [Bucket],
    hash: u32,
    place: usize,
}

impl Iterator for Candidates<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        loop {
            let bucket = *self.buckets.get(self.place)?;
            if bucket.number == VACANT.number {
                return None;
            }
            self.place = (self.place + 1) & (self.buckets.len() - 1);
            if bucket.hash == self.hash {
                return Some(bucket.number);
            }
        }
    }
}

impl HashIndex {
    /// About how many bytes a number takes.
    pub const BYTES: usize = 3 * size_of::<Bucket>();

    #[inline]
    pub fn len(&self) -> usize {
        self.taken
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.taken == 0
    }

    /// Fibonacci hashing, so that similar hashes do not make long runs of taken buckets.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash.wrapping_mul(0x9e37_79b9)) * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn candidates(&self, hash: u32) -> Candidates<'_> {
        Candidates {
            buckets: &self.buckets,
            hash,
            place: self.home(hash),
        }
    }

    /// `number` is less than `u32::MAX`.
    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32) {
        self.taken += 1;
        if 2 * self.taken > self.buckets.len() {
            self.rehash(Vec::new(), FEWEST_BUCKETS.max(2 * self.buckets.len()));
        }
        self.put(Bucket { hash, number });
    }

    #[inline]
    fn put(&mut self, bucket: Bucket) {
        let mut place = self.home(bucket.hash);
        while self.buckets[place].number != VACANT.number {
            place = (place + 1) & (self.buckets.len() - 1);
        }
        self.buckets[place] = bucket;
    }

    #[cold]
    fn rehash(&mut self, mut room: Vec<Bucket>, count: usize) {
        room.resize(count, VACANT);
        for bucket in std::mem::replace(&mut self.buckets, room) {
            if bucket.number != VACANT.number {
                self.put(bucket);
            }
        }
    }

    pub fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        let count = (2 * (self.taken + more)).next_power_of_two();
        if more > 0 && count > self.buckets.len() {
            let mut room = Vec::new();
            room.try_reserve_exact(count)?;
            self.rehash(room, count);
        }
        Ok(())
    }

    /// Takes time in proportion to what it holds, however much it once held.
    pub fn clear(&mut self) {
        if self.taken > 0 {
            let count = (8 * self.taken).next_power_of_two().max(8 * FEWEST_BUCKETS);
            self.buckets.truncate(count);
            self.buckets.fill(VACANT);
            self.taken = 0;
        }
    }
}

#[derive(Clone, Debug)]
pub struct Map<K, V> {
    index: HashIndex,
    pairs: Vec<(K, V)>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            index: HashIndex::default(),
            pairs: Vec::new(),
        }
    }
}

impl<K, V> Map<K, V> {
    #[inline]
    pub fn len(&self) -> usize {
        self.index.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    /// In order of arrival.
    pub fn into_pairs(self) -> Vec<(K, V)> {
        self.pairs
    }

    pub fn clear(&mut self) {
        self.index.clear();
        self.pairs.clear();
    }

    pub fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.index.try_reserve(more)?;
        self.pairs.try_reserve(more)
    }
}

// To index a slice takes no code, where to index a vector takes two functions for each type.
impl<K: Hash + Eq, V> Map<K, V> {
    /// The place of the key's pair, or else its hash.
    #[inline]
    fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, u32>
    where
        K: Borrow<Q>,
    {
        let hash = hash(key);
        for place in self.index.candidates(hash) {
            if *self.pairs.as_slice()[place as usize].0.borrow() == *key {
                return Ok(place as usize);
            }
        }
        Err(hash)
    }

    #[inline]
    fn push(&mut self, hash: u32, key: K, value: V) -> usize {
        let place = self.index.len();
        self.index.insert(hash, place as u32);
        self.pairs.push((key, value));
        place
    }

    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.find(key) {
            Ok(place) => Some(&self.pairs.as_slice()[place].1),
            Err(_) => None,
        }
    }

    #[inline]
    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    /// The value that it replaces.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(place) => Some(std::mem::replace(
                &mut self.pairs.as_mut_slice()[place].1,
                value,
            )),
            Err(hash) => {
                self.push(hash, key, value);
                None
            }
        }
    }

    #[inline]
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let place = match self.find(&key) {
            Ok(place) => place,
            Err(hash) => self.push(hash, key, value),
        };
        &mut self.pairs.as_mut_slice()[place].1
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let place = match self.find(&key) {
            Ok(place) => place,
            Err(hash) => {
                let value = make(&key);
                self.push(hash, key, value)
            }
        };
        &mut self.pairs.as_mut_slice()[place].1
    }

    #[inline]
    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert(key, V::default())
    }
}

impl<K: Hash + Eq, V> std::ops::Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key was inserted")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::default();
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}

#[derive(Clone, Debug)]
pub struct Set<K>(Map<K, ()>);

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<K: Hash + Eq> Set<K> {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.find(key).is_ok()
    }

    /// Whether the key is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> bool {
        self.0.insert(key, ()).is_none()
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        for key in keys {
            set.insert(key);
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use super::{HashIndex, Map};
    use std::collections::HashMap;

    #[test]
    fn agrees_with_the_standard_map() {
        let mut map = Map::default();
        for keys in [1, 5000, 3, 0, 700] {
            let mut expected = HashMap::new();
            for step in 0..2 * keys {
                let key = step * step % keys;
                assert_eq!(map.insert(key, step), expected.insert(key, step));
                assert_eq!(map.get(&step), expected.get(&step));
                if step % 100 == 7 {
                    map.try_reserve(step).unwrap();
                }
            }
            assert_eq!(
                map.pairs.iter().copied().collect::<HashMap<_, _>>(),
                expected
            );
            map.clear();
            assert_eq!((map.len(), map.get(&0)), (0, None));
        }
    }

    #[test]
    fn numbers_with_one_hash_are_all_found() {
        let mut index = HashIndex::default();
        (0..300).for_each(|number| index.insert(number % 3, number));
        let mut found: Vec<u32> = index.candidates(1).collect();
        found.sort_unstable();
        assert_eq!(found, (1..300).step_by(3).collect::<Vec<_>>());
    }
}
