//! The views' tuples.

use super::kept::KeptIndexes;
use super::nodes::Nodes;
use super::places::Places;
use super::suspects::whole_floats;
use crate::base::{Diagnostic, Error, Result};
use crate::syntax::Spec;

/// Some of the pairs that each view of a spec selects.
#[derive(Clone, Debug)]
pub struct Extensions {
    pub(crate) spec: Spec,
    pub(crate) nodes: Nodes,
    /// For each view of the spec, its pairs of nodes, in any order and perhaps repeated.
    pub(crate) tuples: Vec<Vec<(u32, u32)>>,
    pub(crate) places: Places,
    pub(crate) indexes: KeptIndexes,
}

impl Extensions {
    /// No tuples yet, for the views of this spec.
    pub fn new(spec: &Spec) -> Self {
        let (nodes, places, indexes) = Default::default();
        Self { spec: spec.clone(), nodes, tuples: vec![Vec::new(); spec.0.views.len()], places, indexes }
    }

    /// Adds a tuple. Its names mean what they would in a row of a table.
    ///
    /// # Errors
    /// If the spec has no such view.
    pub fn insert(&mut self, source: &str, view: &str, target: &str) -> Result<()> {
        self.view_mut(view)?.extend([(source, target)]);
        Ok(())
    }

    /// Adds tuples of a source, a view and a target.
    ///
    /// # Errors
    /// At the first whose view the spec does not have. Those before it have been added.
    pub fn try_extend(
        &mut self,
        tuples: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<()> {
        tuples
            .into_iter()
            .try_for_each(|(source, view, target)| self.insert(source.as_ref(), view.as_ref(), target.as_ref()))
    }

    /// One view's extension, which pairs of a source and a target can [`Extend`].
    ///
    /// # Errors
    /// If the spec has no such view.
    pub fn view_mut(&mut self, view: &str) -> Result<ViewMut<'_>> {
        let views = &self.spec.0.views;
        let expanded = self.spec.known_expansion(view, |view| views.contains_key(view));
        let index = views.get_index_of(expanded.as_deref().unwrap_or(view));
        let index = index.ok_or_else(|| self.spec.0.unknown_view(view))?;
        self.indexes.clear();
        self.nodes.integers = None;
        Ok(ViewMut { nodes: &mut self.nodes, pairs: &mut self.tuples[index] })
    }

    pub(crate) fn check_views(&self, spec: &Spec) -> Result<()> {
        let same = self.spec.views().eq(spec.views());
        if same { Ok(()) } else { Err(Error::invalid("the extensions were read for a spec with other views")) }
    }

    /// What is allowed but probably not meant: a number that is written in two ways.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        whole_floats(&self.nodes).into_iter().collect()
    }

    /// Whether some tuple has this node as an end.
    pub fn has_node(&self, name: &str) -> bool {
        self.nodes.find(name).is_some()
    }
}

/// The extension of one view, from [`Extensions::view_mut`].
#[derive(Debug)]
pub struct ViewMut<'a> {
    nodes: &'a mut Nodes,
    pairs: &'a mut Vec<(u32, u32)>,
}

impl<S: AsRef<str>, T: AsRef<str>> Extend<(S, T)> for ViewMut<'_> {
    fn extend<I: IntoIterator<Item = (S, T)>>(&mut self, pairs: I) {
        let mut node = |name: &str| self.nodes.find_or_add(name);
        self.pairs.extend(pairs.into_iter().map(|(source, target)| (node(source.as_ref()), node(target.as_ref()))));
    }
}
