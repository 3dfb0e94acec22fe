//! PostgreSQL programs beside the user's own tables, writers and transactions.

mod functions;
mod indexes;

use super::{CHOICE_SPEC, can_run, client, compile, rows_of};
use crate::support::command::{Sandbox, finish};
use rpqc::Target;
use std::collections::BTreeSet;
use std::process::Command;

/// The tuples of `CHOICE_TUPLES`.
const TABLES: &str = "
CREATE TABLE a (source text, target text); INSERT INTO a VALUES ('p', 'r');
CREATE TABLE b (LIKE a); INSERT INTO b VALUES ('p', 'q'), ('q', 'r');
CREATE TABLE either (LIKE a); INSERT INTO either VALUES ('r', 's');
";
const ANSWERS: &str = "p|q\np|r\np|s\nq|r\nr|s\n";

/// A schema for one test. It comes first on the search path, even before the temporary tables.
struct Schema {
    name: String,
    sandbox: Sandbox,
}

impl Schema {
    fn with(tables: &str) -> Option<Self> {
        can_run(Target::Postgres).then(|| {
            let schema = Self { name: format!("test_{:x}", fastrand::u64(..)), sandbox: Sandbox::new() };
            schema.rows(&format!("CREATE SCHEMA {};{tables}", schema.name));
            schema
        })
    }

    fn entered(&self, mut command: Command) -> Command {
        let settings = "-c client_min_messages=warning -c statement_timeout=120s";
        command.env("PGOPTIONS", format!("-c search_path={},pg_temp {settings}", self.name));
        command.current_dir(self.sandbox.path(""));
        command
    }

    #[track_caller]
    fn rows(&self, script: &str) -> String {
        rows_of(&mut self.entered(client(Target::Postgres)), script)
    }
}

impl Drop for Schema {
    fn drop(&mut self) {
        finish(&mut client(Target::Postgres), format!("DROP SCHEMA {} CASCADE;", self.name).as_bytes());
    }
}

#[test]
fn an_export_leaves_alone_the_tables_that_have_its_names() {
    for method in ["regular", "datalog"] {
        let Some(schema) = Schema::with("") else { return };
        let tuples = "p\tA\tr\np\tB\tq\nq\tB\tr\nr\teither\ts\n";
        schema.sandbox.write("spec.rpq", CHOICE_SPEC).write("views.tsv", tuples);
        let shell = |line: &str| schema.sandbox.shell(&format!("rpqc {line} spec.rpq views.tsv -m {method}")).success();
        shell("export -t postgres -o out");
        let text = schema.sandbox.read("out/load.sql") + &schema.sandbox.read("out/program.sql");
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| word.starts_with("rpqc_"));
        let names: BTreeSet<_> = words.chain(["a", "b", "either", "text"]).collect();
        let each = |statement: &str| names.iter().map(|name| statement.replace('@', name)).collect::<String>();
        schema.rows(&each("CREATE TABLE @ AS SELECT 's' AS source, 'mine' AS target;"));

        let mut run = schema.entered(Command::new(schema.sandbox.path("out/run")));
        assert_eq!(rows_of(&mut run, ""), shell("run"));
        assert_eq!(schema.rows(&each("TABLE @;")), "s|mine\n".repeat(names.len()));
    }
}

#[test]
fn a_script_says_that_it_is_for_psql() {
    let script = compile(CHOICE_SPEC, Target::Postgres, &[]);
    assert!(script.contains("This script is for psql.") && script.contains("--as-function"), "{script}");
}

/// Each view waits at its first row for a lock. So whichever is read first, the others are read after the writer's commit.
const GATED: &str = "
CREATE FUNCTION gate() RETURNS boolean LANGUAGE sql
    AS 'SELECT pg_advisory_xact_lock_shared(current_schema()::regnamespace::oid::bigint) IS NOT NULL';
CREATE VIEW gated_a AS SELECT * FROM a WHERE gate();
CREATE VIEW gated_b AS SELECT * FROM b WHERE gate();
CREATE VIEW gated_either AS SELECT * FROM either WHERE gate();
";
/// The reader prints to the writer's output, which stays open until both have ended.
const WRITER: &str = r"
BEGIN;
DO 'BEGIN PERFORM pg_advisory_xact_lock(current_schema()::regnamespace::oid::bigint); END';
\! psql -XqAt -f reader.sql &
DO 'BEGIN
    WHILE NOT EXISTS (SELECT FROM pg_locks WHERE objid = current_schema()::regnamespace AND NOT granted) LOOP
        PERFORM pg_sleep(0.01);
    END LOOP;
END';
DELETE FROM a; DELETE FROM b; DELETE FROM either;
COMMIT;
";

#[test]
fn all_views_are_read_at_one_moment() {
    for (flags, call, expected) in [
        (&[][..], "", ANSWERS),
        (&["--from", "p"], "", "p|q\np|r\np|s\n"),
        (&["-m", "regular"], "", "p|q\np|r\nq|r\nr|s\n"),
        (&["--as-function", "trips"], "SELECT * FROM trips();", ANSWERS),
        (&["--as-function", "trips"], "SELECT * FROM trips('p');", "p|q\np|r\np|s\n"),
    ] {
        let Some(schema) = Schema::with(&format!("{TABLES}{GATED}")) else { return };
        let tables = ["--table=A=gated_a", "--table=B=gated_b", "--table=either=gated_either"];
        schema.sandbox.write("reader.sql", compile(CHOICE_SPEC, Target::Postgres, &[flags, &tables].concat()) + call);
        assert_eq!(schema.rows(WRITER), expected, "{flags:?}");
        assert_eq!(schema.rows("TABLE a; TABLE b; TABLE either;"), "");
    }
}
