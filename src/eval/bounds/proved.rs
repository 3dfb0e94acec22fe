//! Proved pairs, as the stages find them, and as one row for each source.

use crate::base::graph::Adjacency;
use crate::eval::{Pair, Rows};
use rayon::prelude::*;

/// Sources, each with some of its targets. A source may come again, here or in another batch.
pub(super) struct Proved {
    /// Each with the number of its targets.
    sources: Vec<(u32, u32)>,
    targets: Vec<u32>,
}

impl Proved {
    pub fn with_room(pairs: usize) -> Self {
        Self { sources: Vec::new(), targets: Vec::with_capacity(pairs) }
    }

    pub fn of(pairs: &[Pair]) -> Self {
        let mut batch = Self::with_room(pairs.len());
        for row in pairs.chunk_by(|one, other| one[0] == other[0]) {
            batch.push(row[0][0], row.iter().map(|pair| pair[1]));
        }
        batch
    }

    #[inline]
    pub fn push(&mut self, source: u32, targets: impl Iterator<Item = u32>) {
        let before = self.targets.len();
        targets.for_each(|target| self.targets.push(target));
        self.sources.push((source, (self.targets.len() - before) as u32));
    }

    fn rows(&self) -> impl Iterator<Item = (u32, &[u32])> {
        let mut rest = &self.targets[..];
        self.sources.iter().filter_map(move |&(source, count)| Some((source, rest.split_off(..count as usize)?)))
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.rows().flat_map(|(source, targets)| targets.iter().map(move |&target| [source, target]))
    }
}

/// `original` gives each node's number in the data.
pub(super) fn merged(batches: &[Proved], nodes: usize, original: impl Fn(u32) -> u32 + Sync) -> Rows {
    let pieces = Adjacency::group(nodes, || batches.iter().flat_map(Proved::rows));
    let sources = (0..nodes as u32).into_par_iter().with_min_len(256).filter(|&source| !pieces.of(source).is_empty());
    let row = |source: u32| {
        let mut targets = pieces.of(source).concat();
        targets.iter_mut().for_each(|target| *target = original(*target));
        (original(source), targets)
    };
    sources.map(row).collect()
}
