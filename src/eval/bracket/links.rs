//! The tuples as one graph in which two nodes have one edge each way, labelled with all the tuples between them.

use super::region::{Edge, Region};
use crate::automata::Letter;
use crate::base::graph::{Adjacency, Partition, components};
use crate::base::{Bits, OrderedSet};
use crate::eval::Tuples;
use crate::rewrite::link::Link;
use crate::rewrite::walk::Gait;
use itertools::Itertools;

/// The sets of tuples that join two nodes, or a node to itself, in some data.
pub(crate) struct Links {
    pub all: Vec<Link>,
    /// For each link, the same tuples as seen from the other node.
    pub reverse: Vec<u32>,
}

/// All the data, renumbered so that nodes with much in common are close, and walks tend towards higher numbers.
pub(crate) struct Web {
    pub links: Links,
    pub whole: Region,
    /// For each node of the web, its number in the data.
    pub original: Vec<u32>,
    /// For each node of the data, its number in the web.
    pub position: Vec<u32>,
}

impl Web {
    /// `crossings` are the steps that walks take. A nullable view's tuple from a node to itself says nothing.
    pub fn new(tuples: Tuples, nullable: &Bits, crossings: &[Letter]) -> Self {
        let original = walking_order(tuples, crossings);
        let mut position = vec![0; tuples.nodes];
        original.iter().zip(0..).for_each(|(&node, place)| position[node as usize] = place);
        let mut steps = Adjacency::group(tuples.nodes, || {
            Letter::all(tuples.views.len(), true).flat_map(|step| {
                let counts_loops = !step.is_backward() && !nullable.contains(step.index());
                let pairs = tuples.views[step.index()].iter().filter(move |(tail, head)| tail != head || counts_loops);
                let pairs = pairs.map(move |&(tail, head)| step.orient(tail as usize, head as usize));
                pairs
                    .map(move |(from, to)| (from, to, step))
                    .map(|(from, to, step)| (position[from], (position[to], step)))
            })
        });
        steps.sort_each();

        let link = |gait, steps| Link { gait, steps, skips_loops: false };
        let (mut links, mut edges) = (OrderedSet::<Link>::default(), Adjacency::default());
        // Most links are one step, and are found here without hashing.
        let mut singles = vec![None; 2 * tuples.views.len()];
        for node in 0..tuples.nodes as u32 {
            edges.push(steps.of(node).chunk_by(|one, other| one.0 == other.0).map(|bundle| {
                let (to, first) = bundle[0];
                let gait = if to == node { Gait::Loop } else { Gait::Cross };
                let mut intern =
                    || links.insert_full(link(gait, bundle.iter().map(|entry| entry.1).dedup().collect())).0 as u32;
                let is_single = bundle.len() == 1 && to != node;
                Edge {
                    link: if is_single { *singles[first.code()].get_or_insert_with(intern) } else { intern() },
                    to,
                    tuple: (),
                }
            }));
        }
        edges.sort_each();
        let reverse =
            links.iter().map(|own| links.get_index_of(&own.turned()).expect("each edge has its reverse") as u32);
        let links = Links { reverse: reverse.collect(), all: links.into_iter().collect() };
        Self { links, whole: Region { nodes: (0..tuples.nodes as u32).collect(), edges }, original, position }
    }
}

/// The nodes by connected component, and in each with a node after those that lead to it, as far as cycles allow.
/// The search runs against the crossings, so in a taxonomy each subtree stays together.
fn walking_order(tuples: Tuples, crossings: &[Letter]) -> Vec<u32> {
    let arcs = || {
        crossings.iter().flat_map(|step| tuples.views[step.index()].iter().map(|&(tail, head)| step.orient(tail, head)))
    };
    let arriving = Adjacency::group(tuples.nodes, || arcs().map(|(from, to)| (to, from)));
    let (mut is_last, mut connected) = (vec![true; tuples.nodes], Partition::discrete(tuples.nodes));
    arcs().for_each(|(from, to)| {
        is_last[from as usize] = false;
        connected.join(from, to);
    });
    let (nodes, mut order) = (0..tuples.nodes as u32, Vec::with_capacity(tuples.nodes));
    let roots = nodes.clone().filter(|&node| is_last[node as usize]).chain(nodes);
    components(&arriving, roots, |members| order.extend(members.iter().rev()));
    let leaders = (0..tuples.nodes as u32).map(|node| connected.leader(node)).collect_vec();
    order.sort_by_key(|&node: &u32| leaders[node as usize]);
    order
}
