//! The values in B that the walks over the tuples allow each two nodes.

use crate::automata::Letter;
use crate::base::graph::Adjacency;
use crate::base::{Bits, OrderedMap, Relation};
use crate::eval::Tuples;
use crate::paths::conjunctive::walks::{RelationGraph, ValueSets};
use crate::template::Model;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::sync::{Arc, Mutex, OnceLock};

/// What the walks from and to one node say.
pub(super) struct Surroundings {
    /// The values that the walks back to itself leave it.
    pub values: Bits,
    /// The other nodes that they tie it to, sorted, each with the values that it may have for each value here.
    pub ties: Vec<(u32, Arc<Relation>)>,
    /// For each network, the nodes that its walks reach, sorted.
    pub sides: Vec<Vec<u32>>,
}

/// The walks over the tuples, followed from each node when it is first asked about.
pub(super) struct Walks<'a> {
    pub model: &'a Model,
    /// Along the tuples, and against them unless the first already goes both ways.
    networks: Vec<RelationGraph>,
    /// What arrives at each node whatever the walk began with. Where a walk can turn back, a walk from the node to
    /// itself says that much, so no larger set is news. Otherwise it is all of B.
    background: ValueSets,
    surroundings: Vec<OnceLock<Surroundings>>,
    /// Few ties differ, so they are shared.
    distinct: Mutex<FxHashSet<Arc<Relation>>>,
}

impl<'a> Walks<'a> {
    pub fn new(model: &'a Model, nullable: &Bits, two_way: bool, tuples: Tuples) -> Self {
        let (relations, steps) = (model.walking_steps(nullable), Letter::all(model.binary.len(), two_way));
        let everything = Relation::full(model.size);
        let network = |steps: Vec<Letter>| {
            let edges = || {
                steps.iter().filter(|step| relations[step.code()] != everything).flat_map(|step| {
                    let oriented = tuples.views[step.index()].iter().map(|&(tail, head)| step.orient(tail, head));
                    oriented.map(|(from, to)| (from, (step.code() as u32, to)))
                })
            };
            RelationGraph { relations: relations.clone(), edges: Adjacency::group(tuples.nodes, edges) }
        };
        let mut networks = vec![network(steps.clone().collect())];
        networks.extend((!two_way).then(|| network(steps.map(Letter::inverse).collect())));
        let mut background = ValueSets::new(tuples.nodes);
        background.run(&networks[0], (0..tuples.nodes as u32).map(|node| (node, Bits::full(model.size))), |_, _| true);
        let surroundings = (0..tuples.nodes).map(|_| OnceLock::new()).collect();
        Self { model, networks, background, surroundings, distinct: Mutex::default() }
    }

    pub fn around(&self, node: u32, spread: &mut ValueSets) -> &Surroundings {
        self.surroundings[node as usize].get_or_init(|| {
            let size = self.model.size;
            let mut values = self.background.at(node).iter().fold(Bits::full(size), |all, set| all.intersection(set));
            let mut ties = OrderedMap::<u32, Relation>::default();
            let news = |at, set: &Bits| !self.background.at(at).iter().any(|known| known.is_subset(set));
            let mut sides = vec![Vec::new(); self.networks.len()];
            for (value, (side, network)) in values.clone().iter().cartesian_product(self.networks.iter().enumerate()) {
                spread.run(network, [(node, Bits::single(value))], news);
                spread.drain(|at, set| {
                    if at != node {
                        ties.entry(at).or_insert_with(|| Relation::full(size)).row_mut(value).intersect_with(set);
                        sides[side].push(at);
                    } else if !set.contains(value) {
                        values.remove(value);
                    }
                });
            }
            let sides = sides.into_iter().map(|side| side.into_iter().sorted_unstable().dedup().collect()).collect();
            ties.sort_unstable_keys();
            let mut distinct = self.distinct.lock().expect("no thread panics");
            let share = |(at, tie): (u32, Relation)| {
                let shared = distinct.get(&tie).cloned().unwrap_or_else(|| Arc::new(tie));
                distinct.insert(shared.clone());
                (at, shared)
            };
            Surroundings { values, ties: ties.into_iter().map(share).collect(), sides }
        })
    }
}
