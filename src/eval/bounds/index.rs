//! The tuples as a graph whose kinds of edge are the steps along the views.

use crate::automata::Letter;
use crate::base::graph::Adjacency;
use crate::eval::Tuples;
use crate::eval::propagation::EdgeGroups;
use crate::template::Effects;
use itertools::Itertools;
use rayon::prelude::*;

/// Only the views that bear on the query are in it. A nullable view's tuple from a node to itself says nothing.
pub(in crate::eval) fn step_graph(effects: &Effects, tuples: Tuples) -> EdgeGroups {
    let bears = |view| effects.of(view).any(|effect| effect.parts().any(|part| !part.is_empty()));
    let views = (0..effects.views()).map(|view| if bears(view) { &tuples.views[view][..] } else { &[] }).collect_vec();
    EdgeGroups::new(tuples.nodes, 2 * views.len(), |code| {
        let step = Letter::from_code(code);
        let counts_loops = !effects.nullable.contains(step.index());
        let pairs = views[step.index()].iter().filter(move |(tail, head)| counts_loops || tail != head);
        pairs.map(move |&(tail, head)| step.orient(tail, head))
    })
}

/// The same tuples, with each node numbered by its position in `order`.
pub(super) fn renumbered(tuples: Tuples, order: &[u32]) -> Vec<Vec<(u32, u32)>> {
    let mut numbers = vec![0; tuples.nodes];
    order.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = number);
    let renumber = |&(tail, head): &(u32, u32)| (numbers[tail as usize], numbers[head as usize]);
    tuples.views.iter().map(|pairs| pairs.par_iter().with_min_len(1 << 14).map(renumber).collect()).collect()
}

/// The nodes, each after those that surely lead to it, as far as cycles allow. The search runs against the tuples, so
/// in a taxonomy each subtree stays together, and the origins of a block share their runs.
pub(super) fn order_of_runs(effects: &Effects, tuples: Tuples) -> Vec<u32> {
    let crossing = |view| {
        let is_crossed = |&step: &Letter| !effects.sure(view).across(step).is_empty() || effects.never_stops(step);
        [false, true].map(|backward| Letter::new(view, backward)).into_iter().find(is_crossed)
    };
    let steps = (0..effects.views()).filter_map(crossing).collect_vec();
    let mut is_last = vec![true; tuples.nodes];
    let arcs =
        || steps.iter().flat_map(|step| tuples.views[step.index()].iter().map(|&(tail, head)| step.orient(tail, head)));
    arcs().for_each(|(from, _)| is_last[from as usize] = false);
    let arriving = Adjacency::group(tuples.nodes, || arcs().map(|(from, to)| (to, from)));

    let (mut order, mut seen, mut path) = (Vec::with_capacity(tuples.nodes), vec![false; tuples.nodes], Vec::new());
    let nodes = 0..tuples.nodes as u32;
    for root in nodes.clone().filter(|&node| is_last[node as usize]).chain(nodes) {
        let mut is_new = |node: u32| !std::mem::replace(&mut seen[node as usize], true);
        path.extend(is_new(root).then(|| (root, arriving.of(root).iter())));
        while let Some((node, earlier)) = path.last_mut() {
            match earlier.find(|&&other| is_new(other)) {
                Some(&other) => path.push((other, arriving.of(other).iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
