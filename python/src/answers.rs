//! The answers of a run, which keep their data alive and are worked out as they are asked for.

use crate::data::Loaded;
use crate::errors::{Messages, bad_input, messages, shown};
use crate::guard::Guard;
use crate::question::{Subject, of_either};
use crate::table::Table;
use pyo3::prelude::*;
use rpqc::{Format, Method, Options, Spec};
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

type Rows<'a> = rpqc::Answers<'a>;

self_cell::self_cell! {
    pub struct Found {
        owner: Arc<Loaded>,
        #[covariant]
        dependent: Rows,
    }
}

pub enum Origin {
    /// With the pairs that the time left open, and whether the run has shown that no certain answer is missing.
    Run(Subject, u64, bool),
    Eval(Spec, Option<String>),
}

#[pyclass(frozen, module = "rpqc._native")]
pub struct Answers {
    pub found: Found,
    pub origin: Origin,
    pub options: Options,
    pub guard: Guard,
}

#[pymethods]
impl Answers {
    #[getter]
    fn messages(&self) -> Messages {
        messages(true, self.found.borrow_dependent().warnings())
    }

    #[getter]
    fn open(&self) -> u64 {
        if let Origin::Run(_, open, _) = self.origin { open } else { 0 }
    }

    fn count(&self, py: Python) -> PyResult<u64> {
        self.guard.run(py, || Ok(self.found.borrow_dependent().count()))
    }

    fn table(&self, py: Python) -> PyResult<Table> {
        self.guard.run(py, || Ok(Table::of(self.found.borrow_dependent().to_arrow())))
    }

    fn is_complete(&self, py: Python) -> PyResult<bool> {
        let Origin::Run(subject, open, has_all) = &self.origin else { return Ok(true) };
        self.guard.run(py, || Ok(*open == 0 && (*has_all || of_either!(subject, is_proved_perfect(&self.options)))))
    }

    fn why_none(&self, py: Python) -> PyResult<Option<String>> {
        let data = self.found.borrow_owner();
        let note = || match &self.origin {
            Origin::Run(subject, ..) => of_either!(subject, why_no_answer(data.tuples(), &self.options)),
            Origin::Eval(spec, query) => {
                spec.why_no_answer(query.as_deref().or(spec.queries().next()), data.edges(), &self.options)
            }
        };
        self.guard.run(py, || Ok(note().as_ref().map(shown)))
    }

    fn why(&self, py: Python) -> PyResult<Table> {
        let (subject, answers) = (self.subject(py)?, self.found.borrow_dependent());
        self.guard.run(py, || {
            Ok(Table::of(of_either!(subject, why(self.found.borrow_owner().tuples(), answers))?.to_arrow()?))
        })
    }

    /// Returns whether a name was guarded from being taken for a formula.
    fn write(&self, py: Python, path: PathBuf, format: &str) -> PyResult<bool> {
        let (answers, mut file) = (self.found.borrow_dependent(), File::create(path)?);
        let format = match format {
            "tsv" => Format::Tsv,
            "csv" => Format::Csv,
            "exact-csv" => Format::ExactCsv,
            "json" => Format::Json,
            "parquet" => Format::Parquet,
            "why" => {
                let (subject, tuples) = (self.subject(py)?, self.found.borrow_owner().tuples());
                return self
                    .guard
                    .run(py, || of_either!(subject, why(tuples, answers))?.write(&mut file))
                    .map(|_| false);
            }
            _ => {
                return Err(bad_input(
                    py,
                    format!(
                        "there is no format {format:?}; the formats are tsv, csv, exact-csv, json, parquet and why"
                    ),
                ));
            }
        };
        Ok(self.guard.run(py, || Ok(answers.write(format, &mut file)))??.guarded)
    }
}

impl Answers {
    fn subject(&self, py: Python) -> PyResult<&Subject> {
        match &self.origin {
            Origin::Run(subject, ..) if self.options.method != Method::Possible => Ok(subject),
            _ => Err(bad_input(
                py,
                "only the answers of `run` have proofs, and not those of the method `possible`".to_owned(),
            )),
        }
    }
}
