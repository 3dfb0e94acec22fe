//! Spark: a function with the SQL of each stratum, set into a fixed PySpark job that runs it semi-naively.

use super::inputs::ViewSource;
use super::select::NodeColumns::Numbered;
use super::{Script, SqlDialect, SqlTable, indented};
use crate::emit::page::Page;
use itertools::Itertools;

const JOB: &str = include_str!("spark_job.py");
/// The body of the job's function `rewriting`, which is replaced.
const PLACEHOLDER: &str = "    raise NotImplementedError(job)\n";

pub(in crate::emit) struct Spark;

impl SqlDialect for Spark {
    const COMMENT: &'static str = "#";
    // With this line first, none of the user's text is on the two lines where Python looks for an encoding.
    const FIRST_LINE: Option<&'static str> = Some("#!/usr/bin/env python3");
    const ANTI_JOIN: bool = true;

    fn newest_and_all(&self, table: &SqlTable) -> [String; 2] {
        ["rpqc_new".to_owned(), table.name.clone()]
    }

    fn place(&self, source: &ViewSource) -> String {
        match source.is_mapped {
            true => format!(
                "table {}({})",
                table_name(source),
                source.column_names.iter().map(|name| identifier(name)).join(", ")
            ),
            false => format!("{0}.tsv or {0}.parquet under --input", source.path[0]),
        }
    }

    fn write(&self, plan: &Script, page: &mut Page) {
        let (before, after) = JOB.split_once(PLACEHOLDER).expect("the job has a place for the rules");
        page.line(before.trim_end());
        page.line("    job.load(\n        inputs={");
        for source in plan.sources_read() {
            let columns = source.column_names.iter().map(|name| string(name)).join(", ");
            let read = match source.is_mapped {
                true => format!("job.table({}, [{columns}])", string(&table_name(source))),
                false => format!("job.file({}, [{columns}])", string(&source.path[0])),
            };
            page.line(format!("            \"{}\": {read},", plan.homes[source.pred.0].table));
        }
        let mut fixed = plan.constants().map(|(table, node)| format!("\"{table}\": {}", string(node)));
        page.line(format!("        }},\n        fixed={{{}}},\n    )", fixed.join(", ")));
        plan.tag_tables().for_each(|(name, query)| call(page, "job.define", Some(name), &[query]));
        for table in &plan.tables {
            page.gap();
            table.comments.iter().for_each(|comment| page.indented_comment("    ", comment));
            let base = plan.base::<Self>(table, Numbered);
            match plan.round(table, self, Numbered).join("\nUNION ALL\n") {
                round if round.is_empty() => call(page, "job.derive", Some(&table.name), &[base]),
                round => call(page, "job.fixpoint", Some(&table.name), &[base, round]),
            }
        }
        page.gap();
        call(page, "return job.spark.sql", None, &[plan.result(Numbered, true)]);
        page.line(after);
    }
}

/// The queries hold only our own names, so nothing in them needs escaping.
fn call(page: &mut Page, function: &str, table: Option<&str>, queries: &[String]) {
    let table = table.map(|name| format!("\"{name}\","));
    let mut arguments = table.into_iter().chain(queries.iter().map(|query| format!("\"\"\"\n{query}\n\"\"\",")));
    page.line(indented(&format!("{function}(\n{}\n)", indented(&arguments.join("\n")))));
}

fn identifier(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

fn table_name(source: &ViewSource) -> String {
    source.path.iter().map(|name| identifier(name)).join(".")
}

/// JSON's strings are also Python's.
fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
