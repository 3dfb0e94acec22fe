//! The tuples as one graph in which two nodes have one edge each way, labelled with all the tuples between them.

use crate::automata::Letter;
use crate::automata::walk::MoveKind;
use crate::base::OrderedSet;
use crate::eval::propagation::EdgeGroups;
use crate::plan::link::Link;
use itertools::Itertools;

pub(in crate::eval) struct LinkGraph {
    /// The sets of tuples that join two nodes, or a node to itself.
    pub links: Vec<Link>,
    /// Its kinds of edge are the links. Each group is sorted.
    pub graph: EdgeGroups,
}

impl LinkGraph {
    /// The kinds of edge in `steps` are the steps along the views.
    pub fn new(steps: &EdgeGroups) -> Self {
        let (mut links, mut edges, mut own) = (OrderedSet::default(), Vec::<Vec<_>>::new(), Vec::new());
        for node in 0..steps.nodes() as u32 {
            own.clear();
            for (step, others) in steps.of(node).map(|(code, others)| (Letter::from_code(code), others)) {
                own.extend(others.iter().filter(|&&other| other != node || !step.is_backward()).map(|&to| (to, step)));
            }
            own.sort_unstable();
            for tuples in own.chunk_by(|one, other| one.0 == other.0) {
                let (other, steps) = (tuples[0].0, tuples.iter().map(|tuple| tuple.1).dedup().collect());
                let kind = if other == node { MoveKind::Loop } else { MoveKind::Cross };
                let link = links.insert_full(Link { kind, steps, skips_loops: false }).0;
                edges.resize(links.len(), Vec::new());
                edges[link].push((node, other));
            }
        }
        let graph = EdgeGroups::new(steps.nodes(), links.len(), |link| edges[link].iter().copied());
        Self { links: links.into_iter().collect(), graph }
    }
}
