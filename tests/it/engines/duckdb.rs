//! What a program leaves in a DuckDB session.

use super::{CHOICE_SPEC, can_run, client, compile, rows_of};
use rpqc::Target;

const TABLES: &str = "
CREATE TABLE a AS SELECT 'p' AS source, 'q' AS target;
CREATE TABLE b AS SELECT 'q' AS source, 'r' AS target;
CREATE TABLE c AS SELECT 'r' AS source, 's' AS target;
CREATE TABLE either AS FROM c;
CREATE TABLE rpqc_a AS SELECT 'mine';
";
const KEPT: &str = "SELECT s.name, t.name FROM rpqc_answer
    JOIN rpqc_names s ON s.id = rpqc_answer.s JOIN rpqc_names t ON t.id = rpqc_answer.t ORDER BY ALL;";

#[test]
fn each_program_leaves_its_own_answers_and_nothing_else() {
    if !can_run(Target::Duckdb) {
        return;
    }
    let (mut script, mut expected) = (TABLES.to_owned(), String::new());
    for (spec, flags, answers) in [
        (CHOICE_SPEC, &[][..], "p|q\nq|r\nr|s\n"),
        ("view a = a  view c = c  query Q = (c/c|a)*", &[], "p|p\np|q\nq|q\nr|r\ns|s\n"),
        ("view a = a  query Q = b", &[], ""),
        ("view a = a  view b = b  query Q = a/b", &["--to", "r"], "p|r\n"),
        ("view b = b  query Q = b", &[], "q|r\n"),
    ] {
        script += &(compile(spec, Target::Duckdb, flags) + KEPT);
        expected += &answers.repeat(2);
    }
    script += "SELECT table_name FROM duckdb_tables() WHERE temporary ORDER BY ALL; FROM rpqc_a;";
    assert_eq!(rows_of(&mut client(Target::Duckdb), &script), expected + "rpqc_answer\nrpqc_names\nmine\n");
}

#[test]
fn a_program_that_was_cut_short_does_not_hinder_the_next() {
    if can_run(Target::Duckdb) {
        let program = compile("view a = a  query Q = a+", Target::Duckdb, &[]);
        let (start, _) = program.split_once("-- The working tables go.").unwrap();
        let script = format!("{TABLES}{start}UPDATE a SET target = 'z';\n{program}");
        assert_eq!(rows_of(&mut client(Target::Duckdb), &script), "p|z\n");
    }
}

#[test]
fn several_queries_leave_a_column_for_their_names() {
    if can_run(Target::Duckdb) {
        let program = compile("view a  view b  query one = a  query two = a|b", Target::Duckdb, &["--all-queries"]);
        let script = format!("{TABLES}{program}SELECT query, count(*) FROM rpqc_answer GROUP BY ALL ORDER BY ALL;");
        assert_eq!(rows_of(&mut client(Target::Duckdb), &script), "p|one|q\np|two|q\nq|two|r\none|1\ntwo|2\n");
    }
}

#[test]
fn a_thousand_views_are_no_deep_expression() {
    if can_run(Target::Duckdb) {
        let views = (0..1100).map(|view| format!("view v{view} = {}\n", if view % 2 == 0 { "a" } else { "b" }));
        let program = compile(&(views.collect::<String>() + "query Q = a/b"), Target::Duckdb, &[]);
        let tables = (0..1100).map(|view| {
            let rows = format!("SELECT '{view}' AS source, '{}' AS target", view + 1);
            format!("CREATE TABLE v{view} AS {rows};\n")
        });
        assert_eq!(rows_of(&mut client(Target::Duckdb), &(tables.collect::<String>() + &program)).lines().count(), 550);
    }
}
