//! Files, frames and rows, read as the views' tuples or as a graph.

use crate::errors::{Messages, bad_input, messages, raised};
use crate::guard::Guard;
use crate::table::stream_of;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyString};
use rpqc::arrow_array::{ArrayRef, Int64Array, LargeStringArray, RecordBatch, RecordBatchIterator, RecordBatchReader};
use rpqc::{Extensions, Graph, InputFormat, ReadOptions, Spec};
use std::path::PathBuf;
use std::sync::Arc;

/// The keyword arguments of `Spec.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    header: Option<bool>,
    columns: Vec<String>,
    conditions: Vec<String>,
    nulls: Vec<String>,
    ignore_unknown: bool,
    skip_invalid: bool,
    keep_places: bool,
    base: Option<String>,
}

impl Reading {
    fn options(self) -> rpqc::Result<ReadOptions> {
        let mut options = ReadOptions::default();
        let format = |name: String| if name == "owl" { Ok(InputFormat::Owl) } else { name.parse() };
        options.format = self.format.map(format).transpose()?;
        options.conditions = self.conditions.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        (options.header, options.columns, options.nulls) = (self.header, self.columns, self.nulls);
        (options.ignore_unknown, options.skip_invalid) = (self.ignore_unknown, self.skip_invalid);
        (options.keep_places, options.base) = (self.keep_places, self.base.unwrap_or(options.base));
        Ok(options)
    }
}

/// What messages call an input, the view of all its rows if it has one, and the input itself.
pub type Input<'py> = (String, Option<String>, Bound<'py, PyAny>);

enum Source {
    Path(PathBuf),
    Table(String, Option<String>, Box<dyn RecordBatchReader + Send>),
}

pub enum Loaded {
    Tuples(Extensions),
    Edges(Graph),
}

#[pyclass(frozen, module = "rpqc._native")]
pub struct Data {
    pub loaded: Arc<Loaded>,
    pub base: String,
    #[pyo3(get)]
    messages: Messages,
}

impl Data {
    pub fn read(
        py: Python,
        (spec, guard): (&Spec, &Guard),
        inputs: Vec<Input>,
        reading: Reading,
        is_graph: bool,
    ) -> PyResult<Self> {
        let options = reading.options().map_err(|error| raised(py, error))?;
        let sources = inputs.into_iter().map(source).collect::<PyResult<Vec<_>>>()?;
        guard.run(py, || {
            let mut loaded =
                if is_graph { Loaded::Edges(Graph::new(spec)) } else { Loaded::Tuples(Extensions::new(spec)) };
            let mut said = Messages::new();
            for source in sources {
                let notes = match (&mut loaded, source) {
                    (Loaded::Tuples(own), Source::Path(path)) => own.read(path, &options),
                    (Loaded::Edges(own), Source::Path(path)) => own.read(path, &options),
                    (Loaded::Tuples(own), Source::Table(name, view, table)) => {
                        own.read_arrow(&name, view.as_deref(), table, &options)
                    }
                    (Loaded::Edges(own), Source::Table(name, label, table)) => {
                        own.read_arrow(&name, label.as_deref(), table, &options)
                    }
                };
                said.extend(messages(false, &notes?));
            }
            said.extend(messages(
                true,
                &match &loaded {
                    Loaded::Tuples(own) => own.warnings(),
                    Loaded::Edges(own) => own.warnings(),
                },
            ));
            Ok(Self { loaded: Arc::new(loaded), base: options.base.clone(), messages: said })
        })
    }
}

impl Loaded {
    /// Invariant: the Python half hands each method the kind of data that it reads.
    pub fn tuples(&self) -> &Extensions {
        if let Self::Tuples(own) = self { own } else { unreachable!("a graph was taken for tuples") }
    }

    pub fn edges(&self) -> &Graph {
        if let Self::Edges(own) = self { own } else { unreachable!("tuples were taken for a graph") }
    }

    pub fn has_node(&self, name: &str) -> bool {
        match self {
            Self::Tuples(own) => own.has_node(name),
            Self::Edges(own) => own.has_node(name),
        }
    }
}

fn source((name, view, input): Input) -> PyResult<Source> {
    if input.hasattr("__arrow_c_stream__")? {
        let stream = stream_of(&name, &input)?;
        return Ok(Source::Table(name, view, Box::new(stream)));
    } else if input.is_instance_of::<PyString>() || input.hasattr("__fspath__")? {
        let refusal = || {
            bad_input(
                input.py(),
                format!("{name}: a dict holds tables or pairs; a view's file is named after the view"),
            )
        };
        return if view.is_none() { Ok(Source::Path(input.extract()?)) } else { Err(refusal()) };
    }
    let header: &[&str] = if view.is_some() { &["source", "target"] } else { &["source", "view", "target"] };
    let mut columns = vec![(Vec::new(), true); header.len()];
    for (row, number) in input.try_iter()?.zip(1..) {
        let row = row?;
        let fault = |cause: &str| bad_input(row.py(), format!("{name}:{number}: {cause}, in {row:?}"));
        let cells = row
            .try_iter()
            .ok()
            .filter(|_| !row.is_instance_of::<PyString>())
            .map(Iterator::collect::<PyResult<Vec<_>>>);
        let cells = cells.transpose()?.filter(|cells| cells.len() == header.len());
        let cells = cells.ok_or_else(|| fault(&format!("a row has these cells: {}", header.join(", "))))?;
        for ((column, are_integers), cell) in columns.iter_mut().zip(cells) {
            let is_null = cell.is_none() || cell.cast::<PyFloat>().is_ok_and(|own| own.value().is_nan());
            column.push(if is_null {
                None
            } else {
                Some(name_of(&cell).ok_or_else(|| fault("a name is a string or an integer"))?)
            });
            *are_integers &= !cell.is_instance_of::<PyString>();
        }
    }
    let array = |(names, are_integers): (Vec<Option<String>>, bool)| -> ArrayRef {
        let numbers = || {
            names
                .iter()
                .map(|name| name.as_deref().map(str::parse::<i64>).transpose())
                .collect::<Result<Int64Array, _>>()
                .ok()
        };
        match are_integers.then(numbers).flatten() {
            Some(numbers) => Arc::new(numbers),
            None => Arc::new(LargeStringArray::from(names)),
        }
    };
    let batch = RecordBatch::try_from_iter(header.iter().zip(columns.into_iter().map(array)))
        .expect("the columns are of one length");
    let schema = batch.schema();
    Ok(Source::Table(name, view, Box::new(RecordBatchIterator::new([Ok(batch)], schema))))
}

/// A string, an integer, or the whole float that pandas makes of one.
pub fn name_of(node: &Bound<PyAny>) -> Option<String> {
    const LAST_EXACT: f64 = (1_u64 << 53) as f64;
    match node.cast::<PyFloat>().map(|own| own.value()) {
        _ if node.is_instance_of::<PyString>() => node.extract().ok(),
        _ if node.is_instance_of::<PyBool>() => None,
        Ok(number) => (number.fract() == 0.0 && number.abs() < LAST_EXACT).then(|| (number as i64).to_string()),
        Err(_) => node.call_method0("__index__").ok().map(|number| number.to_string()),
    }
}
