//! A graph that can be seen.

use super::nodes::Nodes;
use super::suspects::whole_floats;
use crate::base::text::{nearest, shown};
use crate::base::{Cause, Diagnostic, Phrase};
use crate::syntax::{BARE_A, Definition, RDF_TYPE, Spec};
use itertools::Itertools;

/// So many missing labels show what is wrong.
const MOST_WARNINGS: usize = 5;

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
        self.nodes.integers = None;
        self.edges.resize_with(self.labels.len(), Vec::new);
        self.edges[label].push((self.nodes.find_or_add(source), self.nodes.find_or_add(target)));
    }

    /// What is allowed but probably not meant: edges, none of which has a label that the spec names, or a number that is
    /// written in two ways.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.foreign_labels().into_iter().chain(whole_floats(&self.nodes)).collect()
    }

    /// A warning for each label of the query that no edge has and no rule gives, unless `warnings` has said it of all.
    pub(crate) fn missing_labels(&self, query: &Definition) -> Vec<Diagnostic> {
        let (spec, is_said) = (&self.spec.0, self.foreign_labels().is_some() || self.edges.is_empty());
        let is_missing = |&(label, _): &(usize, _)| {
            self.labels.find_exactly(&spec.labels[label]).is_none() && spec.rules.iter().all(|rule| rule.label != label)
        };
        let warning = |(label, span): (usize, _)| {
            let (name, present) = (&spec.labels[label], (0..self.labels.len() as u32).map(|own| self.labels.name(own)));
            let warning = spec.source.diagnostic(span, format!("no edge has the label {}", shown(name)));
            if name == "a" && self.labels.find_exactly(RDF_TYPE).is_some() {
                return Some(warning.help(BARE_A));
            }
            let nearest = nearest(name, present).filter(|_| !is_said)?;
            let cause = Cause::UnmatchedLabel { name: name.clone(), nearest: Some(nearest.to_owned()) };
            Some(warning.help(format!("the nearest label of an edge is {}", shown(nearest))).because(cause))
        };
        let mentions = spec.paths.mentions(query.path).into_iter().unique_by(|mention| mention.0);
        mentions.filter(is_missing).take(MOST_WARNINGS).filter_map(warning).collect()
    }

    fn foreign_labels(&self) -> Option<Diagnostic> {
        let (named, present) =
            (&self.spec.0.labels, (0..self.labels.len() as u32).map(|label| self.labels.name(label)));
        let wanted = named.first().filter(|_| !present.clone().any(|label| named.contains(label)))?;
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
        nearest(wanted, present).map(warning)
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
