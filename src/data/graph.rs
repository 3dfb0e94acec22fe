//! A graph that can be seen.

use super::nodes::Nodes;
use crate::syntax::Spec;

/// An edge-labelled graph, on which a spec's queries and views can be evaluated.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) spec: Spec,
    pub(crate) nodes: Nodes,
    pub(crate) labels: Nodes,
    /// For each label, its pairs of nodes, in any order and perhaps repeated.
    pub(crate) edges: Vec<Vec<(u32, u32)>>,
}

impl Graph {
    /// No edges yet. Files are read within the spec's limits, and RDF predicates get the names that it has for them.
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), nodes: Nodes::default(), labels: Nodes::default(), edges: Vec::new() }
    }

    /// Adds an edge.
    pub fn insert(&mut self, source: &str, label: &str, target: &str) {
        let label = self.labels.intern(label) as usize;
        self.edges.resize_with(self.labels.len(), Vec::new);
        self.edges[label].push((self.nodes.intern(source), self.nodes.intern(target)));
    }
}
