//! The graph on pairs of a node and a state, which is never stored: only the tuples and the walk are.

use super::closures::Reach;
use crate::automata::walk::{Move, Walk};
use crate::base::graph::Adjacency;
use crate::base::{Bits, OrderedSet};
use crate::eval::Tuples;
use itertools::Itertools;

/// A node and a state.
pub(super) type Vertex = (u32, u32);

/// A node that walks begin at, and the number of the walk that begins there.
pub(in crate::eval) type Start = (u32, u32);

/// A partial function on the states, as its pairs.
type PartialMap = Vec<(usize, usize)>;

const DEAD: u32 = u32::MAX;

pub(super) struct Product {
    /// For each node, the transitions that lead on from it, each with the node that it leads to.
    edges: Adjacency<(u32, u32)>,
    transitions: usize,
    /// For each state, where each transition takes it.
    next: Vec<u32>,
    /// For each of the walks that share the states, those that it begins in.
    pub initial: Vec<Vec<u32>>,
    accepts_in_one_state: bool,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
struct State {
    accepts: bool,
    has_moves: bool,
}

/// Invariant: between searches no bit of `seen` is set.
#[derive(Default)]
pub(super) struct Search {
    seen: Vec<u64>,
    queue: Vec<Vertex>,
}

impl Product {
    pub fn new(walk: &Walk, tuples: Tuples) -> Self {
        Self::of_several(walk, std::slice::from_ref(&walk.initial), tuples)
    }

    /// For the walks that begin in each of these sets of states.
    pub fn of_several(walk: &Walk, initial: &[Bits], tuples: Tuples) -> Self {
        let (transitions, moves) = transitions_of(walk);
        let mut next = vec![DEAD; walk.states() * transitions.len()];
        for (index, transition) in transitions.iter().enumerate() {
            transition.iter().for_each(|&(from, to)| next[from * transitions.len() + index] = to as u32);
        }
        let edges = Adjacency::group(tuples.nodes, || {
            moves.iter().flat_map(|&(taken, transition)| {
                let ends = tuples.views[taken.step.index()].iter().filter_map(move |&tuple| taken.ends(tuple));
                ends.map(move |(from, to)| (from, (transition, to)))
            })
        });
        let state = |state| State { accepts: walk.accepting.contains(state), has_moves: !walk.moves(state).is_empty() };
        Self {
            edges,
            transitions: transitions.len(),
            next,
            initial: initial.iter().map(|states| states.iter().map(|state| state as u32).collect()).collect(),
            accepts_in_one_state: walk.accepting.iter().count() == 1,
            states: (0..walk.states()).map(state).collect(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.edges.keys()
    }

    pub fn states(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    pub fn entries(&self, (source, walk): Start) -> impl Iterator<Item = Vertex> {
        self.initial[walk as usize].iter().map(move |&state| (source, state))
    }

    /// Where any of the walks from this node begins.
    #[inline(always)]
    pub fn all_entries(&self, node: u32) -> impl Iterator<Item = Vertex> {
        self.initial.iter().flatten().map(move |&state| (node, state))
    }

    /// The first successor by an edge from this position on, and the position after that edge.
    #[inline(always)]
    pub fn successor_from(&self, vertex: Vertex, position: usize) -> Option<(Vertex, usize)> {
        let (next, edges) = (self.next_from(vertex.1), &self.edges_from(vertex)[position..]);
        let offset = edges.iter().position(|edge| next[edge.0 as usize] != DEAD)?;
        Some(((edges[offset].1, next[edges[offset].0 as usize]), position + offset + 1))
    }

    /// About the steps that it takes to visit all of the product once.
    pub fn size(&self) -> usize {
        (self.nodes() + self.edges.items()) * self.states.len()
    }

    #[inline(always)]
    pub fn accepts(&self, state: u32) -> bool {
        self.states[state as usize].accepts
    }

    /// A hub is often reached in a state that has no moves, and its edges are then not looked at.
    #[inline(always)]
    fn edges_from(&self, (node, state): Vertex) -> &[(u32, u32)] {
        if self.states[state as usize].has_moves { self.edges.of(node) } else { &[] }
    }

    #[inline(always)]
    fn next_from(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.transitions..][..self.transitions]
    }

    /// Where the first `edges` edges from the vertex's node lead.
    #[inline(always)]
    pub fn first_successors(&self, vertex: Vertex, edges: usize) -> impl Iterator<Item = Vertex> {
        let (next, all) = (self.next_from(vertex.1), self.edges_from(vertex));
        let steps = all[..all.len().min(edges)].iter().map(|&(transition, to)| (to, next[transition as usize]));
        steps.filter(|vertex| vertex.1 != DEAD)
    }

    /// Where the node's edges lead, in any state.
    pub fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        self.edges.of(node).iter().map(|edge| edge.1)
    }

    pub fn prefetch_edges(&self, nodes: impl Iterator<Item = u32> + Clone) {
        self.edges.prefetch(nodes);
    }

    /// Calls `found` with each node at which a walk from the source accepts, perhaps repeatedly. Returns the steps taken.
    pub fn search(&self, start: Start, Search { seen, queue }: &mut Search, mut found: impl FnMut(u32)) -> usize {
        if seen.is_empty() {
            // Zeroed pages cost nothing until a search touches them.
            *seen = vec![0; self.places().div_ceil(64)];
        }
        let mut visit = |queue: &mut Vec<Vertex>, vertex: Vertex| {
            let (word, bit) = (&mut seen[self.place(vertex) / 64], 1 << (self.place(vertex) % 64));
            if *word & bit == 0 {
                *word |= bit;
                queue.push(vertex);
            }
        };
        self.entries(start).for_each(|entry| visit(queue, entry));
        let (mut visited, mut steps) = (0, 0);
        while let Some(&vertex) = queue.get(visited) {
            visited += 1;
            steps += 1 + self.edges_from(vertex).len();
            for next in self.successors(vertex) {
                visit(queue, next);
            }
        }
        for vertex in queue.drain(..) {
            seen[self.place(vertex) / 64] = 0;
            if self.accepts(vertex.1) {
                found(vertex.0);
            }
        }
        steps
    }
}

impl Reach for Product {
    type Vertex = Vertex;

