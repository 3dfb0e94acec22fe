//! The targets that each vertex reaches, kept so that sources with common ancestors share the work.

use super::product::Start;
use crate::base::bits::all_passing;
use crate::base::prefetch;
use crate::eval::sort::{merge, sort_distinct};
use std::ops::Range;

/// No list is made for a vertex that lies deeper than this. It bounds the stack.
const DEEPEST: usize = 100;
/// The lists are dropped when they hold this many targets in all.
const MOST_KEPT: usize = 1 << 22;
/// With more places for each node and walk than this, they would cost more than the lists save.
const MOST_PLACES_PER_NODE: usize = 16;
/// Nor may all threads together have more places than this, at four bytes each.
const MOST_PLACES: usize = 1 << 26;
/// So many lists are merged one by one. A hub has more, and they are sorted together.
const MOST_MERGED: usize = 16;

/// Not 0, as a page of zeros that is read before it is written faults twice, and the second time stops every thread.
const UNKNOWN: u32 = u32::MAX - 1;
const BEGUN: u32 = u32::MAX;
/// The rank of no node.
const NO_WITNESS: u32 = u32::MAX;

/// A graph in which each source has entries, and each vertex accepts at some nodes.
pub(super) trait Reach {
    type Vertex: Copy;

    /// The number of vertices that there could be.
    fn places(&self) -> usize;
    /// The vertex's number among those.
    fn place(&self, vertex: Self::Vertex) -> usize;
    fn successors(&self, vertex: Self::Vertex) -> impl Iterator<Item = Self::Vertex>;
    fn own_targets(&self, vertex: Self::Vertex) -> impl Iterator<Item = u32>;
    /// Whether no node is the own target of two vertices.
    fn has_witnesses(&self) -> bool;
    /// The source's targets are all that these vertices reach; and the source itself, if the flag is set.
    fn beginnings(&self, start: Start) -> (impl Iterator<Item = Self::Vertex>, bool);
    /// The number of walks that begin at each source.
    fn walks(&self) -> usize;
}

/// One thread's lists, for one graph.
#[derive(Default)]
pub(super) struct Closures {
    /// For each vertex, where its list starts in `lists`; or `UNKNOWN`, or `BEGUN`.
    starts: Vec<u32>,
    /// Each list follows its witness and its length, and holds sorted ranks. A list that has the witness of another
    /// has all of it.
    lists: Vec<u32>,
    /// The starts of the lists to be united, for each vertex that is being prepared.
    stack: Vec<u32>,
    targets: Vec<u32>,
    spare: Vec<u32>,
    /// The lists that have been looked at, and the ranks that have been copied or merged.
    steps: usize,
}

/// Where a union of lists is.
enum Union {
    /// One of the lists has it all.
    Kept(Range<usize>),
    InTargets,
}

impl Closures {
    /// The sorted ranks of the source's targets, and the steps that it took to find them. `None` if the source leads
    /// to a cycle or too deep, or if there is no room.
    pub fn of(&mut self, graph: &impl Reach, ranks: &[u32], start: Start) -> Option<(&[u32], usize)> {
        if self.starts.is_empty() || self.lists.len() > MOST_KEPT {
            if graph.places()
                > (MOST_PLACES_PER_NODE * graph.walks() * ranks.len()).min(MOST_PLACES / rayon::current_num_threads())
            {
                return None;
            }
            self.lists.clear();
            self.starts.clear();
            self.starts.resize(graph.places(), UNKNOWN);
        }
        self.steps = 0;
        self.stack.clear();
        let (beginnings, is_own_target) = graph.beginnings(start);
        self.stack_lists(graph, ranks, beginnings, 0)?;
        Some(match self.unite(0, is_own_target.then(|| ranks[start.0 as usize]).into_iter(), ranks.len()) {
            Union::Kept(list) => (&self.lists[list], self.steps),
            Union::InTargets => (&self.targets, self.steps),
        })
    }

