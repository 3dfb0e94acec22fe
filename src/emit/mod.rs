//! Program to text. There are two generators, for languages of rules and for SQL, and a dialect for each target.

mod header;
mod names;
mod options;
mod page;
mod rules;
pub(crate) mod sparql;
mod sql;
mod target;

pub use options::{PrintOptions, TripleTable, ViewTable};
pub(crate) use rules::asp_string;
pub(crate) use sparql::iri_term;
pub(crate) use sql::{EXPORTED, print_functions};
pub use target::Target;

use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase, Result};
use crate::datalog::{Pred, Program, Role};
use std::borrow::Cow;

/// With more rules than this, planning a walk that is written out takes longer than reading most tables.
const MOST_UNFOLDED: usize = 2_000;

/// A program's text, and what must be put where for it to run.
pub(crate) struct Printed {
    pub text: String,
    pub inputs: Vec<Input>,
    /// The files that it writes, if it names them: one, or one for each of several queries.
    pub result_files: Vec<String>,
    /// For several queries, what the result calls each, and its name.
    pub queries: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Print,
    /// The program is for the script `run`.
    Export,
}

/// A relation that a printed program reads.
pub(crate) struct Input {
    /// The view's number, or `None` for a unary relation such as `start`.
    pub view: Option<usize>,
    /// For a unary relation, 0 if it has sources and 1 if it has targets.
    pub end: Option<usize>,
    pub relation: String,
    /// The file that the program reads it from; or, if the program names none, a name that suits one.
    pub file: String,
    pub is_read: bool,
}

impl Program {
    /// The program in the target's language.
    ///
    /// # Errors
    /// If `print` maps a view that the program lacks, or maps one for a target without tables; if the target cannot
    /// write the name of a fixed end; and for SPARQL and functions, which only [`Problem::print`](crate::Problem::print) can write.
    pub fn print(&self, target: Target, print: &PrintOptions) -> Result<String> {
        Ok(self.printed(target, print, Purpose::Print)?.text)
    }

    pub(crate) fn printed(&self, target: Target, print: &PrintOptions, purpose: Purpose) -> Result<Printed> {
        refuse_sql_options(target, print)?;
        self.refuse_nul(target)?;
        let program = &*self.fitted_to(target);
        let request = Request { target, print, purpose };
        match target {
            _ if print.function.is_some() => {
                let help = "call `Problem::print`, which has a program for each of the two";
                Err(Diagnostic::new("one program cannot be printed as functions").help(help).into())
            }
            Target::Datalog => Ok(rules::print(program, &rules::Asp { directives: false }, request)),
            Target::Clingo => Ok(rules::print(program, &rules::Asp { directives: true }, request)),
            Target::Souffle => Ok(rules::print(program, &rules::Souffle, request)),
            Target::Nemo => Ok(rules::print(program, &rules::Nemo, request)),
            Target::Ascent => Ok(rules::print(program, &rules::Ascent, request)),
            Target::Duckdb => sql::print::<sql::Duckdb>(program, request),
            Target::Postgres => sql::print::<sql::Postgres>(program, request),
            Target::Spark => sql::print::<sql::Spark>(program, request),
            Target::Sparql => {
                let help = "call `Problem::print`, which has the paths that a query is made of";
                Err(Diagnostic::new("rules cannot be printed as SPARQL").help(help).into())
            }
        }
    }

    /// The same program in the form that the target plans best.
    fn fitted_to(&self, target: Target) -> Cow<'_, Self> {
        if target == Target::Postgres && self.has_fixed_end() && self.is_walk() {
            let unfolded = self.unfolded();
            if unfolded.rules().count() <= MOST_UNFOLDED {
                return Cow::Owned(unfolded);
            }
        }
        let is_large = most_planning(target, self.optimised).is_some_and(|most| self.planning_cost() > most);
        if is_large { Cow::Owned(self.tabulated()) } else { Cow::Borrowed(self) }
    }

    /// Most engines end a string at NUL, and would answer for another node.
    fn refuse_nul(&self, target: Target) -> Result<()> {
        let Some(name) = self.constants().find(|name| name.contains('\0')) else { return Ok(()) };
        let message = format!("a {target} program cannot name the node {}, as it holds NUL", shown(name));
        Err(Diagnostic::new(message).help(Phrase::ExportRenames).into())
    }

    fn constants(&self) -> impl Iterator<Item = &str> {
        self.predicates.iter().filter_map(|predicate| match &predicate.role {
            Role::Constant(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// Whether an end is one node, or one of a list.
    fn has_fixed_end(&self) -> bool {
        let has_list = self.inputs().any(|input| input.1.is_none()) && !self.predicate(self.output).columns.is_empty();
        has_list || self.constants().next().is_some()
    }

    fn end_of(&self, input: Pred) -> Option<usize> {
        if let Role::Marked(end) = self.predicate(input).role { Some(end) } else { None }
    }

    /// The predicates that the user fills, each with its view's number if it is a view.
    fn inputs(&self) -> impl Iterator<Item = (Pred, Option<usize>)> {
        self.preds().filter_map(|(pred, predicate)| match predicate.role {
            Role::View(view) => Some((pred, Some(view))),
            Role::Marked(_) => Some((pred, None)),
            _ => None,
        })
    }
}

/// What a program is printed for.
#[derive(Clone, Copy)]
struct Request<'a> {
    target: Target,
    print: &'a PrintOptions,
    purpose: Purpose,
}

impl Request<'_> {
    /// What the result calls each query that may have answers, with its name and its predicate. In an export, a name
    /// that an engine might quote or change gets a stand-in.
    fn queries<'p>(self, program: &'p Program) -> Vec<(String, &'p str, Pred)> {
        let is_odd = |name: &str| name.contains(|c: char| c.is_control() || "\"\\\u{feff}".contains(c));
        let called = |(index, (name, pred)): (usize, (&'p str, Pred))| match self.purpose {
            Purpose::Export if is_odd(name) || name.starts_with("rpqc-") => (format!("rpqc-{index}"), name, pred),
            _ => (name.replace('\0', "\u{fffd}"), name, pred),
        };
        program.live_queries().into_iter().enumerate().map(called).collect()
    }

    fn query_names(self, program: &Program) -> Vec<(String, String)> {
        self.queries(program).into_iter().map(|(called, name, _)| (called, name.to_owned())).collect()
    }
}

fn refuse_sql_options(target: Target, print: &PrintOptions) -> Result<()> {
    let reads_tables = match target {
        Target::Duckdb | Target::Postgres | Target::Spark => true,
        Target::Datalog | Target::Souffle | Target::Clingo | Target::Nemo | Target::Sparql | Target::Ascent => false,
    };
    let refusal = if print.function.is_some() && target != Target::Postgres {
        Diagnostic::new(format!("the target {target} has no functions")).help(Phrase::FunctionsAreForPostgres)
    } else if print.is_for_sql() && !reads_tables {
        Diagnostic::new(format!("the target {target} reads no tables")).help(Phrase::TablesAreForSql)
    } else {
        return Ok(());
    };
    Err(refusal.into())
}

/// The planning cost above which a program is tabulated. An engine that can take `-O0` as it is gets it so.
fn most_planning(target: Target, optimised: bool) -> Option<usize> {
    match target {
        Target::Datalog | Target::Clingo | Target::Sparql => None,
        Target::Souffle | Target::Nemo => optimised.then_some(3000),
        Target::Duckdb | Target::Postgres | Target::Ascent => Some(400),
        Target::Spark => Some(150),
    }
}
