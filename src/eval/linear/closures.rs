//! The targets that each vertex of the product reaches, kept so that sources with common ancestors share the work.

use super::product::{Product, Search, Vertex};
use crate::eval::sort::{merge, sort_distinct};

/// Deeper than this, a vertex is searched on its own. It bounds the stack.
const DEEPEST: usize = 100;
/// The lists are dropped when they hold this many targets in all.
const MOST_KEPT: usize = 1 << 22;
/// With more states than this, a place for each vertex would cost more than the lists save.
const MOST_STATES: usize = 16;

/// So many lists are merged one by one. A hub has more, and they are sorted together.
const MOST_MERGED: usize = 16;

const UNKNOWN: u32 = 0;
const BEGUN: u32 = u32::MAX;

/// One thread's lists.
#[derive(Default)]
pub(super) struct Closures {
    /// For each vertex, where its list starts in `lists`; or `UNKNOWN`, or `BEGUN`.
    starts: Vec<u32>,
    /// Each list follows its length, and holds sorted ranks.
    lists: Vec<u32>,
    targets: Vec<u32>,
    spare: Vec<u32>,
    search: Search,
    steps: usize,
}

impl Closures {
    /// The sorted ranks of the source's targets, and the steps that it took to find them.
    pub fn of(&mut self, product: &Product, ranks: &[u32], source: u32) -> (&[u32], usize) {
        let entries = product.initial.iter().map(|&state| (source, state));
        self.steps = 0;
        if product.states() > MOST_STATES {
            self.search(product, ranks, entries);
            return (&self.targets, self.steps);
        }
        if self.starts.is_empty() || self.lists.len() > MOST_KEPT {
            (self.starts, self.lists) = (vec![UNKNOWN; product.nodes() * product.states()], Vec::new());
        }
        if entries.clone().all(|entry| self.prepare_successors(product, ranks, entry, 0)) {
            self.gather(product, ranks, entries);
        } else {
            self.search(product, ranks, entries);
        }
        (&self.targets, self.steps)
    }

    /// Makes sure that each successor has a list. Returns false if one is on a cycle, too deep, or there is no room.
    #[inline(always)]
    fn prepare_successors(&mut self, product: &Product, ranks: &[u32], vertex: Vertex, depth: usize) -> bool {
        for next in product.successors(vertex) {
            let has_list = match self.starts[product.place(next)] {
                UNKNOWN => {
                    depth < DEEPEST && self.lists.len() <= MOST_KEPT && self.prepare(product, ranks, next, depth + 1)
                }
                start => start != BEGUN,
            };
            if !has_list {
                return false;
            }
        }
        true
    }

    /// Gives the vertex a list, unless its successors cannot all have one. Then it stays `BEGUN` for good, so that
    /// all that leads to it is searched, and nothing is tried twice.
    fn prepare(&mut self, product: &Product, ranks: &[u32], vertex: Vertex, depth: usize) -> bool {
        self.starts[product.place(vertex)] = BEGUN;
        if !self.prepare_successors(product, ranks, vertex, depth) {
            return false;
        }
        self.gather(product, ranks, [vertex].into_iter());
        self.lists.push(self.targets.len() as u32);
        self.starts[product.place(vertex)] = self.lists.len() as u32;
        self.lists.extend_from_slice(&self.targets);
        true
    }

    /// Puts the targets of these vertices in `targets`, from the lists of their successors.
    #[inline(always)]
    fn gather(&mut self, product: &Product, ranks: &[u32], vertices: impl Iterator<Item = Vertex>) {
        let Self { starts, lists, targets, spare, steps, .. } = self;
        targets.clear();
        let (mut last, mut added) = (UNKNOWN, 0);
        let mut add = |list: &[u32]| {
            added += 1;
            *steps += list.len();
            if added <= MOST_MERGED {
                merge(targets, list, spare);
                return std::mem::swap(targets, spare);
            }
            targets.extend_from_slice(list);
            if targets.len() > 2 * ranks.len() {
                sort_distinct(targets, ranks.len());
            }
        };
        for vertex in vertices {
            if product.accepts(vertex.1) {
                add(&[ranks[vertex.0 as usize]]);
            }
            for next in product.successors(vertex) {
                let start = starts[product.place(next)];
                let list = &lists[start as usize..][..lists[start as usize - 1] as usize];
                // Views that overlap often give the same successor twice.
                if std::mem::replace(&mut last, start) != start && !list.is_empty() {
                    add(list);
                }
            }
        }
        if added > MOST_MERGED {
            sort_distinct(targets, ranks.len());
        }
    }

    fn search(&mut self, product: &Product, ranks: &[u32], entries: impl Iterator<Item = Vertex>) {
        self.targets.clear();
        self.steps += product.search(entries, &mut self.search, |target| self.targets.push(ranks[target as usize]));
        sort_distinct(&mut self.targets, ranks.len());
    }
}
