//! Queries and views on a graph that can be seen.

use super::Answers;
use super::ends::locate;
use crate::automata::walk::{Move, Walk};
use crate::automata::{self, Nfa};
use crate::base::Result;
use crate::data::write::RowWriter;
use crate::data::{Format, Graph, Written};
use crate::syntax::Spec;
use crate::syntax::path::PathId;
use std::io::{self, Write};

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
    /// If there is no such query, or its automaton is past a limit.
    pub fn eval<'a>(
        &self,
        query: Option<&str>,
        graph: &'a Graph,
        from: Option<&str>,
        to: Option<&str>,
    ) -> Result<Answers<'a>> {
        let Materialized { walks, edges, .. } = self.on(graph, &[self.0.query(query)?.path])?;
        let (names, place) = locate(&graph.nodes, &edges, [from, to]);
        Ok(Answers::walked(names, &walks[0], place.tuples(), place.ends))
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
        let (alphabet, automata) = automata::from_paths(&spec.paths, spec.labels.len(), paths, &spec.limits)?;
        let mut edges = vec![Vec::new(); alphabet.len()];
        for (label, pairs) in (0..).zip(&graph.edges) {
            let class = spec.labels.get_index_of(graph.labels.name(label)).map(|label| alphabet.class_of(label));
            edges[class.or(alphabet.unnamed).expect("the alphabet is open")].extend_from_slice(pairs);
        }
        let walks = automata.iter().map(|nfa: &Nfa| nfa.relabelled(Move::along)).collect();
        Ok(Materialized { spec: self, graph, walks, edges })
    }
}

impl Materialized<'_> {
    /// Writes a row of source, view and target for each tuple: view by view, and each sorted as answers are.
    ///
    /// # Errors
    /// The first error of `out`, at which the work stops.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> io::Result<Written> {
        let (names, place) = locate(&self.graph.nodes, &self.edges, [None; 2]);
        let mut answers = Answers::walked(names, &self.walks[0], place.tuples(), place.ends);
        let (table, cells) = (RowWriter::new(format, out), answers.cells(format));
        for (index, view) in self.spec.views().enumerate() {
            if index > 0 {
                answers = answers.with_walk(&self.walks[index], place.tuples());
            }
            if !answers.add_to(&table, &cells, Some(view)) {
                break;
            }
        }
        table.finish()
    }
}
