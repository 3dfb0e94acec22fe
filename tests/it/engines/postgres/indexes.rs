//! From a fixed end, a program reads only what the walk reaches.

use super::Schema;
use crate::engines::compile;
use rpqc::Target;

const WALK: &str = "view road; view rail; query Q = (road|rail)+";
/// Its program is no single query, as the tuples hide a choice.
const CHOICE: &str = "view road = a|b; view rail = a|b; query Q = (a|b)*/(a/a|b/b)/(a|b)*|a|b";
/// What this transaction has read of the test's tables.
const READ: &str = "SELECT sum(seq_scan), sum(idx_tup_fetch) BETWEEN 1 AND 100 FROM pg_stat_xact_user_tables
    WHERE schemaname = current_schema();";

/// Chains of four tuples, by road and rail in turn. `node` makes the number `@` a node. The planner would rightly scan
/// a much smaller table.
fn tables(column: &str, node: &str) -> String {
    let [source, target] = ["n", "(n + 1)"].map(|number| node.replace('@', number));
    format!(
        "CREATE TABLE legs (source {column}, view text, target {column});
        INSERT INTO legs SELECT {source}, (ARRAY['road', 'rail'])[n % 2 + 1], {target}
            FROM generate_series(0, 150000) n WHERE n % 5 < 4;
        CREATE TABLE road AS SELECT source, target FROM legs WHERE view = 'road';
        CREATE TABLE rail AS SELECT source, target FROM legs WHERE view = 'rail';"
    ) + "CREATE INDEX ON legs (source); CREATE INDEX ON road (source); CREATE INDEX ON rail (source);
        CREATE INDEX ON road (target); CREATE INDEX ON rail (target); ANALYZE legs, road, rail;"
}

/// The number of answers, for which no table may have been scanned. `call` follows a function's definition.
#[track_caller]
fn rows_by_index(schema: &Schema, spec: &str, flags: &[&str], call: &str) -> usize {
    let program = compile(spec, Target::Postgres, flags);
    let script = match program.strip_suffix("COMMIT;\n") {
        Some(transaction) => transaction.to_owned(),
        None if flags[0] == "--as-function" => format!("BEGIN;{program}{call}"),
        None => format!("BEGIN;{program}"),
    };
    let rows = schema.rows(&(script + READ));
    assert!(rows.ends_with("\n0|t\n"), "{rows}\n{program}");
    rows.lines().count() - 1
}

fn follows_indexes(column: &str, node_type: &str, node: &str) {
    let Some(schema) = Schema::with(&tables(column, node)) else { return };
    let [first, last] = ["120", "124"].map(|number| schema.rows(&format!("SELECT {}", node.replace('@', number))));
    let (first, last) = (first.trim(), last.trim());
    let call = format!("SELECT * FROM trips('{first}');");
    for (spec, answers) in [(WALK, 4), (CHOICE, 1)] {
        for flags in [
            &["--from", first][..],
            &["--to", last],
            &["--from", first, "--triples", "legs"],
            &["--as-function", "trips"],
        ] {
            let rows = rows_by_index(&schema, spec, &[flags, &["--node-type", node_type]].concat(), &call);
            assert_eq!(rows, answers, "{spec} {flags:?}");
        }
    }
}

#[test]
fn on_text() {
    follows_indexes("text", "text", "'n' || @");
}

#[test]
fn on_text_with_another_collation() {
    follows_indexes("varchar(20) COLLATE \"C\"", "text", "'n' || @");
}

#[test]
fn on_integers() {
    follows_indexes("bigint", "bigint", "@");
    follows_indexes("integer", "integer", "@");
}

#[test]
fn on_uuids() {
    follows_indexes("uuid", "uuid", "md5(@::text)::uuid");
}

#[test]
fn whatever_the_path_is() {
    let Some(schema) = Schema::with(&tables("bigint", "@")) else { return };
    for (spec, answers) in [
        ("view road; view rail; query Q = (road|rail)*", 5),
        ("view road; view rail; query Q = (road/rail)+", 2),
        ("view road; view rail; query Q = (road|rail)/(^road|^rail)", 1),
        ("view road = a*; view rail = a; query Q = a+", 4),
        ("view road; view rail; rule road/rail => leg; rule leg/leg => leg; query Q = leg", 2),
        ("view road; view rail; query one = road; query all = (road|rail)+", 5),
    ] {
        let flags = ["--from", "120", "--node-type", "bigint", "--all-queries"];
        assert_eq!(rows_by_index(&schema, spec, &flags, ""), answers, "{spec}");
    }
}
