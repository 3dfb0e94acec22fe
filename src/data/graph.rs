//! A graph that can be seen.

use super::nodes::Nodes;
use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Phrase};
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

    /// Adds an edge. Its names mean what they would in a row of a table.
    pub fn insert(&mut self, source: &str, label: &str, target: &str) {
        let expanded = self.spec.known_expansion(label, |label| self.spec.0.labels.contains(label));
        let label = self.labels.intern(expanded.as_deref().unwrap_or(label)) as usize;
        self.edges.resize_with(self.labels.len(), Vec::new);
        self.edges[label].push((self.nodes.find_or_add(source), self.nodes.find_or_add(target)));
    }

    /// What is allowed but probably not meant: edges, none of which has a label that the spec names.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let (named, present) =
            (&self.spec.0.labels, (0..self.labels.len() as u32).map(|label| self.labels.name(label)));
        let Some(wanted) = named.first().filter(|_| !present.clone().any(|label| named.contains(label))) else {
            return Vec::new();
        };
        let warning = |found: &str| {
            let advice = match found {
                _ if self.spec.0.views.contains_key(found) => format!(", which is a view; {}", Phrase::RunReadsTuples),
                _ if found.starts_with('<') && !wanted.starts_with('<') => {
                    format!("; {} makes plain names stand for IRIs", Phrase::Base)
                }
                _ => String::new(),
            };
            Diagnostic::new(format!("no edge has a label that the spec names, such as {}", shown(wanted)))
                .help(format!("the graph has {}{advice}", shown(found)))
        };
        nearest(wanted, present).map(warning).into_iter().collect()
    }

    /// Whether some edge has this node as an end.
    pub fn has_node(&self, name: &str) -> bool {
        self.nodes.find(name).is_some()
    }
}

/// Adds edges of a source, a label and a target, as [`Graph::insert`] does.
impl<S: AsRef<str>, L: AsRef<str>, T: AsRef<str>> Extend<(S, L, T)> for Graph {
    fn extend<I: IntoIterator<Item = (S, L, T)>>(&mut self, edges: I) {
        edges
            .into_iter()
            .for_each(|(source, label, target)| self.insert(source.as_ref(), label.as_ref(), target.as_ref()));
    }
}
