//! Node names, interned.

mod key;
mod sort;

use super::terms::Terms;
use key::Identity;
pub(super) use key::Key;
use prefetch_index::prefetch_index;
use std::ops::Range;

/// The nodes, numbered from 0 in the order in which they first occur.
///
/// The hash table is our own because loading is bound by its cache misses: a short name is found in one slot, with no
/// look at the names, and the slots of names yet to come can be fetched ahead.
#[derive(Clone)]
pub(crate) struct Nodes {
    /// Every name, one after another.
    text: String,
    /// Where each name starts, and where the last ends.
    starts: Vec<usize>,
    /// Open addressing with linear probing. The length is a power of two, and at least a quarter are empty.
    slots: Vec<Slot>,
    pub(super) terms: Terms,
}

#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Slot {
    identity: Identity,
    node: u32,
}

const FIRST_SLOTS: usize = 32;
/// A table smaller than this grows fourfold, since moving it costs more than the room does.
const SMALL_TABLE: usize = 1 << 21;

impl Default for Nodes {
    fn default() -> Self {
        Self {
            text: String::new(),
            starts: vec![0],
            slots: vec![Slot::default(); FIRST_SLOTS],
            terms: Terms::default(),
        }
    }
}

impl std::fmt::Debug for Nodes {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_list().entries((0..self.len() as u32).map(|node| self.name(node))).finish()
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn name(&self, node: u32) -> &str {
        &self.text[self.place(node)]
    }

    /// The names of these nodes. Their cache misses overlap, as those of single look-ups do not.
    pub fn names(&self, nodes: &[u32]) -> Vec<&str> {
        let places: Vec<_> = nodes.iter().map(|&node| self.place(node)).collect();
        places.into_iter().map(|place| &self.text[place]).collect()
    }

    /// The node with this name or, failing that, the RDF node that it stands for.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.find_exactly(name).or_else(|| self.terms.spellings(name).find_map(|term| self.find_exactly(&term)))
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        self.intern_keyed(Key::of(name), || name)
    }

    /// As [`find`](Self::find), but a name that stands for no node becomes one.
    pub(super) fn find_or_add(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.intern(name))
    }

    pub(super) fn find_exactly(&self, name: &str) -> Option<u32> {
        self.probe(Key::of(name), || name).ok()
    }

    /// The node named by this part of `text`.
    #[inline(always)]
    pub(super) fn find_at(&self, text: &str, place: Range<usize>) -> Option<u32> {
        self.probe(Key::at(text, place.clone()), || &text[place.clone()]).ok()
    }

    /// Interns a name by its key. The name itself is looked at only if it is long or new.
    #[inline(always)]
    pub(super) fn intern_keyed<'a>(&mut self, key: Key, name: impl Fn() -> &'a str) -> u32 {
        match self.probe(key, &name) {
            Ok(node) => node,
            Err(empty) => self.add(empty, key, name()),
        }
    }

    /// Starts to bring the key's slot into the cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        // A probe seldom goes further than two slots, but those may lie in the next cache line.
        let home = key.home(self.slots.len());
        prefetch_index(&self.slots, home);
        prefetch_index(&self.slots, home + 2);
    }

    #[inline(always)]
    fn place(&self, node: u32) -> Range<usize> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    /// The name's node, or else the empty slot where it belongs.
    #[inline(always)]
    fn probe<'a>(&self, key: Key, name: impl Fn() -> &'a str) -> Result<u32, usize> {
        let mut at = key.home(self.slots.len());
        loop {
            let Slot { identity, node } = self.slots[at];
            if identity == key.identity
                && (identity.is_whole() || self.text.as_bytes()[self.place(node)] == *name().as_bytes())
            {
                return Ok(node);
            }
            if identity.is_nobody() {
                return Err(at);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline]
    fn add(&mut self, empty: usize, key: Key, name: &str) -> u32 {
        let node = u32::try_from(self.len()).expect("memory runs out long before 2^32 nodes");
        self.slots[empty] = Slot { identity: key.identity, node };
        self.text.push_str(name);
        self.starts.push(self.text.len());
        if self.len() * 4 > self.slots.len() * 3 {
            self.grow();
        }
        node
    }

    #[cold]
    fn grow(&mut self) {
        let size = self.slots.len() * if self.slots.len() < SMALL_TABLE { 4 } else { 2 };
        // Fresh pages that are read before they are written fault twice, so the compiler must not leave them fresh.
        let mut slots = std::hint::black_box(Vec::with_capacity(size));
        slots.resize(size, Slot::default());
        for &slot in self.slots.iter().filter(|slot| !slot.identity.is_nobody()) {
            let mut at = slot.identity.key().home(size);
            while !slots[at].identity.is_nobody() {
                at = (at + 1) & (size - 1);
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::OrderedSet;

    /// Names that share long prefixes, end in NUL, and lie on both sides of every length that matters.
    fn names(random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let mut name = || {
            let prefix =
                "http://example.org/a/long/way/down/"[..random.choice([0, 0, 7, 10, 11, 22, 35]).unwrap()].chars();
            prefix.chain((0..random.usize(0..9)).map(|_| random.choice(['a', 'b', '\0', 'é']).unwrap())).collect()
        };
        (0..count).map(|_| name()).collect()
    }

    #[test]
    fn agrees_with_an_ordered_set_and_a_plain_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 2, 5, 40, 3_000, 120_000] {
            let (mut nodes, mut naive) = (Nodes::default(), OrderedSet::default());
            for name in names(&mut random, count) {
                let padded = format!("x{name}0123456789abcdef");
                let known = naive.get_index_of(&name).map(|node| node as u32);
                assert_eq!((nodes.find(&name), nodes.find_at(&padded, 1..1 + name.len())), (known, known));
                assert_eq!(nodes.intern(&name) as usize, naive.insert_full(name).0);
            }
            let mut order: Vec<u32> = (0..nodes.len() as u32).chain((count > 0).then_some(0)).collect();
            let mut sorted: Vec<&str> = order.iter().map(|&node| naive[node as usize].as_str()).collect();
            nodes.sort(&mut order);
            sorted.sort_unstable();
            assert!(order.iter().map(|&node| nodes.name(node)).eq(sorted));
        }
    }
}
