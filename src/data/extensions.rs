//! The views' tuples.

use super::nodes::Nodes;
use crate::base::text::shown;
use crate::base::{Error, Result};
use crate::syntax::Spec;

/// Some of the pairs that each view of a spec selects.
#[derive(Clone, Debug)]
pub struct Extensions {
    pub(crate) spec: Spec,
    pub(crate) nodes: Nodes,
    /// For each view of the spec, its pairs of nodes, in any order and perhaps repeated.
    pub(crate) tuples: Vec<Vec<(u32, u32)>>,
}

impl Extensions {
    /// No tuples yet, for the views of this spec.
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), nodes: Nodes::default(), tuples: vec![Vec::new(); spec.0.views.len()] }
    }

    /// Adds a tuple. Its names mean what they would in a row of a table.
    ///
    /// # Errors
    /// If the spec has no such view.
    pub fn insert(&mut self, source: &str, view: &str, target: &str) -> Result<()> {
        let views = &self.spec.0.views;
        let expanded = self.spec.known_expansion(view, |view| views.contains_key(view));
        let index = views.get_index_of(expanded.as_deref().unwrap_or(view));
        let index = index.ok_or_else(|| Error::invalid(format!("the spec has no view {}", shown(view))))?;
        self.tuples[index].push((self.nodes.find_or_add(source), self.nodes.find_or_add(target)));
        Ok(())
    }

    /// Whether some tuple has this node as an end.
    pub fn has_node(&self, name: &str) -> bool {
        self.nodes.find(name).is_some()
    }
}
