//! The hash table from keys to nodes.
//!
//! It is our own because loading is bound by cache misses and wrong guesses at branches. Here a key is nearly always
//! in the one cache line that its hash names, which can be fetched ahead and searched without a branch. With
//! `FxHashMap` on the same keys, a run on ten million tuples takes 2.5 times as long.

use super::key::{Key, VACANT};
use crate::base::bits::ones;
use crate::base::prefetch;
use rayon::prelude::*;
use std::hint::select_unpredictable;
use wide::u32x4;

/// The number of no node.
pub(super) const MISSING: u32 = u32::MAX;

const SLOTS: usize = 4;
const FIRST_BUCKETS: usize = 8;
/// A table with fewer buckets than this grows fourfold, since moving it costs more than the room does.
const SMALL_TABLE: usize = 1 << 19;
/// A table that grows is filled in parts of so many buckets, side by side.
const PART: usize = 1 << 14;

/// A key lies in the first bucket, from its home on, that had room.
///
/// Invariant: the number of buckets is a power of two, and at least a quarter of the slots are vacant.
#[derive(Clone)]
pub(super) struct Index {
    buckets: Vec<Bucket>,
    used: usize,
}

/// Each word of the keys has a vector of its own. The slots fill from the first.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket {
    words: [[u32; SLOTS]; 3],
    nodes: [u32; SLOTS],
}

/// A bucket that has room.
pub(super) struct Vacancy(usize);

impl Bucket {
    const EMPTY: Self = Self { words: [[VACANT; SLOTS]; 3], nodes: [VACANT; SLOTS] };

    /// A bit for each slot that has the key.
    #[inline(always)]
    fn holding(&self, key: Key) -> u32 {
        (self.equal(0, key.words()[0]) & self.equal(1, key.words()[1]) & self.equal(2, key.words()[2])).to_bitmask()
    }

    #[inline(always)]
    fn used(&self) -> usize {
        (self.equal(2, VACANT).to_bitmask() | 1 << SLOTS).trailing_zeros() as usize
    }

    #[inline(always)]
    fn equal(&self, position: usize, word: u32) -> u32x4 {
        u32x4::from_array(self.words[position]).simd_eq(u32x4::splat(word))
    }

    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = (Key, u32)> {
        (0..self.used()).map(|slot| (Key::from_words([0, 1, 2].map(|word| self.words[word][slot])), self.nodes[slot]))
    }

    #[inline(always)]
    fn push(&mut self, key: Key, node: u32) {
        let slot = self.used();
        self.words.iter_mut().zip(key.words()).for_each(|(words, word)| words[slot] = word);
        self.nodes[slot] = node;
    }
}

impl Default for Index {
    fn default() -> Self {
        Self { buckets: vec![Bucket::EMPTY; FIRST_BUCKETS], used: 0 }
    }
}

impl Index {
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        home(hash, self.buckets.len())
    }

    #[inline(always)]
    pub fn prefetch_home(&self, hash: u32) {
        prefetch(&self.buckets, self.home(hash));
    }

    /// Fetches the bucket after the home, if a key could have gone on to it.
    #[inline(always)]
    pub fn prefetch_overflow(&self, hash: u32) {
        let home = self.home(hash);
        prefetch(&self.buckets, home + usize::from(self.buckets[home].used() == SLOTS));
    }

    /// A node that has this key, if its home has one, or else `MISSING`.
    #[inline(always)]
    pub fn at_home(&self, key: Key, hash: u32) -> u32 {
        let bucket = &self.buckets[self.home(hash)];
        let slots = bucket.holding(key);
        select_unpredictable(slots == 0, MISSING, bucket.nodes[slots.trailing_zeros() as usize % SLOTS])
    }

    /// The node with this key that `is_wanted`, or else the place where it belongs.
    #[inline(always)]
    pub fn find(&self, key: Key, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        let mut at = self.home(hash);
        loop {
            let bucket = &self.buckets[at];
            for slot in ones(bucket.holding(key).into()) {
                if is_wanted(bucket.nodes[slot % SLOTS]) {
                    return Ok(bucket.nodes[slot % SLOTS]);
                }
            }
            if bucket.used() < SLOTS {
                return Err(Vacancy(at));
            }
            at = (at + 1) & (self.buckets.len() - 1);
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, Vacancy(at): Vacancy, key: Key, node: u32) {
        self.buckets[at].push(key, node);
        self.used += 1;
        if self.used * 4 > self.buckets.len() * SLOTS * 3 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.buckets.len() < SMALL_TABLE { 4 } else { 2 };
        let size = factor * self.buckets.len();
        // Much of the time goes to the first touch of each page, so that too is shared out.
        let empty = (0..size).into_par_iter().with_min_len(PART).map(|_| Bucket::EMPTY).collect();
        let old = std::mem::replace(&mut self.buckets, empty);
        let parts = self.buckets.par_chunks_mut(PART).zip(old.par_chunks(PART / factor)).enumerate();
        let strays = parts.map(|(number, (part, old))| {
            let mut strays = Vec::new();
            for (key, node) in old.iter().flat_map(Bucket::entries) {
                let onwards = home(key.hash(), size).checked_sub(number * PART).and_then(|home| part.get_mut(home..));
                match onwards.and_then(|buckets| buckets.iter_mut().find(|bucket| bucket.used() < SLOTS)) {
                    Some(bucket) => bucket.push(key, node),
                    None => strays.push((key, node)),
                }
            }
            strays
        });
        for (key, node) in strays.collect::<Vec<_>>().concat() {
            let Vacancy(at) = self.find(key, key.hash(), |_| false).expect_err("no node is wanted");
            self.buckets[at].push(key, node);
        }
    }
}

/// The first bucket to try. It comes from the top of the hash, so a table that grows is copied from left to right.
#[inline(always)]
fn home(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}
