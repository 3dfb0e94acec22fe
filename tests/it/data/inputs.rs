//! Folders, standard input and several inputs at once, through the command.

use super::*;
use crate::support::command::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "view V = a  view \"x/y z\" = b  view W = c  query Q = a/b/c");
    sandbox
}

#[test]
fn a_folder_has_a_file_for_each_view() {
    let sandbox = sandbox();
    sandbox.write("d/V.facts", "1,5\t2,5\n").write("d/x%2Fy%20z.CSV", "To;From\r\n3;2,5\r\n");
    sandbox.write("d/W.tsv.gz", gzip("3\t4")).write("d/.DS_Store", "\0").write("d/README.md", "Views");
    let finished = sandbox.rpqc(&["run", "s.rpq", "d"]);
    insta::assert_snapshot!(finished.stderr, @r"
    note: d/x%2Fy%20z.CSV:1: `To;From` is taken as the header
    note: d: skipped 1 file not named as the table of a view, such as `README.md`
    ");
    assert_eq!(finished.success(), "1,5\t4\n");
    assert_eq!(sandbox.shell("rpqc run s.rpq d/V* d/W* d/x*").success(), "1,5\t4\n");
}

#[test]
fn a_folder_is_refused_if_it_cannot_be_what_was_meant() {
    let sandbox = sandbox();
    sandbox.write("unknown/v.tsv", "1\t2\n").write("wide/V.tsv", "1\tV\t2\n").write("none/data.ttl", "");
    sandbox.write("titled/V.csv", "Exported,today\nsource,target\n1,2\n");
    sandbox.write("endless/m.sssom.tsv", "subject_id\tpredicate_id\tobject_label\tcomment\n1\tV\t2\t3\n");
    let refusals = ["unknown", "wide", "none", "titled", "endless"]
        .map(|folder| sandbox.rpqc(&["run", "s.rpq", folder]).failure(2));
    insta::assert_snapshot!(refusals.concat());
    assert_eq!(sandbox.rpqc(&["run", "s.rpq", "unknown", "--ignore-unknown"]).success(), "");
}

#[test]
fn inputs_of_every_kind_share_their_nodes() {
    let sandbox = sandbox();
    sandbox.write("one.csv", "1,V,<http://x>\n").write("d/W.facts", "New York\t4\n");
    let triple = gzip("<http://x> <urn:rpqc:x%2Fy%20z> <urn:rpqc:New%20York> .\n");
    for inputs in [["one.csv", "-", "d"], ["d", "one.csv", "-"]] {
        assert_eq!(sandbox.rpqc_with_input(&[&["run", "s.rpq"], &inputs[..]].concat(), &triple).success(), "1\t4\n");
    }
}

#[test]
fn standard_input_serves_once() {
    let sandbox = sandbox();
    assert_eq!(
        sandbox.write("t", CLEAN).rpqc_with_input(&["run", "-", "t", "--query=W"], SPEC.as_bytes()).success(),
        "São Paulo\t007\n"
    );
    assert!(sandbox.rpqc_with_input(&["run", "-", "-", "--query=W"], SPEC.as_bytes()).failure(2).contains("only once"));
}

#[test]
fn a_formula_stays_text_in_csv() {
    let sandbox = sandbox();
    sandbox.write("s.rpq", SPEC).write("t", "=1+1\tV\ta,\"b\n");
    let run = |flags| sandbox.shell(&format!("rpqc run s.rpq t --query V --format {flags}")).success();
    assert_eq!(run("csv"), "\"'=1+1\",\"a,\"\"b\"\n");
    assert_eq!(run("csv --exact"), "=1+1,\"a,\"\"b\"\n");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&run("json")).unwrap(),
        serde_json::json!([["=1+1", "a,\"b"]])
    );
}

#[test]
fn a_missing_file_keeps_its_cause() {
    let mut extensions = Extensions::new(&Spec::parse("s", SPEC).unwrap());
    let error = extensions.read("no/such/file.tsv", &ReadOptions::default()).unwrap_err();
    assert!(matches!(error, Error::Io { cause, .. } if cause.kind() == std::io::ErrorKind::NotFound));
}
