//! Queries and views on a graph that can be seen.

use super::ends::locate;
use super::run::with_stages;
use super::{Answers, Tuples};
use crate::automata::walk::{Move, Walk};
use crate::automata::{self, Letter, Nfa};
use crate::base::Result;
use crate::data::write::RowWriter;
use crate::data::{Format, Graph, Written};
use crate::plan::{EndNames, Options};
use crate::rules::{Hierarchy, Implied, LabelSteps, LabelWalks};
use crate::syntax::path::PathId;
use crate::syntax::{Definition, Spec};
use itertools::Itertools;
use std::io::{self, Write};
use std::sync::Arc;

/// The complete extensions of a spec's views on a graph. They are worked out as they are written.
#[derive(Debug)]
pub struct Materialized<'a> {
    spec: &'a Spec,
    graph: &'a Graph,
    walks: Vec<Walk>,
    edges: EdgeLists,
    /// For each list, one of the labels in it.
    labels: Vec<&'a str>,
}

type EdgeLists = Vec<Vec<(u32, u32)>>;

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
        eval(self, &[self.0.query(query)?], graph, &[from, to].map(|name| name.map(|name| vec![name])))
    }

    /// As [`eval`](Self::eval), between the ends of the options, which may be lists. Nothing else in them matters.
    ///
    /// # Errors
    /// Those of [`eval`](Self::eval).
    pub fn eval_with<'a>(&self, query: Option<&str>, graph: &'a Graph, options: &Options) -> Result<Answers<'a>> {
        eval(self, &[self.0.query(query)?], graph, &options.ends())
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
        let label = |class| {
            alphabet
                .members(class)
                .first()
                .filter(|_| Some(class) != alphabet.unnamed)
                .map_or("_", |&own| &spec.labels[own])
        };
        Ok(Materialized { spec: self, graph, walks, edges, labels: (0..alphabet.len()).map(label).collect() })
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
        let own = (0..graph.edges.len() as u32).map(|label| graph.labels.name(label));
        let labels = own.chain(walks.stages.iter().map(|stage| labels[stage.0].as_str())).collect();
        Ok(Materialized { spec: self, graph, walks: walks.walks, edges, labels })
    }
}

/// The answers of each of these queries of the spec, between the ends that are fixed.
pub(crate) fn eval<'a>(spec: &Spec, queries: &[&Definition], graph: &'a Graph, ends: &EndNames) -> Result<Answers<'a>> {
    let Materialized { walks, edges, .. } = spec.on(graph, &queries.iter().map(|query| query.path).collect_vec())?;
    let (names, place) = locate(&graph.nodes, &edges, ends);
    // Of many queries, some are expected to find nothing.
    let warnings = queries.iter().exactly_one().map(|only| graph.missing_labels(only)).unwrap_or_default();
    Ok(Answers::walked(names, &walks, place.tuples(), place.ends(), None).warned(warnings))
}

/// The query's walk, the edges that it goes along, and a label for each kind of those.
pub(crate) fn walk_on<'a>(
    spec: &'a Spec,
    query: &Definition,
    graph: &'a Graph,
) -> Option<(Walk, EdgeLists, Vec<&'a str>)> {
    let Materialized { mut walks, edges, labels, .. } = spec.on(graph, &[query.path]).ok()?;
    Some((walks.pop()?, edges, labels))
}

impl Materialized<'_> {
    /// Writes a row of source, view and target for each tuple: view by view, and each sorted as answers are.
    ///
    /// # Errors
    /// The first error of `out`, at which the work stops.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send)) -> io::Result<Written> {
        let (names, place) = locate(&self.graph.nodes, &self.edges, &[None, None]);
        let answers = Answers::walked(names, &self.walks[..1], place.tuples(), place.ends(), None);
        #[cfg(feature = "parquet")]
        if format == Format::Parquet {
            let mut file = super::parquet::ParquetFile::new(out, &answers, Some("view"))?;
            self.for_each_view(answers, |view, answers| file.add(answers, &[view.to_owned()]))?;
            return file.finish();
        }
        let (table, cells) = (RowWriter::new(format, out), answers.cells(Some(format)));
        // The table keeps the cause of a failure.
        _ = self.for_each_view(answers, |view, answers| {
            answers.add_to(&table, &cells, &[Some(view)]).then_some(()).ok_or(())
        });
        table.finish()
    }

    /// The same rows as an Arrow table, whose columns are as in [`Answers::to_arrow`], with `view` in the middle.
    #[cfg(feature = "arrow")]
    pub fn to_arrow(&self) -> impl arrow_array::RecordBatchReader + Send + use<> {
        let (names, place) = locate(&self.graph.nodes, &self.edges, &[None, None]);
        let answers = Answers::walked(names, &self.walks[..1], place.tuples(), place.ends(), None);
        let (batcher, mut batches) = (super::arrow::Batcher::new(&answers, Some("view")), Vec::new());
        let Ok(()) = self.for_each_view(answers, |view, answers| {
            batches.extend(batcher.all(answers, &[view.to_owned()]));
            Ok::<_, std::convert::Infallible>(())
        });
        batcher.reader(batches)
    }

    /// `answers` are those of the first view.
    fn for_each_view<E>(
        &self,
        mut answers: Answers,
        mut each: impl FnMut(&str, &Answers) -> Result<(), E>,
    ) -> Result<(), E> {
        for (index, view) in self.spec.views().enumerate() {
            if index > 0 {
                answers =
                    answers.with_walk(&self.walks[index], Tuples { nodes: self.graph.nodes.len(), views: &self.edges });
            }
            each(view, &answers)?;
        }
        Ok(())
    }
}
