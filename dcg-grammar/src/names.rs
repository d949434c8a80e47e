//! Interned text: the atoms and functor names of a grammar.

use crate::forms;
use foldhash::HashMap;

crate::id!(
    /// An interned text.
    pub Name
);

impl Name {
    /// The empty list. It prints as `[]` but differs from the text `"[]"`.
    pub const NIL: Self = Self(0);
    /// The functor of a list cell.
    pub const CONS: Self = Self(1);
    /// How many names fit in a term's word.
    pub const MOST: usize = 1 << 20;
}

/// A set of texts, numbered in order of arrival after [`Name::NIL`] and [`Name::CONS`].
#[derive(Clone, Debug)]
pub struct Names {
    text: String,
    bounds: Vec<u32>,
    /// The [`forms::key`] of each as an atom.
    keys: Vec<u64>,
    /// The names by their keys, with linear probing. It is at most half full, and `NIL` is a free slot.
    by_key: Vec<Name>,
    index: HashMap<Box<str>, Name>,
}

impl Default for Names {
    fn default() -> Self {
        Self {
            text: "[][|]".to_owned(),
            bounds: vec![0, 2, 5],
            keys: vec![forms::NIL, forms::CONS],
            by_key: Vec::new(),
            index: HashMap::default(),
        }
    }
}

impl Names {
    /// How many names there are, the two reserved ones included.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        &self.text[self.bounds[name.index()] as usize..self.bounds[name.index() + 1] as usize]
    }

    /// As [`text`](Self::text), without testing for character boundaries.
    #[inline]
    pub fn bytes(&self, name: Name) -> Option<&[u8]> {
        let &[start, end] = self.bounds.get(name.index()..)?.first_chunk()?;
        self.text.as_bytes().get(start as usize..end as usize)
    }

    #[inline]
    pub fn key(&self, name: Name) -> Option<u64> {
        self.keys.get(name.index()).copied()
    }

    /// A shortcut to [`find`](Self::find), for a text whose key is known. Seldom, it misses.
    #[inline]
    pub fn find_by_key(&self, key: u64) -> Option<Name> {
        self.slots(key)
            .map_while(|slot| self.by_key.get(slot).copied())
            .take_while(|&name| name != Name::NIL)
            .find(|&name| self.key(name) == Some(key))
    }

    /// Where a key may stand in `by_key`.
    #[inline]
    fn slots(&self, key: u64) -> impl Iterator<Item = usize> + use<> {
        let (first, mask) = ((key >> 40) as usize, self.by_key.len().wrapping_sub(1));
        (0..MOST_PROBES).map(move |probe| (first + probe) & mask)
    }

    fn add_by_key(&mut self, name: Name) {
        let mut slots = self.slots(self.keys[name.index()]);
        if let Some(free) = slots.find(|&slot| self.by_key[slot] == Name::NIL) {
            self.by_key[free] = name;
        }
    }

    #[inline]
    pub fn find(&self, text: &str) -> Option<Name> {
        self.index.get(text).copied()
    }

    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(name) = self.find(text) {
            return name;
        }
        let name = Name::new(self.count());
        self.text.push_str(text);
        self.keys.push(forms::key(text, 0));
        if self.by_key.len() < 2 * self.keys.len() {
            self.by_key = vec![Name::NIL; (4 * self.keys.len()).next_power_of_two()];
            for earlier in Name::CONS.index() + 1..name.index() {
                self.add_by_key(Name::new(earlier));
            }
        }
        self.add_by_key(name);
        self.bounds.push(self.text.len() as u32);
        self.index.insert(text.into(), name);
        name
    }

    /// Every interned text in order, without the reserved names.
    pub fn interned(&self) -> impl Iterator<Item = &str> {
        (Name::CONS.index() + 1..self.count()).map(|index| self.text(Name::new(index)))
    }
}

/// Keys are not random, so names could be chosen to collide. Those past this many are left out.
const MOST_PROBES: usize = 16;
