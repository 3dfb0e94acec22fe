//! Breadth-first search along a walk, which remembers the tuple that each step took.

use crate::automata::Letter;
use crate::automata::walk::{Move, Walk};
use crate::base::checkpoint;
use crate::base::graph::Adjacency;
use crate::eval::Tuples;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A tuple as it is seen from one of its nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hop {
    code: u32,
    /// The tuple's other node.
    pub to: u32,
    /// Its position among its view's tuples.
    pub position: u32,
}

impl Hop {
    pub fn step(self) -> Letter {
        Letter::from_code(self.code as usize)
    }

    /// The view and the position.
    pub fn tuple(self) -> (usize, usize) {
        (self.step().index(), self.position as usize)
    }
}

/// For each node, its hops: sorted by their steps, and then in the order in which the tuples were read.
pub(super) struct Hops(Adjacency<Hop>);

impl Hops {
    pub fn new(tuples: Tuples) -> Self {
        let steps = Letter::all(tuples.views.len(), true).sorted_by_key(|step| step.code()).collect_vec();
        let hops = |&step: &Letter| {
            tuples.views[step.index()].iter().zip(0..).map(move |(&(tail, head), position)| {
                let (from, to) = step.orient(tail, head);
                (from, Hop { code: step.code() as u32, to, position })
            })
        };
        Self(Adjacency::group(tuples.nodes, || steps.iter().flat_map(hops)))
    }

    /// The node's hops, a step at a time. A hub's are not looked at one by one.
    pub fn by_step(&self, node: u32) -> impl Iterator<Item = &[Hop]> {
        let mut rest = self.0.of(node);
        std::iter::from_fn(move || {
            let (code, alike);
            code = rest.first()?.code;
            (alike, rest) = rest.split_at(rest.partition_point(|hop| hop.code == code));
            Some(alike)
        })
    }

    pub fn of(&self, node: u32) -> &[Hop] {
        self.0.of(node)
    }
}

/// A walk with each state's moves sorted by their steps.
pub(super) struct Route {
    pub walk: Walk,
    moves: Vec<Vec<(Move, usize)>>,
}

impl Route {
    pub fn new(walk: Walk) -> Self {
        let sorted = |state| walk.moves(state).iter().copied().sorted_by_key(|own| own.0.step.code()).collect();
        Self { moves: (0..walk.states()).map(sorted).collect(), walk }
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.walk.reversed(Move::back))
    }

    /// Each hop from a node in a state, with the node and the state that it leads to.
    pub fn successors<'a>(
        &'a self,
        hops: &'a Hops,
        node: u32,
        state: usize,
    ) -> impl Iterator<Item = (Hop, u32, usize)> {
        hops.by_step(node).flat_map(move |alike| {
            let (moves, step) = (&self.moves[state], alike[0].step());
            let fitting = moves[moves.partition_point(|own| own.0.step.code() < step.code())..].iter();
            fitting.take_while(move |own| own.0.step == step).flat_map(move |&(taken, to)| {
                alike.iter().filter_map(move |&hop| Some((hop, taken.ends(step.orient(node, hop.to))?.1, to)))
            })
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub node: u32,
    pub state: usize,
    pub depth: usize,
    /// The number of the arrival before, and the hop from there.
    pub by: Option<(usize, Hop)>,
}

/// Where a search has been, in the order of depth.
#[derive(Default)]
pub(super) struct Trail {
    pub arrivals: Vec<Arrival>,
    numbers: FxHashMap<(u32, u32), u32>,
}

impl Trail {
    pub fn of(route: &Route, hops: &Hops, origins: impl Iterator<Item = u32>) -> Self {
        let mut trail = Self::default();
        trail.search(route, hops, origins, |_, _| false);
        trail
    }

    /// Calls `is_enough` with each arrival in an accepting state and its number, until that returns true.
    pub fn search(
        &mut self,
        route: &Route,
        hops: &Hops,
        origins: impl Iterator<Item = u32>,
        mut is_enough: impl FnMut(u32, usize) -> bool,
    ) {
        // Clearing a map that one hub has made huge would cost every later search as much.
        self.arrivals.drain(..).for_each(|old| _ = self.numbers.remove(&(old.node, old.state as u32)));
        let mut arrive = |trail: &mut Self, arrival: Arrival| {
            let number = trail.arrivals.len();
            let is_new =
                *trail.numbers.entry((arrival.node, arrival.state as u32)).or_insert(number as u32) == number as u32;
            trail.arrivals.extend(is_new.then_some(arrival));
            is_new && route.walk.accepting.contains(arrival.state) && is_enough(arrival.node, number)
        };
        let mut first = origins.flat_map(|node| route.walk.initial.iter().map(move |state| (node, state)));
        let mut is_done = first.any(|(node, state)| arrive(self, Arrival { node, state, depth: 0, by: None }));
        let mut next = 0;
        while let Some(&Arrival { node, state, depth, .. }) = self.arrivals.get(next).filter(|_| !is_done) {
            checkpoint();
            let mut onwards = route.successors(hops, node, state);
            is_done = onwards.any(|(hop, node, state)| {
                arrive(self, Arrival { node, state, depth: depth + 1, by: Some((next, hop)) })
            });
            next += 1;
        }
    }

    pub fn at(&self, node: u32, state: usize) -> Option<&Arrival> {
        self.numbers.get(&(node, state as u32)).map(|&number| &self.arrivals[number as usize])
    }

    /// The hops that led to an arrival, the last one first, each with the node that it left.
    pub fn way_back<'a>(&'a self, arrival: &Arrival) -> impl Iterator<Item = (u32, Hop)> + use<'a> {
        std::iter::successors(arrival.by, |by| self.arrivals[by.0].by)
            .map(|(before, hop)| (self.arrivals[before].node, hop))
    }
}
