//! PostgreSQL: one query for a walk, and otherwise statements over temporary tables.
//!
//! The user's tables are all read by the first statement, before any of ours exists, and ours are always named with
//! their schema. So the search path cannot mix the two up.

mod function;
mod query;
mod statements;

pub(crate) use function::print_functions;

use super::SqlDialect;
use super::script::Script;
use crate::emit::page::Page;

pub(in crate::emit) struct Postgres;

impl SqlDialect for Postgres {
    const TEMPORARY: &'static [&'static str] = &["pg_temp"];
    const ANTI_JOIN: bool = false;

    fn remarks(script: &Script) -> Vec<String> {
        vec![String::from(if script.program.is_walk() {
            "This is one query, which writes nothing. Send it through psql or any driver."
        } else {
            "This script is for psql. It is a transaction of its own, over temporary tables. Through a driver it would \
             return no rows, and would end the caller's transaction: for that, compile it with --as-function."
        })]
    }

    fn write(script: &mut Script, page: &mut Page) {
        if script.program.is_walk() {
            return query::write(script, page);
        }
        page.line("BEGIN ISOLATION LEVEL REPEATABLE READ;");
        page.comment("Compiling each query to machine code would take longer than running it.");
        page.line("SET LOCAL jit = off;");
        statements::write(script, |block| format!("DO $$\n{block} $$;"), page);
        page.comment("The result.");
        page.line(script.result::<Self>() + ";");
        page.line("COMMIT;");
    }
}
