//! The tuples that some run between the two ends of a pair can use, in some database.
//!
//! No method needs more. A way to map them to the template extends to all the data: keep at each node only the states
//! that a run from the source can have there, add those from which none gets to the target, and every other tuple is
//! satisfied.

use super::{Runs, tuple};
use crate::automata::Letter;
use crate::eval::Tuple;
use crate::eval::lanes::Lanes;
use crate::eval::propagation::{EdgeGroups, Propagation};
use crate::template::{Effects, Transition};
use itertools::Itertools;

pub(in crate::eval) struct Relevance {
    runs: Runs,
    /// For each view, the transitions of all its choices.
    transitions: Vec<Vec<Transition>>,
}

impl Relevance {
    pub fn new(effects: &Effects) -> Self {
        let transitions = (0..effects.views()).map(|view| effects.any(view).transitions()).collect();
        Self { runs: Runs::possible(effects), transitions }
    }

    /// A function from up to 64 pairs of a source and a target to the tuples, sorted, each with its pairs.
    pub fn on<'a>(&'a self, graph: &'a EdgeGroups) -> impl FnMut(&[[u32; 2]]) -> Vec<(Tuple, Lanes<1>)> + Send {
        let mut states = Propagation::<1>::new(&self.runs.rules, graph, true);
        move |pairs| {
            states.clear();
            states.seed(pairs.iter().map(|pair| pair[0]), &self.runs.first);
            states.seed(pairs.iter().map(|pair| pair[1]), &self.runs.first_from_other_end());
            states.run();
            let lanes_of = |tuple: Tuple| {
                let at = [states.at(tuple.tail), states.at(tuple.head)];
                self.transitions[tuple.view].iter().fold(Lanes::NONE, |lanes, Transition { from, to }| {
                    lanes | (at[from.0][from.1] & at[to.0][to.1 + self.runs.states as usize])
                })
            };
            let tuples = states.reached().iter().flat_map(|&node| {
                // A tuple whose two nodes are both reached is taken from its tail.
                let is_taken = |step, other| !Letter::from_code(step).is_backward() || !states.has_reached(other);
                let edges = graph.of(node).flat_map(|(step, others)| others.iter().map(move |&other| (step, other)));
                edges.filter(move |edge| is_taken(edge.0, edge.1)).map(move |(step, other)| tuple(step, [node, other]))
            });
            let used = tuples.map(|tuple| (tuple, lanes_of(tuple))).filter(|entry| !entry.1.is_empty());
            used.sorted_unstable_by_key(|entry| entry.0).dedup_by(|one, other| one.0 == other.0).collect()
        }
    }
}
