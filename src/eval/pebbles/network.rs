//! One pair's question as a constraint network, cut down to the nodes at which a choice matters.
//!
//! Each cut keeps the winner of the game with two or more pebbles: Duplicator's strategy on what is left extends to
//! what was cut.

use super::LinkGraph;
use crate::base::{Bits, Relation};
use crate::template::Model;
use itertools::Itertools;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Network {
    /// For each node, the elements that it may have.
    pub domains: Vec<Bits>,
    /// For each node, its links with their other ends. Each has its reverse, and none is a loop.
    pub constraints: Vec<Vec<(u32, usize)>>,
}

impl Network {
    /// The question on these nodes, which may repeat, and the tuples between them.
    pub fn new(mut nodes: Vec<u32>, pair: [u32; 2], model: &Model, data: &LinkGraph, allowed: &[Relation]) -> Self {
        nodes.sort_unstable();
        nodes.dedup();
        let mut network =
            Self { domains: vec![Bits::full(model.size); nodes.len()], constraints: vec![Vec::new(); nodes.len()] };
        for (own, &node) in nodes.iter().enumerate() {
            for (_, marked) in pair.iter().zip(&model.unary).filter(|end| *end.0 == node) {
                network.domains[own].intersect_with(marked);
            }
            for (link, others) in data.graph.of(node) {
                // The shorter list is gone through, so that a hub costs no more than the network has nodes.
                let inside = match others.len() <= nodes.len() {
                    true => others.iter().filter_map(|other| nodes.binary_search(other).ok()).collect_vec(),
                    false => nodes.iter().positions(|other| others.binary_search(other).is_ok()).collect(),
                };
                for other in inside {
                    if other == own {
                        network.domains[own].intersect_with(&allowed[link].loops());
                    } else {
                        network.constraints[own].push((link as u32, other));
                    }
                }
            }
        }
        network
    }

    /// The independent parts that are left once nothing more can be cut, smallest first. `None` if some node has no
    /// element left.
    pub fn hard_parts(mut self, allowed: &[Relation]) -> Option<Vec<Self>> {
        // Arc consistency comes first, as it is much the cheapest.
        for cutting in [false, true] {
            let mut pending = (0..self.domains.len()).rev().collect_vec();
            let mut is_pending = vec![true; pending.len()];
            while let Some(node) = pending.pop() {
                is_pending[node] = false;
                let mut changed = self.narrow_neighbours(node, allowed);
                if self.domains[node].is_empty() {
                    return None;
                }
                if cutting && changed.is_empty() {
                    changed = self.cut_at(node, allowed);
                } else if cutting {
                    pending.extend((!std::mem::replace(&mut is_pending[node], true)).then_some(node));
                }
                let neighbours = changed
                    .iter()
                    .filter(|_| cutting)
                    .flat_map(|&other| &self.constraints[other])
                    .map(|constraint| constraint.1);
                pending.extend(
                    neighbours
                        .chain(changed.iter().copied())
                        .filter(|&other| !std::mem::replace(&mut is_pending[other], true)),
                );
            }
        }
        Some(self.connected_parts())
    }

    /// Returns the neighbours that lost an element.
    fn narrow_neighbours(&mut self, node: usize, allowed: &[Relation]) -> Vec<usize> {
        let mut changed = Vec::new();
        for &(link, other) in &self.constraints[node] {
            let supported = allowed[link as usize].image(&self.domains[node]);
            if !self.domains[other].is_subset(&supported) {
                self.domains[other].intersect_with(&supported);
                changed.push(other);
            }
        }
        changed
    }

    /// Drops each element that another of the node's can stand in for, or else the constraints that cannot fail.
    /// Every element of a neighbour must be supported here. Returns the nodes that changed.
    fn cut_at(&mut self, node: usize, allowed: &[Relation]) -> Vec<usize> {
        let Self { domains, constraints } = self;
        let reach = |element: usize| {
            constraints[node]
                .iter()
                .map(|&(link, other)| allowed[link as usize].row(element).intersection(&domains[other]))
                .collect_vec()
        };
        let mut kept = Vec::new();
        for element in domains[node].iter() {
            let stands_in = |one: &(usize, Vec<Bits>), other: &(usize, Vec<Bits>)| {
                other.1.iter().zip(&one.1).all(|(less, more)| less.is_subset(more))
            };
            crate::base::bits::keep_minimal(&mut kept, (element, reach(element)), stands_in);
        }
        if kept.len() < domains[node].len() {
            domains[node] = kept.iter().map(|entry| entry.0).collect();
            return vec![node];
        }
        // A node with one constraint can follow whatever its neighbour has.
        let is_leaf = constraints[node].len() == 1;
        let cannot_fail =
            |index: usize| is_leaf || kept.iter().all(|entry| entry.1[index] == domains[constraints[node][index].1]);
        let mut freed = (0..constraints[node].len())
            .filter(|&index| cannot_fail(index))
            .map(|index| constraints[node][index].1)
            .collect_vec();
        constraints[node].retain(|constraint| !freed.contains(&constraint.1));
        freed.iter().for_each(|&other| constraints[other].retain(|constraint| constraint.1 != node));
        freed.extend((!freed.is_empty()).then_some(node));
        freed
    }

    fn connected_parts(&self) -> Vec<Self> {
        let (mut parts, mut seen) = (Vec::new(), vec![false; self.domains.len()]);
        for first in (0..seen.len()).filter(|&node| !self.constraints[node].is_empty()) {
            let (mut members, mut pending) = (Vec::new(), vec![first]);
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut seen[node], true) {
                    members.push(node);
                    pending.extend(self.constraints[node].iter().map(|constraint| constraint.1));
                }
            }
            members.sort_unstable();
            let renamed = |&(link, other): &(u32, usize)| (link, members.partition_point(|&member| member < other));
            parts.extend((!members.is_empty()).then(|| Self {
                domains: members.iter().map(|&node| self.domains[node].clone()).collect(),
                constraints: members.iter().map(|&node| self.constraints[node].iter().map(renamed).collect()).collect(),
            }));
        }
        parts.sort_by_key(|part| part.domains.len());
        parts
    }
}
