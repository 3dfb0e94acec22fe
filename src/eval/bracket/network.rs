//! One pair's question as a constraint network, cut down to the nodes at which a choice matters.
//!
//! Each cut keeps the winner of the game with two or more pebbles: Duplicator's strategy on what is left extends to
//! what was cut.

use super::links::Links;
use super::region::Region;
use crate::base::{Bits, Relation};
use crate::rewrite::walk::Gait;
use crate::template::Model;
use itertools::Itertools;

/// For each link and each element at its near end, the elements that its far end may have.
pub(super) fn allowed_by(links: &Links, model: &Model) -> Vec<Relation> {
    let steps = model.steps();
    links.reverse.iter().map(|&reverse| links.all[reverse as usize].supports(&steps)).collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Network {
    /// For each node, the elements that it may have.
    pub domains: Vec<Bits>,
    /// For each node, its links with their other ends. Each has its reverse, and none is a loop.
    pub constraints: Vec<Vec<(u32, usize)>>,
}

impl Network {
    pub fn new(region: &Region, ends: [u32; 2], model: &Model, links: &Links, allowed: &[Relation]) -> Self {
        let nodes = region.nodes.len();
        let mut network = Self { domains: vec![Bits::full(model.size); nodes], constraints: vec![Vec::new(); nodes] };
        ends.iter().zip(&model.unary).for_each(|(&end, marked)| network.domains[end as usize].intersect_with(marked));
        for node in 0..nodes {
            for edge in region.edges.of(node as u32) {
                if links.all[edge.link as usize].gait == Gait::Loop {
                    network.domains[node].intersect_with(&allowed[edge.link as usize].loops());
                } else {
                    network.constraints[node].push((edge.link, edge.to as usize));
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
