//! The search for a database in which the query misses a pair, as one incremental SAT instance.

use super::databases::Databases;
use crate::base::sat::{Lit, Sat};
use itertools::Itertools;
use std::time::Instant;

/// A variable says that some run has a state at a node, and a selector that a tuple takes a choice.
pub(crate) struct Solver<'a> {
    databases: &'a Databases<'a>,
    pub sat: Sat,
    runs: Vec<Lit>,
    selectors: Vec<Vec<Lit>>,
    /// If tuples are optional, for each the literal that says that it is there.
    pub present: Vec<Lit>,
}

impl<'a> Solver<'a> {
    pub fn new(databases: &'a Databases<'a>, optional: bool) -> Self {
        let (mut sat, layer) = (Sat::new(), databases.layer);
        let present = databases.tuples.iter().filter(|_| optional).map(|_| sat.variable()).collect_vec();
        let mut selectors = Vec::new();
        for (index, tuple) in databases.tuples.iter().enumerate() {
            selectors.push(match (tuple.choices, present.get(index)) {
                (1, present) => present.into_iter().copied().collect(),
                (2, None) => [sat.variable()].into_iter().flat_map(|second| [!second, second]).collect(),
                (choices, present) => {
                    let own = (0..choices).map(|_| sat.variable()).collect_vec();
                    sat.add(own.iter().copied().chain(present.map(|&present| !present)));
                    own
                }
            });
        }
        let runs = (0..databases.edges.keys() * layer.facts).map(|_| sat.variable()).collect_vec();
        let at = |node: u32, state: u32| runs[node as usize * layer.facts + state as usize];
        for node in 0..databases.edges.keys() as u32 {
            for edge in databases.edges.of(node) {
                for rule in layer.rules.of(edge.link) {
                    let unless = selectors[edge.tuple as usize].get(rule.choice as usize).map(|&selector| !selector);
                    let to = if rule.stays { node } else { edge.to };
                    rule.heads
                        .iter()
                        .for_each(|&head| sat.add([!at(node, rule.body[0]), at(to, head)].into_iter().chain(unless)));
                }
            }
        }
        Self { databases, sat, runs, selectors, present }
    }

    /// The assumptions that no run leads from the one node to the other.
    pub fn missing(&self, near: u32, far: u32) -> Vec<Lit> {
        let layer = self.databases.layer;
        let at = |node: u32, state: &u32| self.runs[node as usize * layer.facts + *state as usize];
        layer
            .first_states()
            .iter()
            .map(|state| at(near, state))
            .chain(layer.last_facts().iter().map(|state| !at(far, state)))
            .collect()
    }

    /// Whether every database has a run between the nodes. `None` after so many decisions, or past the deadline.
    pub fn is_certain(&mut self, near: u32, far: u32, decisions: u64, deadline: Option<Instant>) -> Option<bool> {
        self.sat.solve_until(&self.missing(near, far), decisions, deadline).map(|can_miss| !can_miss)
    }

    /// Each tuple's choice in the last database found.
    pub fn choices(&self) -> Vec<u32> {
        self.selectors
            .iter()
            .map(|own| own.iter().position(|&selector| self.sat.holds(selector)).unwrap_or(0) as u32)
            .collect()
    }
}
