//! Graphs of regular shapes, and specs that hide labels, directions and lengths. The benchmarks use them too.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

/// What is hidden, the views, and the query. The last view is the one that hides it.
pub const SPECS: [(&str, [&str; 3], &str); 5] = [
    ("labels", ["a", "b", "a|b"], "a+|b+"),
    ("directions", ["a", "^a", "a|^a"], "a+|^a+"),
    ("parity", ["a", "a/a", "a|a/a"], "a/(a/a)*"),
    ("lengths", ["a", "a/a", "a{1,3}"], "a{2,4}"),
    ("repeats", ["a", "b", "a|b"], "_*/(a/a|b/b)/_*"),
];

pub const SHAPES: [&str; 7] = ["chain", "cycle", "star", "grid", "tree", "clique", "giant"];

/// About so many tuples of a source, a view's number and a target, in random order. They are all of the last view
/// unless they are `mixed`.
pub fn tuples(shape: &str, size: usize, mixed: bool, rng: &mut Rng) -> Vec<(usize, usize, usize)> {
    let mut edges = match shape {
        "chain" => (0..size).map(|node| (node, node + 1)).collect_vec(),
        "cycle" => (0..size | 1).map(|node| (node, (node + 1) % (size | 1))).collect(),
        "star" => (4..size).map(|leaf| (0, leaf)).chain((1..4).map(|root| (root, 0))).collect(),
        "grid" => {
            let side = (size / 2).isqrt();
            let lines = iproduct!(0..side, 1..side);
            lines
                .flat_map(|(line, at)| {
                    [(line * side + at - 1, line * side + at), ((at - 1) * side + line, at * side + line)]
                })
                .collect()
        }
        "tree" => (1..size).map(|node| (node, rng.usize(node / 3..=node / 2))).collect(),
        "clique" => iproduct!(0..size.isqrt(), 0..size.isqrt()).filter(|edge| edge.0 != edge.1).collect(),
        "giant" => (0..size).map(|_| (rng.usize(..2 * size / 3), rng.usize(..2 * size / 3))).collect(),
        _ => panic!("there is no shape {shape}"),
    };
    rng.shuffle(&mut edges);
    edges.into_iter().map(|(source, target)| (source, if mixed { rng.usize(..3) } else { 2 }, target)).collect()
}
