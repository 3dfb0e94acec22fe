//! The part of the data that runs from some nodes can use.
//!
//! No method needs more. A way to map a region to the template extends to all the data: keep at each node only the
//! states that some run can have there, and every other tuple is satisfied.

use super::layer::Layer;
use super::links::Links;
use crate::base::Bits;
use crate::base::graph::Adjacency;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A node's edges are sorted, so those with one link are together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge<T = ()> {
    pub link: u32,
    pub to: u32,
    pub tuple: T,
}

/// The edges with each link. A hub's long lists are skipped in logarithmic time.
#[inline(always)]
pub(super) fn by_link<T>(mut edges: &[Edge<T>]) -> impl Iterator<Item = (u32, &[Edge<T>])> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let link = edges.first()?.link;
            let length = if edges.get(1).is_some_and(|second| second.link == link) {
                edges.partition_point(|edge| edge.link == link)
            } else {
                1
            };
            Some((link, edges.split_off(..length)?))
        },
    )
}

/// Some nodes of the web with some of the edges between them, each with its reverse.
pub(crate) struct Region {
    /// Sorted. Edges name a node by its position here.
    pub nodes: Vec<u32>,
    pub edges: Adjacency<Edge>,
}

/// What the search knows of one node.
struct Visit {
    node: u32,
    states: Bits,
    /// The links that some run takes from here.
    taken: SmallVec<[u32; 4]>,
}

impl Region {
    pub fn local(&self, node: u32) -> Option<u32> {
        self.nodes.binary_search(&node).ok().map(|local| local as u32)
    }

    pub fn locals(&self, [source, target]: [u32; 2]) -> Option<[u32; 2]> {
        Some([self.local(source)?, self.local(target)?])
    }

    /// The edges that `runs`, a walk, can use from these nodes of the web.
    pub fn around(&self, origins: impl Iterator<Item = u32>, runs: &Layer, links: &Links) -> Self {
        let (visits, slots) = self.search(origins, runs);
        let order = (0..visits.len()).sorted_unstable_by_key(|&slot| visits[slot].node).collect_vec();
        let mut local = vec![0; visits.len()];
        order.iter().zip(0..).for_each(|(&slot, position)| local[slot] = position);
        let mut edges = Vec::new();
        for (visit, &from) in visits.iter().zip(&local) {
            for (link, alike) in by_link(self.edges.of(visit.node)).filter(|(link, _)| visit.taken.contains(link)) {
                let reverse = links.reverse[link as usize];
                for slot in alike.iter().map(|edge| slots[&edge.to] as usize) {
                    edges.push((from, Edge { link, to: local[slot], tuple: () }));
                    if !visits[slot].taken.contains(&reverse) {
                        edges.push((local[slot], Edge { link: reverse, to: from, tuple: () }));
                    }
                }
            }
        }
        let mut edges = Adjacency::group(visits.len(), || edges.iter().copied());
        edges.sort_each();
        Self { nodes: order.into_iter().map(|slot| self.nodes[visits[slot].node as usize]).collect(), edges }
    }

    fn search(&self, origins: impl Iterator<Item = u32>, runs: &Layer) -> (Vec<Visit>, FxHashMap<u32, u32>) {
        let (mut visits, mut slots, mut pending) = (Vec::<Visit>::new(), FxHashMap::default(), Vec::new());
        let mut arrive = |visits: &mut Vec<Visit>, pending: &mut Vec<(usize, u32)>, node: u32, states: &[u32]| {
            let slot = *slots.entry(node).or_insert_with(|| {
                visits.push(Visit { node, states: Bits::new(), taken: SmallVec::new() });
                visits.len() as u32 - 1
            }) as usize;
            pending.extend(
                states.iter().filter(|&&state| visits[slot].states.insert(state as usize)).map(|&state| (slot, state)),
            );
        };
        origins
            .filter_map(|node| self.local(node))
            .for_each(|node| arrive(&mut visits, &mut pending, node, runs.first_states()));
        while let Some((slot, state)) = pending.pop() {
            let node = visits[slot].node;
            for (link, alike) in by_link(self.edges.of(node)) {
                for rule in runs.moves(link, state) {
                    if !visits[slot].taken.contains(&link) {
                        visits[slot].taken.push(link);
                    }
                    // A tuple in which a run turns belongs to the region, so its other end does too.
                    let (here, there) =
                        if rule.stays { (&rule.heads[..], &[][..]) } else { (&[][..], &rule.heads[..]) };
                    if rule.stays {
                        arrive(&mut visits, &mut pending, node, here);
                    }
                    alike.iter().for_each(|edge| arrive(&mut visits, &mut pending, edge.to, there));
                }
            }
        }
        (visits, slots)
    }
}
