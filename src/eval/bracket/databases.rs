//! Databases that fit the tuples. Each gives every tuple one of its choices, and bounds the answers from above.

use super::layer::Layer;
use super::links::Links;
use super::region::{Edge, Region};
use super::sweep::Sweep;
use crate::automata::Letter;
use crate::base::graph::Adjacency;
use crate::eval::lanes::Lanes;
use crate::rewrite::covering_views;
use crate::template::Effects;
use itertools::Itertools;
use std::collections::VecDeque;

/// So many rounds give all tuples the same choice, which on a sparse graph leaves little open.
const UNIFORM_ROUNDS: usize = 2;
/// Random rounds are judged by what this many of them close together.
const WINDOW: usize = 3;

/// A tuple, between two nodes of a region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuple {
    pub view: u32,
    pub tail: u32,
    pub head: u32,
    /// How many choices it has.
    pub choices: u32,
}

/// For each link, its tuples that leave the node, as views with their numbers of choices.
pub(crate) struct Unpacking(Adjacency<(u32, u32)>);

impl Unpacking {
    /// If `settled`, a tuple is left out where another one between the same nodes does all that it must.
    pub fn new(effects: &Effects, links: &Links, settled: bool) -> Self {
        let covering = (0..effects.views())
            .map(|view| if settled { covering_views(effects, view) } else { Vec::new() })
            .collect_vec();
        let mut views = Adjacency::default();
        for link in &links.all {
            let is_needed =
                |view: &usize| !covering[*view].iter().any(|&other| link.steps.contains(&Letter::forward(other)));
            let leaving = link.steps.iter().filter(|step| !step.is_backward()).map(|step| step.index());
            views.push(leaving.filter(is_needed).map(|view| (view as u32, effects.choices[view].len() as u32)));
        }
        Self(views)
    }
}

/// A region's tuples one by one.
pub(crate) struct Databases<'a> {
    /// From [`Layer::databases`].
    pub layer: &'a Layer,
    pub tuples: Vec<Tuple>,
    /// Each step that some run can take along a tuple, with the tuple's number.
    pub edges: Adjacency<Edge<u32>>,
}

impl<'a> Databases<'a> {
    pub fn of(region: &Region, unpacking: &Unpacking, layer: &'a Layer) -> Self {
        let mut tuples = Vec::with_capacity(region.edges.items());
        for tail in 0..region.nodes.len() as u32 {
            for edge in region.edges.of(tail) {
                tuples.extend(unpacking.0.of(edge.link).iter().map(|&(view, choices)| Tuple {
                    view,
                    tail,
                    head: edge.to,
                    choices,
                }));
            }
        }
        Self::new(region.nodes.len(), tuples, layer)
    }

    pub fn new(nodes: usize, tuples: Vec<Tuple>, layer: &'a Layer) -> Self {
        let mut edges = Adjacency::group(nodes, || {
            tuples.iter().zip(0..).flat_map(|(tuple, index)| {
                let steps = [false, true].map(|backward| Letter::new(tuple.view as usize, backward));
                steps.into_iter().filter(|step| !layer.rules.of(step.code() as u32).is_empty()).map(move |step| {
                    let (from, to) = step.orient(tuple.tail, tuple.head);
                    (from, Edge { link: step.code() as u32, to, tuple: index })
                })
            })
        });
        edges.sort_each();
        Self { layer, tuples, edges }
    }

    /// The runs from the origins, a lane for each, in the database with these choices.
    pub(super) fn runs<const W: usize>(&self, origins: &[Option<u32>], choices: &[u32]) -> Sweep<'a, W> {
        let sweep =
            Sweep::new(self.layer, self.edges.keys()).seeded(self.layer.checked.other(), origins.iter().copied());
        sweep.run(&self.edges, |rule, edge| rule.choice == choices[edge.tuple as usize])
    }

    /// Closes the pairs that some database misses, for as long as a round closes `worth` of them on average.
    /// `open` has nodes, each with the origins with which it is still open.
    pub(super) fn close<const W: usize>(&self, origins: &[Option<u32>], open: &mut Vec<(u32, Lanes<W>)>, worth: usize) {
        let count = |open: &[(u32, Lanes<W>)]| open.iter().map(|entry| entry.1.len()).sum::<usize>();
        let (mut random, mut counts) = (fastrand::Rng::with_seed(1), VecDeque::new());
        let mut degrees = vec![0_u32; self.edges.keys()];
        self.tuples.iter().flat_map(|tuple| [tuple.tail, tuple.head]).for_each(|node| degrees[node as usize] += 1);
        for round in 0.. {
            let left = count(open);
            counts.extend((round >= UNIFORM_ROUNDS).then_some(left));
            let has_stalled =
                counts.len() > WINDOW && counts.pop_front().is_some_and(|before| before - left < WINDOW * worth);
            if left < worth || has_stalled {
                return;
            }
            let runs = self.runs::<W>(origins, &self.draw(round, &degrees, &mut random));
            open.retain_mut(|(node, lanes)| {
                *lanes = *lanes & runs.won(*node);
                !lanes.is_empty()
            });
        }
    }

    /// In a dense graph only choices that agree all around a node cut it off, so most rounds let the end of each tuple
    /// that has fewer tuples choose for it.
    fn draw(&self, round: usize, degrees: &[u32], random: &mut fastrand::Rng) -> Vec<u32> {
        let scaled = |draw: u32, tuple: &Tuple| ((u64::from(draw) * u64::from(tuple.choices)) >> 32) as u32;
        if round < UNIFORM_ROUNDS {
            return self.tuples.iter().map(|tuple| (tuple.choices - 1).min(round as u32)).collect();
        }
        if round % 4 == 1 {
            return self.tuples.iter().map(|tuple| scaled(random.u32(..), tuple)).collect();
        }
        let draws = degrees.iter().map(|_| random.u32(..)).collect_vec();
        let chooser =
            |tuple: &Tuple| std::cmp::min_by_key(tuple.tail, tuple.head, |&node| (degrees[node as usize], node));
        self.tuples.iter().map(|tuple| scaled(draws[chooser(tuple) as usize], tuple)).collect()
    }
}
