//! `--as-function`.

use super::{ANSWERS, Schema, TABLES};
use crate::engines::{CHOICE_SPEC, client, compile, has_module, rows_of};
use crate::support::command::{available, finish};
use rpqc::Target;
use std::process::Command;

fn functions(spec: &str, flags: &[&str]) -> String {
    compile(spec, Target::Postgres, &[&["--as-function", "trips"], flags].concat())
}

fn a_driver_gets_rows_inside_its_transaction(driver: &str) {
    for (method, answers) in [("datalog", ANSWERS), ("regular", "p|q\np|r\nq|r\nr|s\n")] {
        let Some(schema) = Schema::with(TABLES).filter(|_| available(driver, has_module(driver))) else { return };
        let mut python = schema.entered(Command::new("python3"));
        python.args(["-c", include_str!("driver.py"), driver]);
        let printed = rows_of(&mut python, &functions(CHOICE_SPEC, &["-m", method]));
        assert_eq!(printed, format!("{answers}x'%s|y\nrolled back\n{answers}"));
    }
}

#[test]
fn psycopg_2_gets_rows_inside_its_transaction() {
    a_driver_gets_rows_inside_its_transaction("psycopg2");
}

#[test]
fn psycopg_3_gets_rows_inside_its_transaction() {
    a_driver_gets_rows_inside_its_transaction("psycopg");
}

#[test]
fn only_our_own_functions_are_replaced() {
    let Some(schema) = Schema::with(TABLES) else { return };
    schema.rows("CREATE FUNCTION trips(integer) RETURNS text LANGUAGE sql AS $$SELECT 'mine'$$;");
    let several = functions("view a  view b  query one = a  query two = b+", &["--all-queries"]);
    let script = format!("{}{several}SELECT * FROM trips('p'); SELECT trips(1);", functions(CHOICE_SPEC, &[]));
    assert_eq!(schema.rows(&script), "p|one|r\np|two|q\np|two|r\nmine\n");

    schema.rows("DROP FUNCTION trips(text); CREATE FUNCTION trips(text) RETURNS text LANGUAGE sql AS 'SELECT $1';");
    let refusal = finish(&mut schema.entered(client(Target::Postgres)), several.as_bytes()).failure(3);
    assert!(refusal.contains("already exists"), "{refusal}");
    assert_eq!(schema.rows("SELECT trips('mine');"), "mine\n");
}

#[test]
fn a_function_can_be_called_for_each_row_of_a_query() {
    let Some(schema) = Schema::with(TABLES) else { return };
    let query = "SELECT t.* FROM (VALUES ('p'), ('q'), (NULL), ('r')) AS v(node), trips(node) t;";
    assert_eq!(schema.rows(&(functions(CHOICE_SPEC, &[]) + query)), ANSWERS);
}

#[test]
fn a_call_leaves_no_table_and_no_lock_of_its_own() {
    let Some(schema) = Schema::with(TABLES) else { return };
    let call = "SELECT count(*) FROM trips(); SELECT count(*) < 9 FROM pg_locks WHERE pid = pg_backend_pid();";
    let tables = "SELECT count(*) FROM pg_class WHERE relnamespace = pg_my_temp_schema();";
    let script = format!("{}BEGIN;{call}{call}{tables}", functions(CHOICE_SPEC, &[]));
    assert_eq!(schema.rows(&script), "5\nt\n5\nt\n0\n");
}

/// PostgreSQL keeps such a value apart from its row.
#[test]
fn a_long_name_outlives_the_tables_of_the_call() {
    let long = "INSERT INTO a SELECT 'x', string_agg(md5(n::text), '') FROM generate_series(1, 400) n;";
    let Some(schema) = Schema::with(&format!("{TABLES}{long}")) else { return };
    assert_eq!(schema.rows(&(functions(CHOICE_SPEC, &[]) + "SELECT length(target) FROM trips('x');")), "12800\n");
}
