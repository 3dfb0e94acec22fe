//! PostgreSQL: one query for a walk, and otherwise a transaction over temporary tables.

use super::select::NodeColumns::{self, Named, Numbered};
use super::{Script, Select, SqlDialect, SqlTable, bracketed, indented};
use crate::emit::page::Page;

pub(in crate::emit) struct Postgres;

impl SqlDialect for Postgres {
    const ANTI_JOIN: bool = false;

    fn newest_and_all(&self, table: &SqlTable) -> [String; 2] {
        let reads = table.stratum.rules.iter().map(|rule| table.recursive_atoms(rule).len()).sum::<usize>();
        [if reads == 1 { table.name.clone() } else { "rpqc_new".to_owned() }, table.name.clone()]
    }

    fn write(&self, plan: &Script, page: &mut Page) {
        if plan.is_walk() { self.write_query(plan, page) } else { self.write_transaction(plan, page) }
    }
}

impl Postgres {
    fn write_query(&self, plan: &Script, page: &mut Page) {
        page.line("WITH RECURSIVE");
        for (name, query) in plan.named_inputs() {
            page.line(bracketed(&format!("{name} AS NOT MATERIALIZED"), &query) + ",");
        }
        plan.tag_tables().for_each(|(name, query)| page.line(bracketed(&format!("{name} AS"), &query) + ","));
        for (index, table) in plan.tables.iter().enumerate() {
            page.gap();
            table.comments.iter().for_each(|comment| page.comment(comment));
            // Left inline, a step would be worked out anew in each round of the recursion that reads it.
            let opening = format!("{} AS{}", table.signature(), if table.degree() == 0 { " MATERIALIZED" } else { "" });
            let comma = if index + 1 < plan.tables.len() { "," } else { "" };
            page.line(bracketed(&opening, &self.linear(plan, table, Named)) + comma);
        }
        page.line(plan.result(Named, false) + ";");
    }

    /// The body of a CTE. It may name itself only once, so several rules read it through another CTE.
    fn linear(&self, plan: &Script, table: &SqlTable, nodes: NodeColumns) -> Select {
        let seeds = plan.seeds::<Self>(table, nodes).join("\nUNION ALL\n");
        match &plan.round(table, self, nodes)[..] {
            [] => plan.base::<Self>(table, nodes),
            [only] => format!("{seeds}\nUNION\n{only}"),
            several => {
                let round = format!("WITH rpqc_new AS (TABLE {})\n{}", table.name, several.join("\nUNION ALL\n"));
                format!("{seeds}\n{}", bracketed("UNION", &round))
            }
        }
    }

    fn write_transaction(&self, plan: &Script, page: &mut Page) {
        let create = |page: &mut Page, name: &str, query: &str| {
            page.line(format!("CREATE TEMP TABLE {name} ON COMMIT DROP AS\n{};\nANALYZE {name};", indented(query)));
        };
        page.line("BEGIN;");
        page.comment("Compiling each query to machine code would take longer than running it.");
        page.line("SET LOCAL jit = off;");
        page.gap();
        page.comment("Nodes get numbers, in the order of their names.");
        for (name, query) in plan.numbered_inputs().into_iter().chain(plan.tag_tables()) {
            create(page, name, &query);
            page.gap();
        }
        for table in &plan.tables {
            table.comments.iter().for_each(|comment| page.comment(comment));
            if table.degree() == 1 {
                let cte =
                    bracketed(&format!("WITH RECURSIVE {} AS", table.signature()), &self.linear(plan, table, Numbered));
                create(page, &table.name, &format!("{cte}\nTABLE {}", table.name));
            } else {
                create(page, &table.name, &plan.base::<Self>(table, Numbered));
            }
            if table.degree() > 1 {
                self.write_loop(plan, table, page);
            }
            page.gap();
        }
        page.line(plan.result(Numbered, false) + ";");
        page.line("COMMIT;");
    }

    /// Semi-naive evaluation. None of the user's text is in it, so nothing can end the dollar quotes.
    fn write_loop(&self, plan: &Script, table: &SqlTable, page: &mut Page) {
        let (name, columns) = (&table.name, table.column_names().join(", "));
        let round = plan.round(table, self, Numbered).join("\nUNION ALL\n");
        let fresh = format!(
            "INSERT INTO {name}\n{}\nON CONFLICT DO NOTHING RETURNING *",
            bracketed("SELECT DISTINCT * FROM", &round) + " AS derived"
        );
        let insert = bracketed("WITH rpqc_fresh AS", &fresh) + "\nINSERT INTO rpqc_next TABLE rpqc_fresh;";
        page.line(format!(
            "CREATE UNIQUE INDEX ON {name} ({columns});
DO $$
DECLARE
    round integer := 0;
BEGIN
    CREATE TEMP TABLE rpqc_new AS TABLE {name};
    CREATE TEMP TABLE rpqc_next (LIKE {name});
    LOOP
        round := round + 1;
        ANALYZE rpqc_new;
        IF round & (round - 1) = 0 THEN
            ANALYZE {name};
        END IF;
{}
        EXIT WHEN NOT FOUND;
        TRUNCATE rpqc_new;
        INSERT INTO rpqc_new TABLE rpqc_next;
        TRUNCATE rpqc_next;
    END LOOP;
    DROP TABLE rpqc_new, rpqc_next;
END $$;
ANALYZE {name};",
            indented(&indented(&insert))
        ));
    }
}
