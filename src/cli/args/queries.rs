//! One query or several, for the commands that can take either.

use super::spec::{query_named, read_spec};
use crate::cli::process::{Context, Outcome, doubt, note};
use rpqc::{
    Answers, Bounds, Extensions, Justifications, Options, PrintOptions, Problem, Program, QuerySet, Result, Spec,
    Target, Watch,
};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct QueriesArgs {
    /// The file with the views, the queries and any rules, or - for standard input
    #[arg(value_name = "SPEC")]
    spec: PathBuf,
    /// The query to use, if the spec has several; if this is repeated, rows are source, query and target
    #[arg(long, value_name = "NAME")]
    query: Vec<String>,
    /// Use every query of the spec; rows are source, query and target
    #[arg(long, conflicts_with = "query")]
    all_queries: bool,
}

/// What a command is about.
pub enum Subject {
    One(Box<Problem>),
    Several(QuerySet),
}

impl QueriesArgs {
    pub fn read(&self, context: &Context) -> Outcome<Spec> {
        read_spec(&self.spec, context)
    }

    /// The name of the one query, if one is given.
    pub fn query(&self, spec: &Spec) -> Option<String> {
        self.query.first().map(|name| query_named(name, spec))
    }

    /// The queries, if several are asked for.
    pub fn several(&self, spec: &Spec) -> Result<Option<QuerySet>> {
        match self.query.len() {
            _ if self.all_queries => spec.query_set(spec.queries()).map(Some),
            0 | 1 => Ok(None),
            _ => spec.query_set(self.query.iter().map(|name| query_named(name, spec))).map(Some),
        }
    }

    /// Reads the spec, picks its queries, and prints the notes and warnings about them.
    pub fn subject(&self, context: &Context) -> Outcome<Subject> {
        let spec = self.read(context)?;
        let subject = context.working("building the automata", || match self.several(&spec)? {
            Some(queries) => Ok(Subject::Several(queries)),
            None => spec.problem(self.query(&spec).as_deref()).map(|problem| Subject::One(Box::new(problem))),
        })?;
        if let Subject::Several(queries) = &subject {
            queries.notes().iter().for_each(note);
        }
        subject.warnings().iter().for_each(doubt);
        Ok(subject)
    }
}

/// Methods that both kinds have.
macro_rules! of_either {
    ($(fn $name:ident $(<$life:lifetime>)? ($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {
        impl Subject {
            $(pub fn $name $(<$life>)? (& $($life)? self, $($argument: $kind),*) -> $result {
                match self {
                    Self::One(problem) => problem.$name($($argument),*),
                    Self::Several(queries) => queries.$name($($argument),*),
                }
            })*
        }
    };
}

of_either! {
    fn spec() -> &Spec;
    fn warnings() -> Vec<rpqc::Diagnostic>;
    fn perfect_at() -> Option<usize>;
    fn is_proved_perfect(options: &Options) -> bool;
    fn run_watched<'a>(extensions: &'a Extensions, options: &Options, watch: Watch) -> Result<Bounds<'a>>;
    fn why<'a>(extensions: &'a Extensions, answers: &'a Answers) -> Result<Justifications<'a>>;
    fn why_no_answer(extensions: &Extensions, options: &Options) -> Option<rpqc::Diagnostic>;
    fn compile(options: &Options) -> Result<Program>;
    fn print(options: &Options, target: Target, print: &PrintOptions) -> Result<String>;
    fn export(extensions: &Extensions, options: &Options, target: Target, print: &PrintOptions, folder: &Path) -> Result<()>;
}
