//! Node names, interned.

mod bulk;
mod index;
mod key;
mod sort;

use super::terms::Terms;
pub(super) use bulk::Queue;
use index::{Index, MISSING, Vacancy};
use key::Key;
use std::ops::Range;

/// The nodes, numbered from 0 in the order in which they first occur.
#[derive(Clone)]
pub(crate) struct Nodes {
    /// Every name, one after another.
    text: String,
    /// Where each name starts, and where the last ends.
    starts: Vec<usize>,
    index: Index,
    pub(crate) terms: Terms,
    /// If all the nodes so far came from columns of integers, their number.
    pub(crate) integers: Option<usize>,
}

impl Default for Nodes {
    fn default() -> Self {
        Self {
            text: String::new(),
            starts: vec![0],
            index: Index::default(),
            terms: Terms::default(),
            integers: Some(0),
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

    /// Whether there are nodes, and all came from columns of integers.
    pub fn are_integers(&self) -> bool {
        self.integers == Some(self.len()) && self.len() > 0
    }

    #[inline]
    pub fn name(&self, node: u32) -> &str {
        &self.text[self.place(node)]
    }

    /// The node with this name or, failing that, the RDF node that it stands for.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.find_exactly(name).or_else(|| self.terms.spellings(name).find_map(|term| self.find_exactly(&term)))
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        let key = Key::of(name);
        self.intern_keyed(key, key.hash(), || name)
    }

    /// As [`find`](Self::find), but a name that stands for no node becomes one.
    pub(super) fn find_or_add(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.intern(name))
    }

    pub(crate) fn find_exactly(&self, name: &str) -> Option<u32> {
        self.find_at(name, 0..name.len())
    }

    /// The node named by this part of `text`.
    #[inline(always)]
    pub(super) fn find_at(&self, text: &str, place: Range<usize>) -> Option<u32> {
        let key = Key::at(text, place.clone());
        self.probe(key, key.hash(), || &text[place.clone()]).ok()
    }

    /// Interns a name by its key. The name itself is asked for only if it is long.
    #[inline(always)]
    fn intern_keyed<'a>(&mut self, key: Key, hash: u32, name: impl Fn() -> &'a str) -> u32 {
        self.probe(key, hash, &name).unwrap_or_else(|vacancy| {
            let node = self.len() as u32;
            assert!(node < MISSING, "memory runs out long before 2^32 nodes");
            self.index.fill(vacancy, key, node);
            if key.is_whole() {
                key.spell(&mut self.text)
            } else {
                self.text.push_str(name())
            }
            self.starts.push(self.text.len());
            node
        })
    }

    #[inline(always)]
    fn probe<'a>(&self, key: Key, hash: u32, name: impl Fn() -> &'a str) -> Result<u32, Vacancy> {
        self.index.find(
            key,
            hash,
            #[inline(always)]
            |node| key.is_whole() || self.name(node) == name(),
        )
    }

    #[inline(always)]
    fn place(&self, node: u32) -> Range<usize> {
        self.starts[node as usize]..self.starts[node as usize + 1]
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
            prefix
                .chain((0..random.usize(0..9)).map(|_| random.choice(['a', 'b', '\0', 'é', '\u{10ffff}']).unwrap()))
                .collect()
        };
        (0..count).map(|_| name()).collect()
    }

    #[test]
    fn agrees_with_an_ordered_set_and_a_plain_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 2, 5, 40, 3_000, 120_000] {
            let (mut nodes, mut naive) = (Nodes::default(), OrderedSet::default());
            let names = names(&mut random, count);
            for name in &names {
                let padded = format!("x{name}0123456789abcdef");
                let known = naive.get_index_of(name).map(|node| node as u32);
                assert_eq!((nodes.find(name), nodes.find_at(&padded, 1..1 + name.len())), (known, known));
                assert_eq!(nodes.intern(name) as usize, naive.insert_full(name.clone()).0);
            }
            let (mut in_bulk, mut queue) = (Nodes::default(), Queue::default());
            for names in names.chunks(5_000) {
                queue.clear();
                // What follows a name is no part of it, and there may be too little to load at once.
                names.iter().for_each(|name| {
                    queue.push(&format!("x{name}{}", "é".repeat(random.usize(..7))), 1..1 + name.len())
                });
                assert!(in_bulk.intern_all(&queue).iter().map(|&node| &naive[node as usize]).eq(names));
            }
            assert!((0..in_bulk.len() as u32).map(|node| in_bulk.name(node)).eq(&naive));
            let mut order: Vec<u32> = (0..nodes.len() as u32).chain((count > 0).then_some(0)).collect();
            let mut sorted: Vec<&str> = order.iter().map(|&node| naive[node as usize].as_str()).collect();
            nodes.sort(&mut order);
            sorted.sort_unstable();
            assert!(order.iter().map(|&node| nodes.name(node)).eq(sorted));
        }
    }
}
