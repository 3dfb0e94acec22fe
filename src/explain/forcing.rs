//! A minimal set of tuples that forces a pair, drawn from as near to the pair as can be.

use super::rotation::Rotation;
use crate::base::graph::Adjacency;
use crate::base::sat::Lit;
use crate::eval::sat::Instance;
use crate::eval::{Pair, Tuple};
use crate::template::Effects;
use itertools::Itertools;

pub(super) enum Finding {
    /// In the order of their distance from the source.
    Forced(Vec<Tuple>),
    /// A choice for each tuple, under which no run joins the ends.
    Missed(Vec<(Tuple, usize)>),
}

/// An instance in which each tuple may be left out.
struct Optional<'a> {
    instance: Instance<'a>,
    present: Vec<Lit>,
}

pub(super) fn search(effects: &Effects, nodes: usize, mut tuples: Vec<Tuple>, pair: Pair) -> Finding {
    let [from_source, from_target] = pair.map(|end| distances(nodes, &tuples, end));
    let length = |distances: &[u32], tuple: &Tuple| {
        u64::from(distances[tuple.tail as usize]) + u64::from(distances[tuple.head as usize])
    };
    tuples.sort_by_key(|tuple| {
        (length(&from_source, tuple) + length(&from_target, tuple), effects.choices[tuple.view].len())
    });

    let mut optional = Optional::new(effects);
    let core = loop {
        let count = (2 * optional.present.len()).max(1).min(tuples.len());
        optional.extend(&tuples[optional.present.len()..count]);
        match optional.core(pair, &(0..count).collect_vec()) {
            Some(core) => break core,
            None if count == tuples.len() => {
                let choice = |tuple| (tuple, optional.instance.choice(tuple).unwrap_or(0));
                return Finding::Missed(tuples.into_iter().map(choice).collect());
            }
            None => {}
        }
    };
    let mut forcing = minimal(effects, nodes, core.into_iter().map(|index| tuples[index]).collect(), pair);
    let from_source = distances(nodes, &forcing, pair[0]);
    forcing.sort_by_key(|tuple| (length(&from_source, tuple), tuple.view));
    Finding::Forced(forcing)
}

impl<'a> Optional<'a> {
    fn new(effects: &'a Effects) -> Self {
        Self { instance: Instance::new(effects), present: Vec::new() }
    }

    fn extend(&mut self, tuples: &[Tuple]) {
        for &tuple in tuples {
            let present = self.instance.sat.variable();
            self.instance.add(tuple, Some(present));
            self.present.push(present);
        }
    }

    /// If the tuples with these numbers force the pair, those that the proof used.
    fn core(&mut self, pair: Pair, tuples: &[usize]) -> Option<Vec<usize>> {
        let assumed = tuples.iter().map(|&index| self.present[index]).chain(self.instance.missing(pair)).collect_vec();
        let can_miss = self.instance.sat.solve(&assumed, u64::MAX, None).0.expect("nothing stops the solver");
        let needed = (!can_miss).then(|| self.instance.sat.needed())?;
        Some(tuples.iter().copied().filter(|&index| needed.contains(&self.present[index])).collect())
    }
}

/// Tries to do without each tuple, the last one first.
fn minimal(effects: &Effects, nodes: usize, tuples: Vec<Tuple>, pair: Pair) -> Vec<Tuple> {
    // A simple path falls apart without any of its tuples.
    if distances(nodes, &tuples, pair[0])[pair[1] as usize] as usize == tuples.len() {
        return tuples;
    }
    let (mut optional, mut kept) = (Optional::new(effects), (0..tuples.len()).collect_vec());
    optional.extend(&tuples);
    let mut rotation = Rotation::new(effects, nodes, &tuples, pair);
    for candidate in (0..tuples.len()).rev() {
        if !rotation.is_needed[candidate] && kept.binary_search(&candidate).is_ok() {
            let others = kept.iter().copied().filter(|&index| index != candidate).collect_vec();
            match optional.core(pair, &others) {
                Some(core) => kept = core,
                None => rotation.spread(candidate, &kept, |node, state| optional.instance.has_state(node, state)),
            }
        }
    }
    kept.into_iter().map(|index| tuples[index]).collect()
}

/// The fewest tuples, taken either way, between `origin` and each node.
fn distances(nodes: usize, tuples: &[Tuple], origin: u32) -> Vec<u32> {
    let neighbours = Adjacency::group(nodes, || {
        tuples.iter().flat_map(|tuple| [(tuple.tail, tuple.head), (tuple.head, tuple.tail)])
    });
    let (mut distances, mut queue) = (vec![u32::MAX; nodes], std::collections::VecDeque::from([origin]));
    distances[origin as usize] = 0;
    while let Some(node) = queue.pop_front() {
        for &next in neighbours.of(node) {
            if distances[next as usize] == u32::MAX {
                distances[next as usize] = distances[node as usize] + 1;
                queue.push_back(next);
            }
        }
    }
    distances
}
