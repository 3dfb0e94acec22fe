//! Interns many names at once, in passes whose cache misses overlap.

use super::Nodes;
use super::index::MISSING;
use super::key::Key;
use crate::base::bits::all_passing;
use crate::base::{AHEAD, prefetch};
use itertools::izip;
use std::ops::Range;

/// So many names go through the passes together. What the first pass fetches is still in the cache for the last.
const TOGETHER: usize = 2048;

/// Names that wait to be interned. Of a short one, only the key is kept.
#[derive(Default)]
pub(in crate::data) struct Queue {
    keys: Vec<Key>,
    long: String,
    /// For each key up to the last long name's, the length of `long` once it was added.
    ends: Vec<usize>,
}

impl Queue {
    /// Adds the name that is this part of `text`.
    #[inline(always)]
    pub fn push(&mut self, text: &str, place: Range<usize>) {
        let key = Key::at(text, place.clone());
        if !key.is_whole() {
            self.ends.resize(self.keys.len(), self.long.len());
            self.long.push_str(&text[place]);
            self.ends.push(self.long.len());
        }
        self.keys.push(key);
    }

    /// What the thread that interns them has to read.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + self.long.len()
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.long.clear();
        self.ends.clear();
    }

    #[inline(always)]
    fn long_name(&self, position: usize) -> &str {
        &self.long[position.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[position]]
    }
}

impl Nodes {
    /// What [`intern`](Self::intern) would return for one name after another.
    pub(in crate::data) fn intern_all(&mut self, queue: &Queue) -> Vec<u32> {
        let mut all = vec![MISSING; queue.keys.len()];
        for (first, nodes) in (0..).step_by(TOGETHER).zip(all.chunks_mut(TOGETHER)) {
            let (keys, name) = (&queue.keys[first..][..nodes.len()], |position| queue.long_name(first + position));
            let hashes: Vec<_> = keys.iter().map(|key| key.hash()).collect();
            self.guess(keys, &hashes, nodes);
            if !queue.long.is_empty() {
                self.verify(keys, name, nodes);
            }
            let missing = all_passing(nodes, |&node| node == MISSING);
            missing.iter().for_each(|&position| self.index.prefetch_overflow(hashes[position]));
            for position in missing {
                nodes[position] = self.intern_keyed(keys[position], hashes[position], || name(position));
            }
        }
        all
    }

    /// Finds a node with each key, if the key's home has one.
    fn guess(&self, keys: &[Key], hashes: &[u32], nodes: &mut [u32]) {
        hashes.iter().take(AHEAD).for_each(|&hash| self.index.prefetch_home(hash));
        for (position, (&key, &hash, node)) in izip!(keys, hashes, nodes).enumerate() {
            if let Some(&later) = hashes.get(position + AHEAD) {
                self.index.prefetch_home(later);
            }
            *node = self.index.at_home(key, hash);
        }
    }

    /// Takes back each guess that has the hash of a long name, but another name.
    fn verify<'a>(&self, keys: &[Key], name: impl Fn(usize) -> &'a str, nodes: &mut [u32]) {
        for (position, key) in keys.iter().enumerate() {
            self.prefetch_names(&nodes[position..]);
            let node = &mut nodes[position];
            if !key.is_whole() && *node != MISSING && self.name(*node) != name(position) {
                *node = MISSING;
            }
        }
    }

    /// Called with ever shorter ends of a list, this has the first node's name in the cache.
    #[inline(always)]
    pub(in crate::data) fn prefetch_names(&self, nodes: &[u32]) {
        if let Some(&node) = nodes.get(AHEAD) {
            prefetch(&self.starts, node as usize);
        }
        if let Some(&start) = nodes.get(AHEAD / 2).and_then(|&node| self.starts.get(node as usize)) {
            prefetch(self.text.as_bytes(), start);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_with_one_hash_stay_apart() {
        let (mut nodes, mut queue) = (Nodes::default(), Queue::default());
        let names: Vec<_> = (0..30).chain(0..30).map(|number| format!("a name that is long {number}")).collect();
        names.iter().for_each(|name| queue.push(name, 0..name.len()));
        queue.keys.fill(Key::of(&names[0]));
        for _ in 0..2 {
            assert!(nodes.intern_all(&queue).into_iter().eq((0..30).chain(0..30)));
        }
    }
}
