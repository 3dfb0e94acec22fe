//! DuckDB: a temporary table for each stratum, so that each query is planned with the true sizes of those before.

use super::select::NodeColumns::Numbered;
use super::{Script, SqlDialect, SqlTable, bracketed, indented};
use crate::emit::page::Page;

pub(in crate::emit) struct Duckdb {
    /// Whether to copy the result to standard output as TSV, which is much quicker than the shell's own printing.
    pub copies_out: bool,
}

impl SqlDialect for Duckdb {
    const ANTI_JOIN: bool = true;
    const SEMI_JOIN: bool = true;

    fn newest_and_all(&self, table: &SqlTable) -> [String; 2] {
        [table.name.clone(), format!("recurring.{}", table.name)]
    }

    fn write(&self, plan: &Script, page: &mut Page) {
        let create = |page: &mut Page, name: &str, query: &str| {
            page.line(format!("CREATE OR REPLACE TEMP TABLE {name} AS\n{};", indented(query)));
            page.gap();
        };
        page.comment("Nodes get numbers, in the order of their names.");
        plan.numbered_inputs()
            .into_iter()
            .chain(plan.tag_tables())
            .for_each(|(name, query)| create(page, name, &query));
        for table in &plan.tables {
            table.comments.iter().for_each(|comment| page.comment(comment));
            let query = if table.degree() == 0 {
                plan.base::<Self>(table, Numbered)
            } else {
                let seeds = plan.seeds::<Self>(table, Numbered).join("\nUNION ALL\n");
                let round = bracketed("UNION", &plan.round(table, self, Numbered).join("\nUNION ALL\n"));
                let opening = format!("WITH RECURSIVE {} AS", table.signature());
                format!("{}\nFROM {}", bracketed(&opening, &format!("{seeds}\n{round}")), table.name)
            };
            create(page, &table.name, &query);
        }
        let result = plan.result(Numbered, false);
        page.line(match self.copies_out {
            true => {
                bracketed("COPY", &result) + " TO '/dev/stdout' (FORMAT csv, DELIMITER '\\t', HEADER false, QUOTE '');"
            }
            false => result + ";",
        });
    }
}