    /// Starts to fetch the lists of these vertices, and returns the vertices that are yet to get one.
    pub fn prefetch_lists<G: Reach>(&self, graph: &G, vertices: &[G::Vertex]) -> Vec<G::Vertex> {
        if self.starts.is_empty() {
            return Vec::new();
        }
        vertices.iter().for_each(|&vertex| prefetch(&self.starts, graph.place(vertex)));
        let starts: Vec<_> = vertices.iter().map(|&vertex| self.starts[graph.place(vertex)]).collect();
        starts.iter().for_each(|&start| prefetch(&self.lists, self.lists.len().min(start as usize)));
        all_passing(&starts, |&start| start == UNKNOWN).into_iter().map(|position| vertices[position]).collect()
    }

    /// Puts the list of each vertex on the stack, unless one can have none.
    #[inline(always)]
    fn stack_lists<G: Reach>(
        &mut self,
        graph: &G,
        ranks: &[u32],
        mut vertices: impl Iterator<Item = G::Vertex>,
        depth: usize,
    ) -> Option<()> {
        vertices.try_for_each(
            #[inline(always)]
            |vertex| {
                let start = match self.starts[graph.place(vertex)] {
                    UNKNOWN if depth < DEEPEST && self.lists.len() <= 2 * MOST_KEPT => {
                        self.prepare(graph, ranks, vertex, depth + 1)?
                    }
                    UNKNOWN | BEGUN => return None,
                    start => start,
                };
                self.stack.push(start);
                Some(())
            },
        )
    }

    /// Gives the vertex a list and returns its start, unless the successors cannot all have one. Then it stays `BEGUN`
    /// for good, so that nothing is tried twice.
    fn prepare<G: Reach>(&mut self, graph: &G, ranks: &[u32], vertex: G::Vertex, depth: usize) -> Option<u32> {
        self.starts[graph.place(vertex)] = BEGUN;
        let bottom = self.stack.len();
        self.stack_lists(graph, ranks, graph.successors(vertex), depth)?;
        let own = || graph.own_targets(vertex).map(|node| ranks[node as usize]);
        let start = match self.unite(bottom, own(), ranks.len()) {
            Union::Kept(list) => list.start,
            Union::InTargets => {
                // Whatever reaches a node that only this vertex accepts at reaches this very vertex.
                let witness = own().next().filter(|_| graph.has_witnesses()).unwrap_or(NO_WITNESS);
                self.lists.extend([witness, self.targets.len() as u32]);
                self.lists.extend_from_slice(&self.targets);
                self.lists.len() - self.targets.len()
            }
        };
        let start = u32::try_from(start).ok().filter(|&start| start < UNKNOWN)?;
        self.starts[graph.place(vertex)] = start;
        Some(start)
    }

    /// Takes the lists from `bottom` up off the stack, and unites them and `own`.
    #[inline(always)]
    fn unite(&mut self, bottom: usize, mut own: impl Iterator<Item = u32>, bound: usize) -> Union {
        let Self { lists, stack, targets, spare, steps, .. } = self;
        let list = |start: u32| &lists[start as usize..][..lists[start as usize - 1] as usize];
        let longest = stack[bottom..].iter().copied().max_by_key(|&start| list(start).len());
        let (most, first_own) = (longest.map_or(&[][..], list), own.next());
        let mut added = 0;
        targets.clear();
        *steps += stack.len() - bottom;
        for start in stack.drain(bottom..) {
            // Views that overlap often give the same successor twice, or one that another leads to.
            if Some(start) == longest
                || list(start).is_empty()
                || most.binary_search(&lists[start as usize - 2]).is_ok()
            {
                continue;
            }
            added += 1;
            if added <= MOST_MERGED {
                merge(if added == 1 { most } else { targets }, list(start), spare);
                std::mem::swap(targets, spare);
                *steps += targets.len();
                continue;
            }
            targets.extend_from_slice(list(start));
            *steps += list(start).len();
            if targets.len() > 2 * bound {
                sort_distinct(targets, bound);
            }
        }
        match (added, longest, first_own) {
            (0, Some(start), None) => return Union::Kept(start as usize..start as usize + most.len()),
            (0, ..) => targets.extend_from_slice(most),
            _ => {}
        }
        let sorted = targets.len();
        targets.extend(own);
        if added > MOST_MERGED || targets.len() > sorted {
            sort_distinct(targets, bound);
        }
        if let Some(rank) = first_own
            && let Err(at) = targets.binary_search(&rank)
        {
            targets.insert(at, rank);
        }
        // A plain copy is many times as quick as a merge.
        *steps += targets.len() / 8;
        Union::InTargets
    }
}
