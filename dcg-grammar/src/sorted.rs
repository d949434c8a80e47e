//! An ordered map and set, each in one sorted vector.
//!
//! They stand in for `BTreeMap` and `BTreeSet`, which add about a quarter of a second to every
//! user's clean build for each type that they hold. An insertion moves the later items, so they
//! suit keys that are few or arrive mostly in order. Collecting a set sorts just once.

use crate::sort;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedSet<K>(Vec<K>);

impl<K: Ord> SortedSet<K> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        let place = self.0.binary_search(&key);
        place.map_err(|place| self.0.insert(place, key)).is_err()
    }

    /// Whether the key was there.
    pub fn remove(&mut self, key: &K) -> bool {
        let place = self.0.binary_search(key);
        place.map(|place| self.0.remove(place)).is_ok()
    }

    pub fn contains(&self, key: &K) -> bool {
        self.0.binary_search(key).is_ok()
    }

    pub fn retain(&mut self, keep: impl FnMut(&K) -> bool) {
        self.0.retain(keep);
    }

    pub fn into_vec(self) -> Vec<K> {
        self.0
    }
}

impl<K> Default for SortedSet<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K> std::ops::Deref for SortedSet<K> {
    type Target = [K];

    fn deref(&self) -> &[K] {
        &self.0
    }
}

impl<K: Ord> Extend<K> for SortedSet<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.0.push(key);
        }
        sort::ascending(&mut self.0);
        self.0.dedup();
    }
}

impl<K: Ord> FromIterator<K> for SortedSet<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedMap<K, V> {
    keys: Vec<K>,
    values: Vec<V>,
}

impl<K: Ord, V> SortedMap<K, V> {
    pub const fn new() -> Self {
        Self {
            keys: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.keys.binary_search(key).is_ok()
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.values[self.keys.binary_search(key).ok()?])
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(&mut self.values[self.keys.binary_search(key).ok()?])
    }

    /// Gives the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.keys.binary_search(&key) {
            Ok(place) => return Some(std::mem::replace(&mut self.values[place], value)),
            Err(place) => self.insert_at(place, key, value),
        }
        None
    }

    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let (found @ Ok(place) | found @ Err(place)) = self.keys.binary_search(&key);
        if found.is_err() {
            self.insert_at(place, key, make());
        }
        &mut self.values[place]
    }

    fn insert_at(&mut self, place: usize, key: K, value: V) {
        self.keys.insert(place, key);
        self.values.insert(place, value);
    }

    pub fn keys(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, V> {
        self.values.iter_mut()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&K, &V)> {
        (0..self.len()).map(|place| (&self.keys[place], &self.values[place]))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut V)> {
        self.keys.iter().zip(&mut self.values)
    }
}

impl<K: Ord, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> std::ops::Index<&K> for SortedMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn they_agree_with_a_b_tree() {
        let (mut map, mut set, mut tree) = (SortedMap::new(), SortedSet::new(), BTreeMap::new());
        let keys = (0..300_u32).map(|step| step * step % 101);
        for (step, key) in keys.clone().enumerate() {
            assert_eq!(set.insert(key), !tree.contains_key(&key));
            if step % 2 == 0 {
                assert_eq!(map.insert(key, step), tree.insert(key, step));
            } else {
                let expected = tree.entry(key).or_insert(step);
                assert_eq!(map.get_or_insert_with(key, || step), expected);
            }
        }
        assert!(map.iter().eq(&tree) && set.iter().eq(tree.keys()));
        assert_eq!(set, keys.collect());
        assert!(set.remove(&4) && !set.remove(&4) && !set.contains(&4));
    }
}
