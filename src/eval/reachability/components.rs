//! The strongly connected components of the product, by Tarjan's algorithm on the product itself, which is not stored.

use super::closures::Reach;
use super::lookahead;
use super::product::{Product, Vertex};
use crate::base::graph::Adjacency;
use crate::base::{checkpoint, prefetch};
use rustc_hash::FxHashMap;

/// In a mark, says that the rest is a component. Any other mark is the lowest number that the vertex reaches, or 0.
const DONE: u32 = 1 << 31;
/// The component of all the vertices that reach no target.
pub(super) const BARREN: u32 = 0;
/// With at most so many states, or so many places in all, each place has a mark whether it is reached or not.
const FEW_STATES: usize = 32;
const FEW_PLACES: usize = if cfg!(test) { 1 } else { 1 << 24 };

enum Marks {
    ForEachPlace(Vec<u32>),
    WhereReached(FxHashMap<usize, u32>),
}

impl Marks {
    #[inline(always)]
    fn get(&self, place: usize) -> u32 {
        match self {
            Self::ForEachPlace(marks) => marks[place],
            Self::WhereReached(marks) => marks.get(&place).copied().unwrap_or(0),
        }
    }

    #[inline(always)]
    fn set(&mut self, place: usize, mark: u32) {
        match self {
            Self::ForEachPlace(marks) => marks[place] = mark,
            Self::WhereReached(marks) => _ = marks.insert(place, mark),
        }
    }
}

/// A component without targets that leads on to just one other is that other. Invariant: a component has edges only to
/// those with smaller numbers.
pub(super) struct Components {
    marks: Marks,
    pub edges: Adjacency<u32>,
    /// For each component, the nodes at which it accepts.
    pub targets: Adjacency<u32>,
}

/// A vertex whose edges are being followed.
struct Visit {
    vertex: Vertex,
    position: usize,
    number: u32,
    low: u32,
    /// The lengths of `waiting` and `leaving` when it was entered.
    heights: [usize; 2],
}

#[derive(Default)]
struct Stacks {
    path: Vec<Visit>,
    /// The vertices that are yet to get a component.
    waiting: Vec<Vertex>,
    /// The components that those have edges to.
    leaving: Vec<u32>,
    /// For each component, the last one that was found to have an edge to it.
    met_by: Vec<u32>,
    closed: u32,
}

impl Components {
    pub fn new(product: &Product) -> Self {
        let is_dense = product.states() <= FEW_STATES || product.places() <= FEW_PLACES;
        let marks = if is_dense {
            Marks::ForEachPlace(vec![0; product.places()])
        } else {
            Marks::WhereReached(FxHashMap::default())
        };
        let (mut components, mut stacks) =
            (Self { marks, edges: Adjacency::default(), targets: Adjacency::default() }, Stacks::default());
        components.edges.push([]);
        components.targets.push([]);
        stacks.met_by.push(0);
        for node in 0..product.nodes() as u32 {
            checkpoint();
            if (node as usize).is_multiple_of(lookahead::SOURCES) && product.nodes() >= lookahead::LEAST_NODES {
                lookahead::for_the_search(product, &components, node);
            }
            for entry in product.all_entries(node) {
                if !components.has_reached(product, entry) {
                    components.explore(product, entry, &mut stacks);
                }
            }
        }
        components
    }

    #[inline(always)]
    pub fn has_reached(&self, product: &Product, vertex: Vertex) -> bool {
        self.marks.get(product.place(vertex)) != 0
    }

    /// The component of a vertex in which walks begin.
    #[inline(always)]
    pub fn at(&self, place: usize) -> u32 {
        self.marks.get(place) & !DONE
    }

    #[inline(always)]
    pub fn prefetch_marks(&self, product: &Product, node: u32) {
        if let Marks::ForEachPlace(marks) = &self.marks {
            prefetch(marks, product.place((node, 0)));
            prefetch(marks, product.place((node + 1, 0)).saturating_sub(1));
        }
    }

    fn explore(&mut self, product: &Product, root: Vertex, stacks: &mut Stacks) {
        self.enter(product, root, stacks);
        'path: while let Some(visit) = stacks.path.last_mut() {
            while let Some((next, position)) = product.successor_from(visit.vertex, visit.position) {
                match self.marks.get(product.place(next)) {
                    // The edge is looked at again once that vertex has its mark.
                    0 => {
                        visit.position = position - 1;
                        self.enter(product, next, stacks);
                        continue 'path;
                    }
                    mark if mark & DONE == 0 => visit.low = visit.low.min(mark),
                    mark if mark == DONE | BARREN
                        || stacks.leaving[visit.heights[1]..].last() == Some(&(mark & !DONE)) => {}
                    mark => stacks.leaving.push(mark & !DONE),
                }
                visit.position = position;
            }
            let (place, is_root, low, heights) =
                (product.place(visit.vertex), visit.low == visit.number, visit.low, visit.heights);
            stacks.path.pop();
            if is_root { self.close(product, heights, stacks) } else { self.marks.set(place, low) }
        }
    }

    /// A vertex is numbered by its height among those that wait, which orders them as well as the time would.
    #[inline(always)]
    fn enter(&mut self, product: &Product, vertex: Vertex, Stacks { path, waiting, leaving, .. }: &mut Stacks) {
        let number = waiting.len() as u32 + 1;
        assert!(number < DONE, "memory runs out long before 2^31 vertices");
        self.marks.set(product.place(vertex), number);
        path.push(Visit { vertex, position: 0, number, low: number, heights: [waiting.len(), leaving.len()] });
        waiting.push(vertex);
    }

    /// Makes a component of all that is above these heights.
    fn close(
        &mut self,
        product: &Product,
        heights: [usize; 2],
        Stacks { waiting, leaving, met_by, closed, .. }: &mut Stacks,
    ) {
        let (members, next) = (&waiting[heights[0]..], &leaving[heights[1]..]);
        let targets = members.iter().filter(|member| product.accepts(member.1)).map(|member| member.0);
        let component = if targets.clone().next().is_none() && next.iter().all(|&other| other == next[0]) {
            next.first().copied().unwrap_or(BARREN)
        } else {
            *closed += 1;
            self.edges.push(
                next.iter()
                    .copied()
                    .filter(|&other| std::mem::replace(&mut met_by[other as usize], *closed) != *closed),
            );
            self.targets.push(targets);
            met_by.push(0);
            *closed
        };
        waiting.drain(heights[0]..).for_each(|member| self.marks.set(product.place(member), DONE | component));
        leaving.truncate(heights[1]);
    }
}
