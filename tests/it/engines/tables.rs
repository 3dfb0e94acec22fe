//! Views that are read from the user's own tables.

use super::{CHOICE_SPEC, can_run};
use crate::support::command::Sandbox;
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
    assert!(refusal("-t souffle --table A=t").contains("reads no tables"));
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

fn reads_mapped_tables(target: Target, client: &str) {
    if !can_run(target) {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", CHOICE_SPEC).write("tables.sql", TABLES);
    let mappings = r#"--table 'A=Legs; --(from,t"o)' --table 'B=rpqc_answer(x,y)'"#;
    for (method, expected) in [("regular", "1|2\n1|3\n2|3\n3|10\n"), ("datalog", "1|10\n1|2\n1|3\n2|3\n3|10\n")] {
        sandbox.shell(&format!("rpqc compile spec.rpq -m {method} -t {target} {mappings} -o query.sql")).success();
        // A second run in the same session finds the user's tables as they were.
        let finished = sandbox.shell(&format!("cat tables.sql query.sql query.sql | {client}"));
        assert_eq!(finished.stderr, "");
        assert_eq!(finished.success(), expected.repeat(2));
    }
}

#[test]
fn duckdb_reads_mapped_tables() {
    reads_mapped_tables(Target::Duckdb, "duckdb -no-init -bail -list -noheader");
}

#[test]
fn postgres_reads_mapped_tables() {
    reads_mapped_tables(Target::Postgres, "psql -XqAt -v ON_ERROR_STOP=1");
}

#[test]
fn spark_reads_and_writes_parquet_on_two_executors() {
    if !can_run(Target::Spark) {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", "view hop = a\nquery Q = a+").write("in/hop.tsv", "\"#1\"\t007\n007\t\"a\"\"\tb\"\n");
    sandbox.rpqc(&["compile", "spec.rpq", "-t", "spark", "-o", "job.py"]).success();
    // The answers have a view's columns, and a closure is its own closure.
    let cluster = "--master 'local-cluster[2,1,1024]' --conf spark.ui.enabled=false";
    sandbox
        .shell(&format!("spark-submit {cluster} job.py --input in --output hop.parquet --output-format parquet"))
        .success();
    sandbox.shell("spark-submit --conf spark.ui.enabled=false job.py --input-format parquet --output out").success();
    let expected = "\"#1\"\t007\n\"#1\"\t\"a\"\"\tb\"\n007\t\"a\"\"\tb\"\n";
    assert_eq!(sandbox.shell("cat out/part-*").success(), expected);
    assert!(!sandbox.shell("ls").success().contains("checkpoints"));
}
