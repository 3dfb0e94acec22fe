//! A spec, with the problems that have been made from it, so that their automata and plans are kept.

use crate::answers::{Answers, Found, Origin};
use crate::data::{Data, Input, Reading};
use crate::errors::{Messages, messages};
use crate::guard::{Guard, Settings};
use crate::question::{Printing, Queries, Question, Subject, node, of_either};
use crate::report::{Form, Report};
use crate::table::Table;
use pyo3::prelude::*;
use rpqc::{Ontologies, Options, PrintOptions, Problem, RewritingKind, Watch};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The time that a search has, past its deadline, to finish its current step.
const GRACE: Duration = Duration::from_secs(3);

#[pyclass(frozen, module = "rpqc._native")]
pub struct Spec {
    spec: rpqc::Spec,
    guard: Guard,
    subjects: Mutex<HashMap<Queries, Subject>>,
    /// What has not been passed on yet.
    unsaid: Mutex<Messages>,
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Spec {
    fn made(
        py: Python,
        settings: Settings,
        make: impl FnOnce(&Guard) -> rpqc::Result<(rpqc::Spec, Messages)> + Send,
    ) -> PyResult<Self> {
        let guard = Guard::new(py, settings)?;
        let (spec, said) = guard.run(py, || make(&guard))?;
        let unsaid = Mutex::new([said, messages(false, spec.notes()), messages(true, spec.warnings())].concat());
        Ok(Self { spec, guard, subjects: Mutex::default(), unsaid })
    }

    fn named(&self, query: &str) -> String {
        if self.spec.queries().any(|own| own == query) { query.to_owned() } else { self.spec.expand(query) }
    }

    fn subject(&self, queries: &Queries) -> rpqc::Result<Subject> {
        if let Some(known) = locked(&self.subjects).get(queries) {
            return Ok(known.clone());
        }
        let subject = match queries {
            Queries::One(name) => {
                Subject::One(self.spec.problem(name.as_ref().map(|name| self.named(name)).as_deref())?.into())
            }
            Queries::Several(names) => {
                Subject::Several(self.spec.query_set(names.iter().map(|name| self.named(name)))?.into())
            }
        };
        let notes = if let Subject::Several(own) = &subject { own.notes() } else { Vec::new() };
        locked(&self.unsaid)
            .extend([messages(false, &notes), messages(true, &of_either!(&subject, warnings()))].concat());
        locked(&self.subjects).insert(queries.clone(), subject.clone());
        Ok(subject)
    }

    fn problem(&self, query: Option<String>) -> rpqc::Result<Arc<Problem>> {
        if let Subject::One(problem) = self.subject(&Queries::One(query))? {
            Ok(problem)
        } else {
            unreachable!("one query was asked for")
        }
    }

    /// Does the work with the subject and the options of a question.
    fn asked<T: Send>(
        &self,
        py: Python,
        question: &Question,
        data: Option<&Data>,
        work: impl FnOnce(Subject, Options) -> rpqc::Result<T> + Send,
        guard: &Guard,
    ) -> PyResult<T> {
        let (mut options, queries, finds_n) = (
            question.options(py, &self.spec, data.map(|data| &*data.loaded))?,
            &question.queries,
            question.n.is_none(),
        );
        guard.run(py, || {
            let subject = self.subject(queries)?;
            options.variables =
                finds_n.then(|| of_either!(&subject, perfect_at())).flatten().unwrap_or(options.variables);
            work(subject, options)
        })
    }
}

#[pymethods]
impl Spec {
    #[staticmethod]
    fn parse(py: Python, name: &str, text: &str, settings: Settings) -> PyResult<Self> {
        Self::made(py, settings, |guard| Ok((rpqc::Spec::parse_within(name, text, &guard.limits)?, Vec::new())))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::made(py, settings, |guard| Ok((rpqc::Spec::read(path, &guard.limits)?, Vec::new())))
    }

    #[staticmethod]
    fn from_ontologies(py: Python, paths: Vec<PathBuf>, settings: Settings) -> PyResult<Self> {
        Self::made(py, settings, |guard| {
            let mut ontologies = Ontologies::new(&guard.limits);
            paths.iter().try_for_each(|path| ontologies.read(path))?;
            let imported = ontologies.import()?;
            let said = [messages(false, &imported.notes), messages(true, &imported.warnings)].concat();
            Ok((rpqc::Spec::parse_within("the imported spec", &imported.text, &guard.limits)?, said))
        })
    }

    #[getter]
    fn text(&self) -> &str {
        self.spec.text()
    }

    #[getter]
    fn views(&self) -> Vec<&str> {
        self.spec.views().collect()
    }

    #[getter]
    fn queries(&self) -> Vec<&str> {
        self.spec.queries().collect()
    }

    fn take_messages(&self) -> Messages {
        std::mem::take(&mut locked(&self.unsaid))
    }

    fn read(&self, py: Python, inputs: Vec<Input>, reading: Reading, is_graph: bool) -> PyResult<Data> {
        Data::read(py, (&self.spec, &self.guard), inputs, reading, is_graph)
    }

    fn run(&self, py: Python, data: &Data, question: Question, best_effort: bool) -> PyResult<Answers> {
        let (mut guard, deadline) = (
            self.guard.clone(),
            self.guard.timeout.and_then(|own| Instant::now().checked_add(own)).filter(|_| best_effort),
        );
        guard.timeout = guard.timeout.map(|timeout| timeout.saturating_add(GRACE * u32::from(best_effort)));
        let run = |subject: Subject, options: Options| {
            let (mut watch, mut open, mut has_all) = (Watch::default(), 0, false);
            watch.deadline = deadline;
            let found = Found::try_new(Arc::clone(&data.loaded), |data| {
                let bounds = of_either!(&subject, run_watched(data.tuples(), &options, watch))?;
                (open, has_all) = (bounds.open, bounds.has_all_certain);
                Ok::<_, rpqc::Error>(bounds.proved)
            })?;
            Ok(Answers { found, origin: Origin::Run(subject, open, has_all), options, guard: self.guard.clone() })
        };
        self.asked(py, &question, Some(data), run, &guard)
    }

