//! A program as statements over temporary tables, in a script or in a function.

use super::{Postgres, query};
use crate::emit::page::Page;
use crate::emit::sql::script::{Script, SqlTable, Statement};
use crate::emit::sql::text::{bracketed, indented, united};
use itertools::Itertools;

/// `as_statement` makes a statement of a block of PL/pgSQL.
pub(super) fn write(script: &mut Script, as_statement: impl Fn(&str) -> String, page: &mut Page) {
    let rows = query::inputs_in_reach(script).unwrap_or_else(|| script.all_inputs());
    script.schema = "pg_temp.";
    let create = |Statement { table, comments, query }: Statement, page: &mut Page| {
        let table = script.stored(&table);
        page.gap();
        comments.iter().for_each(|comment| page.comment(comment));
        page.line(format!("CREATE TEMP TABLE {table} ON COMMIT DROP AS\n{};\nANALYZE {table};", indented(&query)));
    };
    script.numbered_inputs(rows).into_iter().chain(script.tag_tables()).for_each(|statement| create(statement, page));
    for table in &script.tables {
        let query = match table.stratum.degree() {
            1 => format!(
                "{}\nTABLE {}",
                bracketed(&format!("WITH RECURSIVE {} AS", table.signature()), &query::linear(script, table)),
                table.name
            ),
            _ => script.base::<Postgres>(table),
        };
        create(Statement { table: table.name.clone(), comments: table.comments.clone(), query }, page);
        if table.stratum.degree() > 1 {
            page.comment("Each round adds what follows from the rows of the round before, until nothing does.");
            page.line(as_statement(&semi_naive(script, table)));
        }
    }
    page.gap();
}

/// None of the user's text is in it, so nothing can end dollar quotes round it.
fn semi_naive(script: &Script, table: &SqlTable) -> String {
    let [all, new, next] = [&table.name, &script.own.new, &script.own.next].map(|name| script.stored(name));
    let (fresh, columns) = (&script.own.fresh, table.column_names().iter().join(", "));
    let round =
        bracketed("SELECT DISTINCT * FROM", &united(&script.round::<Postgres>(table, [&new, &all]), "UNION ALL"));
    let added = format!("INSERT INTO {all}\n{round} AS derived\nON CONFLICT DO NOTHING RETURNING *");
    let insert = format!("{}\nINSERT INTO {next} TABLE {fresh};", bracketed(&format!("WITH {fresh} AS"), &added));
    format!(
        "DECLARE
    round integer := 0;
BEGIN
    CREATE UNIQUE INDEX ON {all} ({columns});
    CREATE TEMP TABLE {new} AS TABLE {all};
    CREATE TEMP TABLE {next} (LIKE {all});
    LOOP
        EXIT WHEN NOT EXISTS (TABLE {new});
        round := round + 1;
        ANALYZE {new};
        IF round & (round - 1) = 0 THEN
            ANALYZE {all};
        END IF;
{}
        TRUNCATE {new};
        INSERT INTO {new} TABLE {next};
        TRUNCATE {next};
    END LOOP;
    DROP TABLE {new}, {next};
    ANALYZE {all};
END",
        indented(&indented(&insert))
    )
}
