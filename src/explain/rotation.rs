//! Finds more needed tuples without the solver, by model rotation.
//!
//! A tuple is needed if the nodes can have states that keep the pair's ends apart and satisfy all the others. Changing
//! the states of one of its nodes often satisfies it and breaks just one neighbour, which is then needed too. One
//! model so travels all the way round a cycle.

use crate::automata::Letter;
use crate::base::Bits;
use crate::base::graph::Adjacency;
use crate::eval::{Pair, Tuple};
use crate::template::{Effect, Effects};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A hub is not worth looking round for each of its tuples.
const MOST_NEIGHBOURS: usize = 64;

pub(super) struct Rotation<'a> {
    effects: &'a Effects,
    tuples: &'a [Tuple],
    pair: Pair,
    /// For each node, the numbers of its tuples.
    incident: Adjacency<usize>,
    pub is_needed: Vec<bool>,
}

enum Turn {
    /// Gives a node these states, after which this tuple is the only one that is broken.
    Rotate(u32, Bits, usize),
    Undo(u32, Bits),
}

impl<'a> Rotation<'a> {
    pub fn new(effects: &'a Effects, nodes: usize, tuples: &'a [Tuple], pair: Pair) -> Self {
        let ends = || tuples.iter().enumerate().flat_map(|(index, own)| [(own.tail, index), (own.head, index)]).dedup();
        Self { effects, tuples, pair, incident: Adjacency::group(nodes, ends), is_needed: vec![false; tuples.len()] }
    }

    /// The model `has_state` satisfies all the `kept` tuples but `broken`.
    pub fn spread(&mut self, broken: usize, kept: &[usize], has_state: impl Fn(u32, usize) -> bool) {
        let in_model = |node| (0..self.effects.states).filter(|&state| has_state(node, state)).collect::<Bits>();
        let (mut changed, first) = (FxHashMap::<u32, Bits>::default(), self.tuples[broken].tail);
        let mut steps = vec![Turn::Rotate(first, in_model(first), broken)];
        self.is_needed[broken] = true;
        while let Some(step) = steps.pop() {
            let (node, states, broken) = match step {
                Turn::Rotate(node, states, broken) => (node, states, broken),
                Turn::Undo(node, states) => {
                    changed.insert(node, states);
                    continue;
                }
            };
            steps.push(Turn::Undo(node, changed.insert(node, states).unwrap_or_else(|| in_model(node))));
            let states_of = |node| changed.get(&node).cloned().unwrap_or_else(|| in_model(node));
            for (node, states) in self.repairs(self.tuples[broken], states_of) {
                let at = |other| if other == node { states.clone() } else { states_of(other) };
                let own = self.incident.of(node).iter().filter(|index| kept.binary_search(index).is_ok());
                let only = own.filter(|&&index| !self.is_satisfied(self.tuples[index], at)).exactly_one().ok();
                if let Some(&next) = only.filter(|&&next| !self.is_needed[next]) {
                    self.is_needed[next] = true;
                    steps.push(Turn::Rotate(node, states, next));
                }
            }
        }
    }

    /// For each node of the tuple and each choice, the fewest states that the choice lets it have, and the most.
    fn repairs(&self, tuple: Tuple, states_of: impl Fn(u32) -> Bits) -> Vec<(u32, Bits)> {
        let Effects { initial, accepting, states, .. } = self.effects;
        let mut repairs = Vec::new();
        for (effect, backward) in self.effects.of(tuple.view).cartesian_product([false, true]) {
            let step = Letter::new(tuple.view, backward);
            let (fixed, node) = step.orient(tuple.tail, tuple.head);
            let [must, must_not] = [(0, initial), (1, accepting)]
                .map(|(end, marked)| if self.pair[end] == node { marked.clone() } else { Bits::new() });
            let (beside, own, everything) = (states_of(fixed), states_of(node), Bits::full(*states));
            let least = effect.across(step).image(&beside).union(&must);
            let most = everything.difference(&effect.across(step.inverse()).preimage(&everything.difference(&beside)));
            let most = most.difference(&must_not);
            let fitting = [own.union(&least).intersection(&most), least.clone(), most.clone()];
            let is_worth_it = least.is_subset(&most) && self.incident.of(node).len() <= MOST_NEIGHBOURS;
            repairs.extend(fitting.into_iter().filter(|_| is_worth_it).map(|states| (node, states)));
        }
        repairs
    }

    fn is_satisfied(&self, tuple: Tuple, states_of: impl Fn(u32) -> Bits) -> bool {
        let (tail, head) = (states_of(tuple.tail), states_of(tuple.head));
        let is_closed = |effect: &Effect| {
            [false, true].map(|backward| Letter::new(tuple.view, backward)).into_iter().all(|step| {
                let (here, there) = step.orient(&tail, &head);
                effect.across(step).image(here).is_subset(there) && effect.turning(step).image(here).is_subset(here)
            })
        };
        self.effects.of(tuple.view).any(is_closed)
    }
}
