//! Program to text. There are two generators, for languages of rules and for SQL, and a dialect for each target.

mod names;
mod options;
mod page;
mod rules;
pub(crate) mod sparql;
mod sql;
mod target;

pub use options::{PrintOptions, ViewTable};
pub(crate) use rules::asp_string;
pub(crate) use sparql::iri_term;
pub use target::Target;

use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase, Result};
use crate::datalog::{Pred, Program, Role};

/// A program's text, and what must be put where for it to run.
pub(crate) struct Printed {
    pub text: String,
    pub inputs: Vec<Input>,
    /// The file that it writes, if it names one.
    pub result_file: Option<String>,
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
    pub relation: String,
    /// The file that the program reads it from; or, if the program names none, a name that suits one.
    pub file: String,
}

impl Program {
    /// The program in the target's language.
    ///
    /// # Errors
    /// If `print` maps a view that the program lacks, or maps one for a target without tables; if the target cannot
    /// write the name of a fixed end; and for SPARQL, which only [`Problem::print`](crate::Problem::print) can write.
    pub fn print(&self, target: Target, print: &PrintOptions) -> Result<String> {
        Ok(self.printed(target, print, Purpose::Print)?.text)
    }

    pub(crate) fn printed(&self, target: Target, print: &PrintOptions, purpose: Purpose) -> Result<Printed> {
        refuse_tables(target, print)?;
        self.refuse_nul(target)?;
        let is_large = |most: usize| self.planning_cost() > most;
        let tabulated = most_planning(target, self.optimised).is_some_and(is_large).then(|| self.tabulated());
        let program = tabulated.as_ref().unwrap_or(self);
        match target {
            Target::Datalog => Ok(rules::print(program, &rules::Asp { directives: false })),
            Target::Clingo => Ok(rules::print(program, &rules::Asp { directives: true })),
            Target::Souffle => Ok(rules::print(program, &rules::Souffle)),
            Target::Nemo => Ok(rules::print(program, &rules::Nemo)),
            Target::Ascent => Ok(rules::print(program, &rules::Ascent)),
            Target::Duckdb => sql::print(program, &sql::Duckdb { copies_out: purpose == Purpose::Export }, print),
            Target::Postgres => sql::print(program, &sql::Postgres, print),
            Target::Spark => sql::print(program, &sql::Spark, print),
            Target::Sparql => {
                let help = "call `Problem::print`, which has the paths that a query is made of";
                Err(Diagnostic::new("rules cannot be printed as SPARQL").help(help).into())
            }
        }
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

    /// The predicates that the user fills, each with its view's number if it is a view.
    fn inputs(&self) -> impl Iterator<Item = (Pred, Option<usize>)> {
        self.preds().filter_map(|(pred, predicate)| match predicate.role {
            Role::View(view) => Some((pred, Some(view))),
            Role::Marked(_) => Some((pred, None)),
            _ => None,
        })
    }

    /// The opening comment, which ends by saying where each input is read from and where the result is.
    fn print_header(&self, page: &mut page::Page, place: impl Fn(Pred) -> String, result: &str) {
        self.header.iter().for_each(|line| page.comment(line));
        page.comment("");
        page.comment("Input:");
        for (pred, view) in self.inputs() {
            let name = crate::syntax::spell(&self.predicate(pred).name);
            page.comment(&format!(
                "  {} {name}: {}",
                if view.is_some() { "view" } else { "the nodes in" },
                place(pred)
            ));
        }
        page.comment(&format!("Output: {result}"));
        page.gap();
    }
}

pub(crate) fn refuse_tables(target: Target, print: &PrintOptions) -> Result<()> {
    if print.tables.is_empty() || matches!(target, Target::Duckdb | Target::Postgres | Target::Spark) {
        return Ok(());
    }
    let help = Phrase::TablesAreForSql;
    Err(Diagnostic::new(format!("the target {target} reads no tables")).help(help).into())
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
