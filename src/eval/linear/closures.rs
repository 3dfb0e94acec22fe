//! The targets that each vertex of the product reaches, kept so that sources with common ancestors share the work.

use super::product::{Product, Search, Vertex};
use crate::eval::sort::{merge, sort_distinct};
use std::ops::Range;

/// Deeper than this, a vertex is searched on its own. It bounds the stack.
const DEEPEST: usize = 100;
/// The lists are dropped when they hold this many targets in all.
const MOST_KEPT: usize = 1 << 22;
/// With more states than this, a place for each vertex would cost more than the lists save.
const MOST_STATES: usize = 16;
/// Nor may all threads together have more places than this, at four bytes each.
const MOST_PLACES: usize = 1 << 26;

/// So many lists are merged one by one. A hub has more, and they are sorted together.
const MOST_MERGED: usize = 16;

/// Not 0, as a page of zeros that is read before it is written faults twice, and the second time stops every thread.
const UNKNOWN: u32 = u32::MAX - 1;
const BEGUN: u32 = u32::MAX;
/// The rank of no node.
const NO_WITNESS: u32 = u32::MAX;

/// One thread's lists.
#[derive(Default)]
pub(super) struct Closures {
    keeps_lists: Option<bool>,
    /// For each vertex, where its list starts in `lists`; or `UNKNOWN`, or `BEGUN`.
    starts: Vec<u32>,
    /// Each list follows its witness and its length, and holds sorted ranks. A list that has the witness of another
    /// has all of it.
    lists: Vec<u32>,
    /// The starts of the lists to be united, for each vertex that is being prepared.
    stack: Vec<u32>,
    targets: Vec<u32>,
    spare: Vec<u32>,
    search: Search,
    steps: usize,
}

/// Where a union of lists is.
enum Union {
    /// One of the lists has it all.
    Kept(Range<usize>),
    InTargets,
}

impl Closures {
    /// The sorted ranks of the source's targets, and the steps that it took to find them.
    pub fn of(&mut self, product: &Product, ranks: &[u32], source: u32) -> (&[u32], usize) {
        let entries = product.initial.iter().map(|&state| (source, state));
        let places = product.nodes() * product.states();
        let keeps_lists = *self.keeps_lists.get_or_insert_with(|| {
            product.states() <= MOST_STATES && places <= MOST_PLACES / rayon::current_num_threads()
        });
        if keeps_lists && (self.starts.is_empty() || self.lists.len() > MOST_KEPT) {
            self.lists.clear();
            self.starts.clear();
            self.starts.resize(places, UNKNOWN);
        }
        self.steps = 0;
        self.stack.clear();
        if !keeps_lists || !entries.clone().all(|entry| self.stack_successors(product, ranks, entry, 0)) {
            self.search(product, ranks, entries);
            return (&self.targets, self.steps);
        }
        let own = product.initial.iter().any(|&state| product.accepts(state)).then(|| ranks[source as usize]);
        match self.unite(0, own, ranks.len()) {
            Union::Kept(list) => (&self.lists[list], self.steps),
            Union::InTargets => (&self.targets, self.steps),
        }
    }

    /// Puts each successor's list on the stack. Returns false if one is on a cycle, too deep, or there is no room.
    #[inline(always)]
    fn stack_successors(&mut self, product: &Product, ranks: &[u32], vertex: Vertex, depth: usize) -> bool {
        for next in product.successors(vertex) {
            let start = match self.starts[product.place(next)] {
                UNKNOWN if depth < DEEPEST && self.lists.len() <= MOST_KEPT => {
                    self.prepare(product, ranks, next, depth + 1)
                }
                start => start,
            };
            if matches!(start, UNKNOWN | BEGUN) {
                return false;
            }
            self.stack.push(start);
        }
        true
    }

    /// Gives the vertex a list and returns its start, unless the successors cannot all have one. Then it stays `BEGUN`
    /// for good, so that all that leads to it is searched, and nothing is tried twice.
    fn prepare(&mut self, product: &Product, ranks: &[u32], vertex: Vertex, depth: usize) -> u32 {
        self.starts[product.place(vertex)] = BEGUN;
        let bottom = self.stack.len();
        if !self.stack_successors(product, ranks, vertex, depth) {
            return BEGUN;
        }
        let own = product.accepts(vertex.1).then(|| ranks[vertex.0 as usize]);
        let start = match self.unite(bottom, own, ranks.len()) {
            Union::Kept(list) => list.start,
            Union::InTargets => {
                // If no other state accepts, whatever reaches this node as a target reaches this very vertex.
                let witness = own.filter(|_| product.accepts_in_one_state).unwrap_or(NO_WITNESS);
                self.lists.extend([witness, self.targets.len() as u32]);
                self.lists.extend_from_slice(&self.targets);
                self.lists.len() - self.targets.len()
            }
        };
        self.starts[product.place(vertex)] = start as u32;
        start as u32
    }

    /// Takes the lists from `bottom` up off the stack, and unites them and `own`.
    #[inline(always)]
    fn unite(&mut self, bottom: usize, own: Option<u32>, bound: usize) -> Union {
        let Self { lists, stack, targets, spare, steps, .. } = self;
        let list = |start: u32| &lists[start as usize..][..lists[start as usize - 1] as usize];
        targets.clear();
        let Some(&longest) = stack[bottom..].iter().max_by_key(|&&start| list(start).len()) else {
            targets.extend(own);
            return Union::InTargets;
        };
        let mut added = 0;
        for start in stack.drain(bottom..) {
            *steps += list(start).len();
            // Views that overlap often give the same successor twice, or one that another leads to.
            if start == longest
                || list(start).is_empty()
                || list(longest).binary_search(&lists[start as usize - 2]).is_ok()
            {
                continue;
            }
            added += 1;
            if added <= MOST_MERGED {
                merge(if added == 1 { list(longest) } else { targets }, list(start), spare);
                std::mem::swap(targets, spare);
                continue;
            }
            targets.extend_from_slice(list(start));
            if targets.len() > 2 * bound {
                sort_distinct(targets, bound);
            }
        }
        match added {
            0 if own.is_none() => return Union::Kept(longest as usize..longest as usize + list(longest).len()),
            0 => targets.extend_from_slice(list(longest)),
            1..=MOST_MERGED => {}
            _ => sort_distinct(targets, bound),
        }
        if let Some(own) = own
            && let Err(at) = targets.binary_search(&own)
        {
            targets.insert(at, own);
        }
        Union::InTargets
    }

    fn search(&mut self, product: &Product, ranks: &[u32], entries: impl Iterator<Item = Vertex>) {
        self.targets.clear();
        self.steps += product.search(entries, &mut self.search, |target| self.targets.push(ranks[target as usize]));
        sort_distinct(&mut self.targets, ranks.len());
    }
}
