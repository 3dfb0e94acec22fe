//! Spark: a function with the SQL of each stratum, set into a fixed PySpark job that runs it semi-naively.

use super::SqlDialect;
use super::script::Script;
use super::sources::ViewSource;
use super::text::{indented, united};
use crate::emit::page::Page;
use itertools::Itertools;

const JOB: &str = include_str!("spark_job.py");
/// The body of the job's function `rewriting`, which is replaced.
const PLACEHOLDER: &str = "    raise NotImplementedError(job)\n";
/// What the job calls the rows of the round before. No name of a relation starts with `_`.
const NEWEST: &str = "rpqc__new";

pub(in crate::emit) struct Spark;

impl SqlDialect for Spark {
    const COMMENT: &'static str = "#";
    // With this line first, none of the user's text is on the two lines where Python looks for an encoding.
    const FIRST_LINE: Option<&'static str> = Some("#!/usr/bin/env python3");
    const ANTI_JOIN: bool = true;
    const NUMBERS_IN_ORDER: bool = false;

    /// This goes through a Python string and Spark's own substitutions, so anything but a plain name is written in hex.
    fn string(text: &str) -> String {
        if text.chars().all(|c| c.is_alphanumeric() || "_-.:/#<> ".contains(c)) {
            return format!("'{text}'");
        }
        format!("CAST(X'{:02x}' AS STRING)", text.bytes().format(""))
    }

    fn place(source: &ViewSource) -> String {
        if source.is_mapped {
            source.described(identifier)
        } else {
            format!("{0}.tsv or {0}.parquet under --input", source.path[0])
        }
    }

    fn remarks(_: &Script) -> Vec<String> {
        vec![String::from(
            "Spark does not read TSV quite as `rpqc run` does. It takes quotes off, ends a line at a CR, and fails on an empty \
             cell, but it keeps spaces, and takes a header or a comment for a row. In Parquet and tables, a null is no tuple.",
        )]
    }

    fn write(script: &mut Script, page: &mut Page) {
        let (before, after) = JOB.split_once(PLACEHOLDER).expect("the job has a place for the rules");
        page.line(before.trim_end());
        page.indented_comment("    ", "The inputs are read once, and their nodes get numbers.");
        page.line("    job.load(\n        inputs={");
        for source in script.sources_read() {
            page.line(format!("            \"{}\": {},", script.homes[source.pred.0].table, reader(source)));
        }
        let mut fixed =
            script.constants().map(|(pred, node)| format!("\"{}\": {}", script.homes[pred.0].table, python(node)));
        page.line(format!("        }},\n        fixed={{{}}},", fixed.join(", ")));
        page.line(format!(
            "        names=\"{}\",\n        node_type=\"{}\",\n    )",
            script.own.names,
            script.node_type.0.unwrap_or("string")
        ));
        for tags in script.tag_tables() {
            call(page, &tags.comments, "job.define", Some(&tags.table), &[tags.query]);
        }
        for table in &script.tables {
            let base = script.base::<Self>(table);
            match united(&script.round::<Self>(table, [NEWEST, &table.name]), "UNION ALL") {
                round if round.is_empty() => call(page, &table.comments, "job.derive", Some(&table.name), &[base]),
                round => call(page, &table.comments, "job.fixpoint", Some(&table.name), &[base, round]),
            }
        }
        call(page, &["The result.".to_owned()], "return job.spark.sql", None, &[script.result::<Self>()]);
        page.line(after);
    }
}

fn reader(source: &ViewSource) -> String {
    let list = |names: &[String]| format!("[{}]", names.iter().map(|name| python(name)).join(", "));
    let (table, columns) = (python(&source.table(identifier)), list(&source.columns));
    match &source.among {
        Some((column, names)) => format!("job.triples({table}, {columns}, {}, {})", python(column), list(names)),
        None if source.is_mapped => format!("job.table({table}, {columns})"),
        None => format!("job.file({}, {columns})", python(&source.path[0])),
    }
}

/// The queries hold only plain words, so nothing in them needs escaping.
fn call(page: &mut Page, comments: &[String], function: &str, table: Option<&str>, queries: &[String]) {
    page.gap();
    comments.iter().for_each(|comment| page.indented_comment("    ", comment));
    let table = table.map(|name| format!("\"{name}\","));
    let mut arguments = table.into_iter().chain(queries.iter().map(|query| format!("\"\"\"\n{query}\n\"\"\",")));
    page.line(indented(&format!("{function}(\n{}\n)", indented(&arguments.join("\n")))));
}

fn identifier(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

/// JSON's strings are also Python's.
fn python(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
