//! The spec on the command line.

use crate::cli::process::{Context, Outcome, STDIN, doubt, note};
use rpqc::{Problem, Spec};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SpecArgs {
    /// The file with the views and the query, or - for standard input
    #[arg(value_name = "SPEC")]
    spec: PathBuf,
    /// The query to use, if the spec has several
    #[arg(long, value_name = "NAME")]
    query: Option<String>,
}

impl SpecArgs {
    /// Reads the spec, for a command that needs only its views.
    pub fn read(&self, context: &Context) -> Outcome<Spec> {
        read_spec(&self.spec, context)
    }

    fn query(&self, spec: &Spec) -> Option<String> {
        self.query.as_ref().map(|name| query_named(name, spec))
    }

    /// These arguments, for a command that is suggested to the user.
    pub fn as_typed(&self) -> impl Iterator<Item = String> {
        let query = self.query.iter().flat_map(|name| ["--query".to_owned(), name.clone()]);
        [self.spec.display().to_string()].into_iter().chain(query)
    }

    /// Reads the spec, picks its query, and prints the warnings about it.
    pub fn problem(&self, context: &Context) -> Outcome<Problem> {
        let spec = self.read(context)?;
        let problem = context.working("building the automata", || spec.problem(self.query(&spec).as_deref()))?;
        problem.warnings().iter().for_each(doubt);
        Ok(problem)
    }
}

pub(super) fn read_spec(path: &Path, context: &Context) -> Outcome<Spec> {
    let spec = match context.stdin_for(path)? {
        Some(stdin) => Spec::read_from(STDIN, stdin, context.limits())?,
        None => Spec::read(path, context.limits())?,
    };
    spec.notes().iter().for_each(note);
    spec.warnings().iter().for_each(doubt);
    Ok(spec)
}

/// A name given to --query, with its prefix written out.
pub(super) fn query_named(name: &str, spec: &Spec) -> String {
    if spec.queries().any(|query| query == name) { name.to_owned() } else { spec.expand(name) }
}
