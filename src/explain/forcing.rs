//! A minimal set of tuples that forces a pair, drawn from as near to the pair as can be.

use crate::base::graph::Adjacency;
use crate::eval::bracket::databases::{Databases, Tuple};
use crate::eval::bracket::solver::Solver;
use itertools::Itertools;

pub(super) enum Verdict {
    /// In the order of their distance from the source.
    Forced(Vec<Tuple>),
    /// A choice for each tuple, under which no run joins the ends.
    Missed(Vec<u32>),
}

pub(super) fn search(databases: &Databases, ends: [u32; 2]) -> Verdict {
    let (nodes, tuples) = (databases.edges.keys(), &databases.tuples);
    let [from_source, from_target] = ends.map(|end| distances(nodes, tuples, end));
    let detour = |tuple: &Tuple| {
        [tuple.tail, tuple.head]
            .map(|node| u64::from(from_source[node as usize]) + u64::from(from_target[node as usize]))
    };
    let nearest_first = (0..tuples.len())
        .sorted_by_key(|&index| (detour(&tuples[index]).iter().sum::<u64>(), tuples[index].choices))
        .collect_vec();

    let mut solver = Solver::new(databases, true);
    let mut count = 1;
    let core = loop {
        match core_of(&mut solver, ends, &nearest_first[..count.min(tuples.len())]) {
            Some(core) => break core,
            None if count >= tuples.len() => return Verdict::Missed(solver.choices()),
            None => count *= 2,
        }
    };
    let mut forcing = minimal(databases, core.into_iter().map(|index| tuples[index]).collect(), ends);
    let from_source = distances(nodes, &forcing, ends[0]);
    forcing.sort_by_key(|tuple| {
        (u64::from(from_source[tuple.tail as usize]) + u64::from(from_source[tuple.head as usize]), tuple.view)
    });
    Verdict::Forced(forcing)
}

/// If these tuples force the pair, those that the proof used.
fn core_of(solver: &mut Solver, ends: [u32; 2], tuples: &[usize]) -> Option<Vec<usize>> {
    let assumed =
        tuples.iter().map(|&index| solver.present[index]).chain(solver.missing(ends[0], ends[1])).collect_vec();
    let can_miss = solver.sat.solve_until(&assumed, u64::MAX, None).expect("nothing stops the solver");
    let needed = (!can_miss).then(|| solver.sat.needed())?;
    Some(tuples.iter().copied().filter(|&index| needed.contains(&solver.present[index])).collect())
}

/// Tries to do without each tuple, the last one first.
fn minimal(databases: &Databases, tuples: Vec<Tuple>, ends: [u32; 2]) -> Vec<Tuple> {
    // A simple path falls apart without any of its tuples. It may be too long to try each.
    if distances(databases.edges.keys(), &tuples, ends[0])[ends[1] as usize] as usize == tuples.len() {
        return tuples;
    }
    let nodes =
        tuples.iter().flat_map(|tuple| [tuple.tail, tuple.head]).chain(ends).sorted_unstable().dedup().collect_vec();
    let local = |node: u32| nodes.partition_point(|&other| other < node) as u32;
    let renamed =
        tuples.iter().map(|tuple| Tuple { tail: local(tuple.tail), head: local(tuple.head), ..*tuple }).collect();
    let small = Databases::new(nodes.len(), renamed, databases.layer);
    let (mut solver, mut kept) = (Solver::new(&small, true), (0..tuples.len()).collect_vec());
    for candidate in (0..tuples.len()).rev() {
        if kept.binary_search(&candidate).is_ok() {
            let others = kept.iter().copied().filter(|&index| index != candidate).collect_vec();
            kept = core_of(&mut solver, ends.map(local), &others).unwrap_or(kept);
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