    fn places(&self) -> usize {
        self.nodes() * self.states.len()
    }

    #[inline(always)]
    fn place(&self, (node, state): Vertex) -> usize {
        node as usize * self.states.len() + state as usize
    }

    #[inline(always)]
    fn successors(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.first_successors(vertex, usize::MAX)
    }

    #[inline(always)]
    fn own_targets(&self, (node, state): Vertex) -> impl Iterator<Item = u32> {
        self.accepts(state).then_some(node).into_iter()
    }

    fn has_witnesses(&self) -> bool {
        self.accepts_in_one_state
    }

    /// Few entries are reached from elsewhere, so their lists are not worth keeping.
    #[inline(always)]
    fn beginnings(&self, start: Start) -> (impl Iterator<Item = Vertex>, bool) {
        (
            self.entries(start).flat_map(|entry| self.successors(entry)),
            self.entries(start).any(|entry| self.accepts(entry.1)),
        )
    }

    fn walks(&self) -> usize {
        self.initial.len()
    }
}

/// Splits each move into as few partial functions as hold its edges. Moves that act alike share them.
fn transitions_of(walk: &Walk) -> (OrderedSet<PartialMap>, Vec<(Move, u32)>) {
    let mut edges = Vec::new();
    for from in 0..walk.states() {
        for alike in walk.moves(from).chunk_by(|one, other| one.0 == other.0) {
            edges.extend(alike.iter().enumerate().map(|(nth, &(taken, to))| ((taken, nth), (from, to))));
        }
    }
    let mut transitions = OrderedSet::default();
    let functions = edges.into_iter().into_group_map().into_iter().sorted_unstable();
    let moves = functions.map(|((taken, _), function)| (taken, transitions.insert_full(function).0 as u32)).collect();
    (transitions, moves)
}
