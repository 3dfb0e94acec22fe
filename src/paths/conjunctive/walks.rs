//! What all the walks between two nodes say together about their values in B.

use crate::base::bits::keep_minimal;
use crate::base::graph::Adjacency;
use crate::base::{Bits, Relation};
use std::collections::VecDeque;

/// A graph whose edges carry relations on B.
pub(crate) struct RelationGraph {
    pub relations: Vec<Relation>,
    /// For each node, the numbers of its edges' relations and their other ends. Equal relations are best kept together.
    pub edges: Adjacency<(u32, u32)>,
}

/// Sets of values, carried along walks. A smaller set stays smaller, so each node keeps only an antichain.
pub(crate) struct ValueSets {
    least: Vec<Vec<Bits>>,
    touched: Vec<u32>,
}

impl ValueSets {
    pub fn new(nodes: usize) -> Self {
        Self { least: vec![Vec::new(); nodes], touched: Vec::new() }
    }

    /// The least sets that have arrived at a node.
    pub fn at(&self, node: u32) -> &[Bits] {
        &self.least[node as usize]
    }

    /// Carries each seed along every walk from its node, for as long as it is `news`. Returns the steps taken.
    pub fn run(
        &mut self,
        network: &RelationGraph,
        seeds: impl IntoIterator<Item = (u32, Bits)>,
        news: impl Fn(u32, &Bits) -> bool,
    ) -> usize {
        let (mut queue, mut steps) = (VecDeque::new(), 0);
        seeds.into_iter().for_each(|(node, values)| self.arrive(node, &values, &mut queue));
        while let Some((node, values)) = queue.pop_front() {
            if !self.at(node).contains(&values) {
                continue;
            }
            for edges in network.edges.of(node).chunk_by(|one, other| one.0 == other.0) {
                let image = network.relations[edges[0].0 as usize].image(&values);
                for &(_, to) in edges {
                    steps += 4 + values.len() + self.at(to).len();
                    if news(to, &image) {
                        self.arrive(to, &image, &mut queue);
                    }
                }
            }
        }
        steps
    }

    fn arrive(&mut self, node: u32, values: &Bits, queue: &mut VecDeque<(u32, Bits)>) {
        let least = &mut self.least[node as usize];
        if least.is_empty() {
            self.touched.push(node);
        }
        if keep_minimal(least, values.clone(), Bits::is_subset) {
            queue.push_back((node, values.clone()));
        }
    }

    /// Calls `each` with every set that a node has kept, and forgets them all.
    pub fn drain(&mut self, mut each: impl FnMut(u32, &Bits)) {
        for node in self.touched.drain(..) {
            self.least[node as usize].drain(..).for_each(|values| each(node, &values));
        }
    }
}
