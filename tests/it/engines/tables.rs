//! Views that are read from the user's own tables.

use super::{CHOICE_SPEC, can_run, client, compile, rows_of};
use crate::support::command::Sandbox;
use itertools::Itertools;
use rpqc::{Target, ViewTable};

#[test]
fn a_mapping_is_parsed_as_names() {
    let parts = |text: &str| text.parse::<ViewTable>().map(|it| format!("{} {:?} {:?}", it.view, it.table, it.columns));
    assert_eq!(parts("v=t").unwrap(), r#"v ["t"] ["source", "target"]"#);
    assert_eq!(parts("v = s.My Table(a, b)").unwrap(), r#"v ["s", "My Table"] ["a", "b"]"#);
    assert_eq!(parts(r#""a=b"="t.""u"("(",y)"#).unwrap(), r#"a=b ["t.\"u"] ["(", "y"]"#);
    assert_eq!(parts("<http://x/?a=b>=t").unwrap(), r#"<http://x/?a=b> ["t"] ["source", "target"]"#);
    for text in ["", "v", "v=", "=t", "v=t.", "v=t(a)", "v=t(a,b,c)", "v=t(a,b) x", "v=\"t", "v=\"t\"u", "v=t\nu"] {
        assert!(parts(text).is_err(), "{text}");
    }
}

#[test]
fn a_wrong_mapping_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", CHOICE_SPEC);
    let refusal = |flags: &str| sandbox.shell(&format!("rpqc compile spec.rpq {flags}")).failure(2);
    assert!(refusal("-t duckdb --table eiter=t").contains("the nearest view is `either`"));
    assert!(refusal("-t duckdb --table A=t --table A=u").contains("is given two tables"));
    assert!(refusal("-t duckdb --triples 't(a,b)'").contains("does not name a table of triples"));
    assert!(refusal("-t duckdb --node-type 'int; --'").contains("is not the name of an SQL type"));
    assert!(refusal("-t duckdb --node-type bigint --from 1.5").contains("the node `1.5` is no bigint"));
    assert!(refusal("-t duckdb --as-function f").contains("has no functions"));
    assert!(refusal("-t postgres --as-function a.b.c").contains("is not the name of a function"));
    assert!(refusal("-t postgres --as-function f --from x").contains("from any source"));
    for flags in ["--table A=t", "--triples t", "--node-type uuid"] {
        assert!(refusal(&format!("-t souffle {flags}")).contains("reads no tables"));
    }
}

/// Columns of several types, a null, a repeated row, a name that would be SQL, and a table named like one of ours.
const TABLES: &str = r#"
CREATE TEMP TABLE "Legs; --" ("from" integer, "t""o" varchar(9));
INSERT INTO "Legs; --" VALUES (1, '3'), (1, '3'), (NULL, '1'), (5, NULL);
CREATE TEMP TABLE rpqc_answer (x text, y bigint);
INSERT INTO rpqc_answer VALUES ('1', 2), ('2', 3);
CREATE TEMP TABLE either (source text, target text);
INSERT INTO either VALUES ('3', '10');
"#;

fn mapped_tables(target: Target) {
    for (method, expected) in [("regular", "1|2\n1|3\n2|3\n3|10\n"), ("datalog", "1|10\n1|2\n1|3\n2|3\n3|10\n")] {
        let flags = ["-m", method, "--table", "A=Legs; --(from,t\"o)", "--table", "B=rpqc_answer(x,y)"];
        // A second run in the same session finds the user's tables as they were.
        let script = TABLES.to_owned() + &compile(CHOICE_SPEC, target, &flags).repeat(2);
        assert_eq!(rows_of(&mut client(target), &script), expected.repeat(2));
    }
}

/// Beside the tuples are rows of no view, and rows of a view that has a table of its own.
const TRIPLES: &str = "
CREATE TEMP TABLE legs (s bigint, p varchar(9), o integer);
INSERT INTO legs VALUES (1, 'A', 3), (1, 'B', 2), (2, 'B', 3), (3, 'a', 4), (3, NULL, 5), (3, 'A', NULL), (3, 'either', 6);
CREATE TEMP TABLE shared (source bigint, target bigint);
INSERT INTO shared VALUES (3, 10);
";

fn triples_and_types(target: Target) {
    for (flags, expected) in [
        ("-m regular", "1|2 1|3 2|3 3|10"),
        ("-m datalog", "1|10 1|2 1|3 2|3 3|10"),
        ("-m datalog --node-type bigint", "1|2 1|3 1|10 2|3 3|10"),
        ("-m regular --node-type bigint --from 01", "1|2 1|3"),
        ("-m regular --from 01", ""),
        ("-m regular --node-type varchar(1) --from 10", ""),
        ("-m regular --node-type char --to 10", "3|10"),
        ("-m cases --from 1", "1|10 1|2 1|3"),
        ("-m datalog --node-type bigint --to 10", "1|10 3|10"),
    ] {
        let flags = format!("{flags} --triples legs(s,p,o) --table either=shared");
        let program = compile(CHOICE_SPEC, target, &flags.split(' ').collect_vec());
        assert_eq!(
            rows_of(&mut client(target), &(TRIPLES.to_owned() + &program)).lines().join(" "),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn duckdb_reads_the_tables_that_are_named() {
    if can_run(Target::Duckdb) {
        mapped_tables(Target::Duckdb);
        triples_and_types(Target::Duckdb);
    }
}

#[test]
fn postgres_reads_the_tables_that_are_named() {
    if can_run(Target::Postgres) {
        mapped_tables(Target::Postgres);
        triples_and_types(Target::Postgres);
    }
}
