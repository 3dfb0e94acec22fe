//! Results that are text, JSON or a drawing, each made when it is asked for.

use crate::errors::Messages;
use crate::guard::{Guard, Settings};
use pyo3::prelude::*;
use rpqc::{Containment, PathQuery};

#[derive(Clone, Copy)]
pub enum Form {
    Text,
    Json,
    Dot,
}

#[pyclass(frozen, module = "rpqc._native")]
pub struct Report {
    render: Box<dyn Fn(Form) -> rpqc::Result<String> + Send + Sync>,
    guard: Guard,
    #[pyo3(get)]
    pub messages: Messages,
}

impl Report {
    pub fn new(guard: &Guard, render: impl Fn(Form) -> rpqc::Result<String> + Send + Sync + 'static) -> Self {
        Self { render: Box::new(render), guard: guard.clone(), messages: Messages::new() }
    }
}

#[pymethods]
impl Report {
    fn text(&self, py: Python) -> PyResult<String> {
        self.guard.run(py, || (self.render)(Form::Text))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        self.guard.run(py, || (self.render)(Form::Json))
    }

    fn dot(&self, py: Python) -> PyResult<String> {
        self.guard.run(py, || (self.render)(Form::Dot))
    }
}

/// A shortest path that the first selects and the second does not, if there is one.
#[pyfunction]
pub fn missed_path(py: Python, contained: &str, container: &str, settings: Settings) -> PyResult<Option<String>> {
    let guard = Guard::new(py, settings)?;
    guard.run(py, || {
        let contained = PathQuery::parse_within("the first path", contained, &guard.limits)?;
        Ok(match PathQuery::parse_within("the second path", container, &guard.limits)?.contains(&contained)? {
            Containment::Holds => None,
            Containment::Misses(path) => Some(path),
        })
    })
}