    fn eval(&self, py: Python, graph: &Data, question: Question) -> PyResult<Answers> {
        let (options, queries) = (question.options(py, &self.spec, Some(&graph.loaded))?, &question.queries);
        self.guard.run(py, || {
            let query = if let Queries::One(Some(name)) = queries { Some(self.named(name)) } else { None };
            let found = Found::try_new(Arc::clone(&graph.loaded), |graph| match queries {
                Queries::One(_) => self.spec.eval_with(query.as_deref(), graph.edges(), &options),
                Queries::Several(names) => {
                    self.spec.query_set(names.iter().map(|name| self.named(name)))?.eval_with(graph.edges(), &options)
                }
            })?;
            Ok(Answers { found, origin: Origin::Eval(self.spec.clone(), query), options, guard: self.guard.clone() })
        })
    }

    fn materialize(&self, py: Python, graph: &Data) -> PyResult<Table> {
        self.guard.run(py, || Ok(Table::of(self.spec.materialize(graph.loaded.edges())?.to_arrow())))
    }

    fn compile(&self, py: Python, target: &str, question: Question, printing: Printing) -> PyResult<String> {
        let print =
            |subject, options| of_either!(&subject, print(&options, target.parse()?, &printing.options(&self.spec)?));
        self.asked(py, &question, None, print, &self.guard)
    }

    fn export(&self, py: Python, data: &Data, folder: PathBuf, target: &str, question: Question) -> PyResult<()> {
        let mut print = PrintOptions::default();
        print.base.clone_from(&data.base);
        let export = |subject, options| {
            of_either!(&subject, export(data.loaded.tuples(), &options, target.parse()?, &print, &folder))
        };
        self.asked(py, &question, Some(data), export, &self.guard)
    }

    fn explain(
        &self,
        py: Python,
        data: &Data,
        ends: [Bound<PyAny>; 2],
        query: Option<String>,
        brief: bool,
    ) -> PyResult<(Report, bool)> {
        let [source, target] = ends.map(|end| node(&end, &self.spec, Some(&data.loaded)));
        let (source, target) = (source?, target?);
        let explanation =
            self.guard.run(py, || self.problem(query)?.explain(data.loaded.tuples(), &source, &target))?;
        let (said, is_certain) = (messages(true, explanation.warnings()), explanation.is_certain());
        let explanation = if brief { explanation.brief() } else { explanation };
        let mut report = Report::new(&self.guard, move |form| {
            Ok(match form {
                Form::Text => explanation.to_string(),
                Form::Json => explanation.to_json(),
                Form::Dot => explanation.to_dot(),
            })
        });
        report.messages = said;
        Ok((report, is_certain))
    }

    fn analyze(&self, py: Python, query: Option<String>, n: usize) -> PyResult<Report> {
        let analysis = self.guard.run(py, || self.problem(query)?.analyze(n))?;
        Ok(Report::new(&self.guard, move |form| {
            Ok(if let Form::Json = form { analysis.to_json() } else { analysis.to_string() })
        }))
    }

    fn check(&self, py: Python, query: Option<String>, path: &str) -> PyResult<Report> {
        let check = self.guard.run(py, || self.problem(query)?.check(path))?;
        Ok(Report::new(&self.guard, move |form| {
            Ok(if let Form::Json = form { check.to_json() } else { check.to_string() })
        }))
    }

    fn template(&self, py: Python, query: Option<String>, full: bool) -> PyResult<Report> {
        let problem = self.guard.run(py, || self.problem(query))?;
        Ok(Report::new(&self.guard, move |form| {
            let template = if full { problem.full_template() } else { problem.template() }?;
            Ok(match form {
                Form::Text => template.to_string(),
                Form::Json => template.to_json(),
                Form::Dot => template.to_dot(),
            })
        }))
    }

    /// With a skeleton or an n, the rewriting is conjunctive.
    fn rewrite(
        &self,
        py: Python,
        query: Option<String>,
        possible: bool,
        n: Option<usize>,
        skeleton: Option<&str>,
    ) -> PyResult<Report> {
        let kind = || match (skeleton, n) {
            (Some(skeleton), _) => skeleton.parse().map(RewritingKind::Skeleton),
            (_, Some(n)) => Ok(RewritingKind::Conjunctive(n)),
            _ => Ok(if possible { RewritingKind::Possible } else { RewritingKind::Regular }),
        };
        let (problem, kind) = self.guard.run(py, || Ok((self.problem(query)?, kind()?)))?;
        Ok(Report::new(&self.guard, move |form| {
            let rewriting = problem.rewrite(&kind)?;
            match form {
                Form::Text => rewriting.to_text(),
                Form::Json => rewriting.to_json(),
                Form::Dot => rewriting.to_dot(),
            }
        }))
    }

    /// The lines to add to the spec, and the exact rewriting that they allow.
    fn partial_rewriting(&self, py: Python, query: Option<String>) -> PyResult<(Vec<String>, String)> {
        self.guard
            .run(py, || self.problem(query)?.partial_rewriting().map(|partial| (partial.view_lines, partial.path)))
    }
}
