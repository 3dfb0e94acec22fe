//! Queries and views on a graph that can be seen.

use super::ends::locate;
use super::run::with_stages;
use super::{Answers, Tuples};
use crate::automata::walk::{Move, Walk};
use crate::automata::{self, Letter, Nfa};
use crate::base::Result;
use crate::data::write::RowWriter;
use crate::data::{Format, Graph, Written};
use crate::rules::{Hierarchy, Implied, LabelSteps, LabelWalks};
use crate::syntax::Spec;
use crate::syntax::path::PathId;
use itertools::Itertools;
use std::io::{self, Write};
use std::sync::Arc;

/// The complete extensions of a spec's views on a graph. They are worked out as they are written.
#[derive(Debug)]
pub struct Materialized<'a> {
    spec: &'a Spec,
    graph: &'a Graph,
    walks: Vec<Walk>,
    edges: Vec<Vec<(u32, u32)>>,
}

impl Spec {
    /// The answers of a query on the graph, with the source or the target fixed if one is given. Given no name, the
    /// spec must have one query.
    ///
    /// # Errors
    /// If there is no such query, if the rules are not regular, or if its automaton is past a limit.
    pub fn eval<'a>(
        &self,
        query: Option<&str>,
        graph: &'a Graph,
        from: Option<&str>,
        to: Option<&str>,
    ) -> Result<Answers<'a>> {
        eval(self, &[self.0.query(query)?.path], graph, [from, to])
    }

    /// All that each view selects in the graph.
    ///
    /// # Errors
    /// If the spec has no view, or an automaton is past a limit.
    pub fn materialize<'a>(&'a self, graph: &'a Graph) -> Result<Materialized<'a>> {
        self.0.require_views()?;
        self.on(graph, &self.0.views.values().map(|view| view.path).collect::<Vec<_>>())
    }

    /// The paths as walks over classes of labels, and the edges of each class.
    fn on<'a>(&'a self, graph: &'a Graph, paths: &[PathId]) -> Result<Materialized<'a>> {
        let spec = &self.0;
        if !spec.rules.is_empty() {
            return self.under_rules(graph, paths);
        }
        let (alphabet, automata) = automata::from_paths(&spec.paths, spec.labels.len(), paths, &spec.limits)?;
        let mut edges = vec![Vec::new(); alphabet.len()];
        for (label, pairs) in (0..).zip(&graph.edges) {
            let class = spec.labels.get_index_of(graph.labels.name(label)).map(|label| alphabet.class_of(label));
            edges[class.or(alphabet.unnamed).expect("the alphabet is open")].extend_from_slice(pairs);
        }
        let walks = automata.iter().map(|nfa: &Nfa| nfa.relabelled(Move::along)).collect();
        Ok(Materialized { spec: self, graph, walks, edges })
    }

    /// The paths as walks over the graph's labels, and the edges of each of those.
    fn under_rules<'a>(&'a self, graph: &'a Graph, paths: &[PathId]) -> Result<Materialized<'a>> {
        let (labels, hierarchy) = (&self.0.labels, Arc::new(Hierarchy::new(self)?));
        let label = |own: u32| Letter::forward(labels.get_index_of(graph.labels.name(own)).unwrap_or(labels.len()));
        let relations = (0..graph.edges.len() as u32).map(label).collect_vec();
        let paths = paths.iter().map(|&path| hierarchy.automaton(path)).collect::<Result<Vec<_>>>()?;
        let implied = Implied::new(hierarchy, relations.iter().map(|step| step.index()).collect());
        let walks = LabelWalks::new(&implied, &LabelSteps::new(labels.len(), &relations), &paths)?;
        let edges = with_stages(&walks, Tuples { nodes: graph.nodes.len(), views: &graph.edges }).into_owned();
        Ok(Materialized { spec: self, graph, walks: walks.walks, edges })
    }
}

/// The answers of each of these paths of the spec, between the ends that are fixed.
pub(crate) fn eval<'a>(
    spec: &Spec,
    paths: &[PathId],
    graph: &'a Graph,
    ends: [Option<&str>; 2],
) -> Result<Answers<'a>> {
    let Materialized { walks, edges, .. } = spec.on(graph, paths)?;
    let (names, place) = locate(&graph.nodes, &edges, ends);
    Ok(Answers::walked(names, &walks, place.tuples(), place.ends))
}

impl Materialized<'_> {
    /// Writes a row of source, view and target for each tuple: view by view, and each sorted as answers are.
    ///
    /// # Errors
    /// The first error of `out`, at which the work stops.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> io::Result<Written> {
        let (names, place) = locate(&self.graph.nodes, &self.edges, [None; 2]);
        let mut answers = Answers::walked(names, &self.walks[..1], place.tuples(), place.ends);
        let (table, cells) = (RowWriter::new(format, out), answers.cells(format));
        for (index, view) in self.spec.views().enumerate() {
            if index > 0 {
                answers = answers.with_walk(&self.walks[index], place.tuples());
            }
            if !answers.add_to(&table, &cells, &[Some(view)]) {
                break;
            }
        }
        table.finish()
    }
}
