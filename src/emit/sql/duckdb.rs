//! DuckDB: a temporary table for each stratum, so that each query is planned with the true sizes of those before.

use super::SqlDialect;
use super::script::{Script, SqlTable, Statement};
use super::text::{Select, bracketed, indented, united};
use crate::emit::Purpose;
use crate::emit::page::{Page, WIDTH};
use itertools::Itertools;

pub(in crate::emit) struct Duckdb;

impl SqlDialect for Duckdb {
    // What a run that was cut short has left must be dropped, so these names must be nobody else's.
    const PREFIX: &'static str = "rpqc__";
    const TEMPORARY: &'static [&'static str] = &["temp", "main"];
    const ANTI_JOIN: bool = true;
    const SEMI_JOIN: bool = true;
    const KEEPS_ANSWERS: bool = true;

    fn remarks(script: &Script) -> Vec<String> {
        let (answer, names) = (&script.own.answer, &script.own.names);
        let columns = if script.program.queries.is_empty() { "s, t" } else { "s, t, query" };
        let left = match script.is_boolean() {
            true => format!("It leaves {}.", script.homes[script.program.output.0].table),
            false => format!("It leaves {answer}({columns}), whose s and t are ids in {names}(id, name)."),
        };
        vec![format!(
            "It writes only temporary tables: {answer}, {names}, and those that start with {}. {left}",
            Self::PREFIX
        )]
    }

    fn write(script: &mut Script, page: &mut Page) {
        let strata = script.tables.iter().map(|table| Statement {
            table: table.name.clone(),
            comments: table.comments.clone(),
            query: query(script, table),
        });
        let mut statements = script.numbered_inputs(script.all_inputs());
        statements.extend(script.tag_tables().chain(strata));
        let kept = [&script.own.answer, &script.own.names];
        let working = || {
            statements
                .iter()
                .map(|statement| &statement.table)
                .filter(|table| script.is_boolean() || !kept.contains(table))
        };

        page.comment("Nothing that an earlier program has left may be taken for this one's.");
        drop_tables(kept.into_iter().chain(working()).unique(), page);
        let answer = (!script.is_boolean())
            .then(|| Statement::new(&script.own.answer, "The answers, which stay.", script.answer_rows::<Self>()));
        for Statement { table, comments, query } in statements.iter().chain(&answer) {
            page.gap();
            comments.iter().for_each(|comment| page.comment(comment));
            page.line(format!("CREATE TEMP TABLE {table} AS\n{};", indented(query)));
        }
        // A driver returns the rows of the last statement, so a verdict's own table is dropped only by the next program.
        let verdict = script.is_boolean().then(|| &script.homes[script.program.output.0].table);
        page.gap();
        page.comment("The working tables go.");
        drop_tables(working().filter(|&table| Some(table) != verdict), page);
        page.gap();
        page.comment("The result.");
        page.line(match script.request.purpose {
            // This is much quicker than the shell's own printing.
            Purpose::Export => {
                bracketed("COPY", &script.result::<Self>())
                    + " TO '/dev/stdout' (FORMAT csv, DELIMITER '\\t', HEADER false, QUOTE '');"
            }
            Purpose::Print => script.result::<Self>() + ";",
        });
    }
}

fn query(script: &Script, table: &SqlTable) -> Select {
    let all = format!("recurring.{}", table.name);
    let (seeds, round) = (script.seeds::<Duckdb>(table), script.round::<Duckdb>(table, [&table.name, &all]));
    if round.is_empty() {
        return script.base::<Duckdb>(table);
    }
    let (mut seeds, mut round, mut key) = (united(&seeds, "UNION ALL"), united(&round, "UNION ALL"), String::new());
    if table.stratum.degree() > 1 {
        // DuckDB 1.4 has `recurring.` only with a key, and then leaves it to the query to drop the rows that are known.
        let columns = table.column_names().join(", ");
        key = format!(" USING KEY ({columns})");
        seeds = bracketed("SELECT DISTINCT * FROM", &seeds);
        round = format!("{} ANTI JOIN {all} USING ({columns})", bracketed("SELECT DISTINCT * FROM", &round));
    }
    let opening = format!("WITH RECURSIVE {}{key} AS", table.signature());
    format!("{}\nFROM {}", bracketed(&opening, &format!("{seeds}\n{}", bracketed("UNION", &round))), table.name)
}

fn drop_tables<'a>(tables: impl Iterator<Item = &'a String>, page: &mut Page) {
    let statements = tables.map(|table| format!("DROP TABLE IF EXISTS temp.main.{table};"));
    let lines = statements.coalesce(|line, next| {
        if line.len() + next.len() < WIDTH { Ok(format!("{line} {next}")) } else { Err((line, next)) }
    });
    lines.for_each(|line| page.line(line));
}
