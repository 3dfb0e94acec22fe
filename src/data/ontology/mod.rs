//! Ontologies: edges between named classes, and rules about the labels of those edges.

mod import;
pub(super) mod obo;
pub(super) mod owl;

pub use import::{Imported, Ontologies};

use crate::base::{OrderedMap, OrderedSet};

/// What one file says.
#[derive(Debug, Default)]
pub(super) struct Ontology {
    /// The label of the edge from a class to one that it is a subclass of.
    pub subclass: String,
    pub edges: Vec<ClassEdge>,
    /// Each is a chain of labels, and the label that it implies.
    pub rules: OrderedSet<(Vec<String>, String)>,
    /// The relations that it declares or uses, each with its name if it has one.
    pub relations: OrderedMap<String, Option<String>>,
    /// The ontologies that it imports.
    pub imports: Vec<String>,
    /// How many axioms of each kind give neither an edge nor a rule.
    pub left_out: OrderedMap<&'static str, usize>,
}

#[derive(Debug)]
pub(super) struct ClassEdge {
    pub source: String,
    pub label: String,
    pub target: String,
    /// Where it is said, if that is known.
    pub line: Option<usize>,
}

impl Ontology {
    fn add_edge(&mut self, [source, label, target]: [&str; 3], line: Option<usize>) {
        if label != self.subclass || source != target {
            self.declare(label);
            self.edges.push(ClassEdge {
                source: source.to_owned(),
                label: label.to_owned(),
                target: target.to_owned(),
                line,
            });
        }
    }

    fn add_rule(&mut self, chain: Vec<String>, label: &str) {
        chain.iter().map(String::as_str).chain([label]).for_each(|label| self.declare(label));
        if chain != [label] {
            self.rules.insert((chain, label.to_owned()));
        }
    }

    fn declare(&mut self, label: &str) {
        if !self.relations.contains_key(label) {
            self.relations.insert(label.to_owned(), None);
        }
    }

    fn leave_out(&mut self, kind: &'static str) {
        *self.left_out.entry(kind).or_default() += 1;
    }
}

// The kinds of axioms that both formats have.
const DEFINITIONS: &str = "logical definitions";
const DISJOINTNESS: &str = "disjointness";
const INVERSES: &str = "inverse and symmetric properties";
const DOMAINS: &str = "domains and ranges";
const CHARACTERISTICS: &str = "other characteristics of properties";
const INSTANCES: &str = "instances";
