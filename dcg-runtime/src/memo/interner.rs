//! The index of a hash-consed table: a value's hash in, the id under which it is stored out.
//!
//! The values stay in the table's own vectors. Input can fill these tables, so each has a random seed.

use crate::limits::Exceeded;
use crate::memo::budget::{Growth, Held};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::{BuildHasher, Hash};

pub(crate) struct Interner<Id> {
    state: RandomState,
    /// Each id has its hash beside it, so that growing reads no value.
    ids: HashTable<(u32, Id)>,
}

impl<Id> Default for Interner<Id> {
    fn default() -> Self {
        Self {
            state: RandomState::default(),
            ids: HashTable::new(),
        }
    }
}

/// hashbrown uses both the highest and the lowest bits of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<Id: Copy> Interner<Id> {
    #[inline]
    pub fn hash(&self, value: impl Hash) -> u32 {
        self.state.hash_one(value) as u32
    }

    #[inline]
    pub fn find(&self, hash: u32, is_equal: impl Fn(Id) -> bool) -> Option<Id> {
        let matches = |&(own, id): &(u32, Id)| own == hash && is_equal(id);
        self.ids.find(widen(hash), matches).map(|&(_, id)| id)
    }

    #[inline]
    pub fn insert(&mut self, hash: u32, id: Id) {
        (self.ids).insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
    }
}

impl<Id> Held for Interner<Id> {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        let room = growth.room(self.ids.len(), 2 * size_of::<(u32, Id)>())?;
        let reserved = self.ids.try_reserve(room, |&(hash, _)| widen(hash));
        reserved.or(Err(Exceeded::Allocation))
    }
}
