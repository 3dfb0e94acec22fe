//! The generator for SQL: a table for each stratum, and a SELECT for each rule.

mod duckdb;
mod inputs;
mod postgres;
mod result;
mod script;
mod select;
mod sources;
mod spark;
mod text;

pub(crate) use postgres::print_functions;
pub(super) use {duckdb::Duckdb, postgres::Postgres, spark::Spark};

use super::header::TargetNotes;
use super::page::Page;
use super::{Input, Printed, Request};
use crate::base::Result;
use crate::datalog::Program;
use script::Script;
use sources::ViewSource;

/// What an export's own tables have in front of their relations' names.
/// No predicate's name starts with a digit, and a longer prefix could take a name past PostgreSQL's 63 bytes.
pub(crate) const EXPORTED: &str = "rpqc_0_";

/// What differs between engines. The SQL that they share is PostgreSQL's, with `::type`, `COLLATE "C"` and `chr`.
pub(super) trait SqlDialect {
    const COMMENT: &'static str = "--";
    const FIRST_LINE: Option<&'static str> = None;
    /// What the names of our tables start with. Input tables are quoted, so no keyword is in the way of any.
    const PREFIX: &'static str = "rpqc_";
    /// The schema that an export loads its tables into, if it loads any.
    const TEMPORARY: &'static [&'static str] = &[];
    /// Whether `ANTI JOIN` is known, which is planned better than `NOT EXISTS`.
    const ANTI_JOIN: bool;
    /// Whether to test a tagged atom by `SEMI JOIN`. That keeps a planner from joining it before its tag is known,
    /// which would pair every tag with every other.
    const SEMI_JOIN: bool = false;
    /// Whether the answers stay in a table.
    const KEEPS_ANSWERS: bool = false;
    /// Whether the nodes' numbers are in the order of their names.
    const NUMBERS_IN_ORDER: bool = true;

    fn string(text: &str) -> String {
        text::string(text)
    }

    /// Where an input is read from, for the header.
    fn place(source: &ViewSource) -> String {
        source.described(text::identifier)
    }

    /// What the header says about running it.
    fn remarks(script: &Script) -> Vec<String>;

    /// Writes all that follows the header.
    fn write(script: &mut Script, page: &mut Page);
}

pub(super) fn print<D: SqlDialect>(program: &Program, request: Request) -> Result<Printed> {
    let (mut script, mut page) = (Script::new::<D>(program, request)?, Page::new(D::COMMENT));
    script.check_constants()?;
    D::FIRST_LINE.into_iter().for_each(|line| page.line(line));
    print_header::<D>(&script, D::remarks(&script), &mut page);
    D::write(&mut script, &mut page);
    let input = |source: &ViewSource| Input {
        view: source.view,
        end: program.end_of(source.pred),
        relation: source.relation.clone(),
        file: format!("{}.tsv", source.relation),
        is_read: source.is_read,
    };
    let inputs = script.sources.iter().map(input).collect();
    Ok(Printed { text: page.finish(), inputs, result_files: Vec::new(), queries: request.query_names(program) })
}

fn print_header<D: SqlDialect>(script: &Script, remarks: Vec<String>, page: &mut Page) {
    let place = |pred| script.sources.iter().find(|source| source.pred == pred).map(D::place).unwrap_or_default();
    let result = match script.program.queries.is_empty() {
        _ if script.is_boolean() => "one row, whose column certain is true or false",
        true => "the sorted rows (source, target)",
        false => "the sorted rows (source, query, target)",
    };
    let Request { target, print, .. } = script.request;
    script.program.print_header(page, place, TargetNotes { target, print, result: result.to_owned(), remarks });
}
