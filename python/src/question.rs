//! Which queries, which method and which ends are asked about.

use crate::data::{Loaded, name_of};
use crate::errors::{bad_input, raised};
use pyo3::prelude::*;
use rpqc::{Engine, Method, Options, PrintOptions, Problem, QuerySet, Spec, ViewTable};
use std::sync::Arc;

/// One query, or several.
#[derive(Clone)]
pub enum Subject {
    One(Arc<Problem>),
    Several(Arc<QuerySet>),
}

/// Calls a method that both kinds of subject have.
macro_rules! of_either {
    ($subject:expr, $($call:tt)*) => {
        match $subject {
            $crate::question::Subject::One(own) => own.$($call)*,
            $crate::question::Subject::Several(own) => own.$($call)*,
        }
    };
}
pub(crate) use of_either;

#[derive(Clone, FromPyObject, PartialEq, Eq, Hash)]
pub enum Queries {
    One(Option<String>),
    Several(Vec<String>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Question<'py> {
    pub queries: Queries,
    method: String,
    /// `None` for the least that is proved perfect.
    pub n: Option<usize>,
    optimise: bool,
    engine: String,
    boolean: bool,
    sources: Option<Vec<Bound<'py, PyAny>>>,
    targets: Option<Vec<Bound<'py, PyAny>>>,
}

impl Question<'_> {
    pub fn options(&self, py: Python, spec: &Spec, data: Option<&Loaded>) -> PyResult<Options> {
        let mut options = Options::from(self.method.parse::<Method>().map_err(|error| raised(py, error))?);
        (options.variables, options.optimise, options.boolean) =
            (self.n.unwrap_or(options.variables), self.optimise, self.boolean);
        options.engine = match &*self.engine {
            "auto" => Engine::Auto,
            "ascent" => Engine::Ascent,
            other => {
                return Err(bad_input(py, format!("there is no engine {other:?}; the engines are auto and ascent")));
            }
        };
        let ends = [
            (&self.sources, &mut options.from, &mut options.sources),
            (&self.targets, &mut options.to, &mut options.targets),
        ];
        for (nodes, one, list) in ends {
            let Some(nodes) = nodes else { continue };
            let mut names = nodes.iter().map(|own| node(own, spec, data)).collect::<PyResult<Vec<_>>>()?;
            if names.len() == 1 { *one = names.pop() } else { *list = Some(names) }
        }
        Ok(options)
    }
}

/// The node with this very name, or else the name with its prefix written out.
pub fn node(given: &Bound<PyAny>, spec: &Spec, data: Option<&Loaded>) -> PyResult<String> {
    let name = name_of(given)
        .ok_or_else(|| bad_input(given.py(), format!("a node is a string or an integer, and {given:?} is neither")))?;
    Ok(if data.is_some_and(|data| data.has_node(&name)) { name } else { spec.expand(&name) })
}

/// The keyword arguments of `Spec.compile` that say where a program finds its input.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Printing {
    tables: Vec<(String, String)>,
    triples: Option<String>,
    node_type: Option<String>,
    function: Option<String>,
    base: Option<String>,
}

impl Printing {
    pub fn options(self, spec: &Spec) -> rpqc::Result<PrintOptions> {
        let table = |(view, table): (String, String)| {
            let view = if spec.views().any(|own| own == view) { view } else { spec.expand(&view) };
            format!("\"{}\"={table}", view.replace('"', "\"\"")).parse::<ViewTable>()
        };
        let mut print = PrintOptions::default();
        print.tables = self.tables.into_iter().map(table).collect::<Result<_, _>>()?;
        print.triples = self.triples.as_deref().map(str::parse).transpose()?;
        (print.node_type, print.function, print.base) =
            (self.node_type, self.function, self.base.unwrap_or(print.base));
        Ok(print)
    }
}
