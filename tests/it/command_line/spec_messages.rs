//! What is said about specs: the place, the cause, and what to write.

use crate::support::command::Sandbox;
use itertools::Itertools;
use rpqc::Spec;

/// Each spec, followed by its error or its warnings.
fn messages(specs: &[&str]) -> String {
    let said = |spec: &str| match Spec::parse("s", spec).and_then(|spec| spec.problem(None)) {
        Ok(problem) => problem.warnings().iter().map(|warning| format!("warning: {warning}")).join("\n"),
        Err(error) => error.to_string(),
    };
    specs.iter().map(|spec| format!("{}\n{}\n", spec.replace('\n', " ⏎ "), said(spec))).join("\n")
}

#[test]
fn the_notation_of_papers() {
    let paths = ["a + b", "a+b", "a·b", "a b", "a.b", "(a)(b)", "a ∪ b", "a,b", "a⁺", "a∗", "a⁻", "¬a", "∅", "[a|b]"];
    let specs = paths.map(|path| format!("query Q = {path}"));
    insta::assert_snapshot!(messages(&specs.each_ref().map(String::as_str)));
}

#[test]
fn text_from_a_document() {
    insta::assert_snapshot!(messages(&[
        "view V = “part of”",
        "view V = ‘a’",
        "view V = \"part of”",
        "view\u{a0}V = a",
        "view V = a\u{200b}",
        "view V = part–of",
        "View V = a",
        "view V = a\nQuery Q = a",
        "```\nview V = a",
        "// a comment",
        "% a comment",
        "@prefix ex: <http://x/> .",
        "BOS\tamerican\tORD\n",
    ]));
}

#[test]
fn broken_definitions() {
    insta::assert_snapshot!(messages(&[
        "",
        "query Q = a",
        "V = a",
        "view V = a\nQ = a",
        "view = a",
        "view my trips = a",
        "view V a",
        "view V := a",
        "view V =\nquery Q = a",
        "view V = a/",
        "view V = a||b",
        "view V = (a|b\nquery Q = a",
        "view V = a)",
        "view V = a/view",
        "view V = *a",
        "view V = a\nview V = b",
        "view V = \"a",
        "view V = \"\"",
        r#"view V = "a\qb""#,
        "view V = <http://x/a b>",
        "view V = http://x/a",
        "view V = ex:a",
        "PREFIX ex <http://x/>",
        "PREFIX ex: x",
        "view V = a{3,1}",
        "view V = a{,}",
        "view V = <http://x/a\\u0020b>",
        "BASE <relative>",
        "let x",
        "view V = !(a/b)",
        "view V = a* & b",
        "let \"x\" = a",
        "view V = ()\nquery Q = a",
        "view V = a & b\nquery Q = a",
    ]));
}

#[test]
fn labels_that_no_view_matches() {
    insta::assert_snapshot!(messages(&[
        "view V = knows\nquery Q = Knows+",
        "view V = a\nquery Q = V+",
        "view V = a\nlet step = a|b\nquery Q = step/step",
        "view V = a\nquery Q = b|c|d|e|f|g|h|i|j|k|l|m",
    ]));
    assert_eq!(messages(&["view V = !a query Q = b"]), "view V = !a query Q = b\n\n");
}

#[test]
fn labels_that_look_misspelt() {
    let said = |spec: &str| Spec::parse("s", spec).unwrap().warnings().iter().join("\n");
    let slips = [
        "view V = road|rial\nview rail\nquery Q = (road|rail)+",
        "view part_of\nview is_a\nrule part_of/isa => part_of\nquery Q = part_of",
        "view part_of\nview is_a\nrule is_a/part_of => Part_of\nquery Q = part_of",
    ];
    insta::assert_snapshot!(slips.map(said).join("\n"));
    for meant in [
        "view sail  view rail  query Q = rail+",
        "view V = road|sail  view W = sail|rail  query Q = rail+",
        "view V = rail|sail  query Q = (rail|sail)+",
        "view V = level1|level2  query Q = level1+",
        "view V = AA|UA  query Q = AA+",
    ] {
        assert_eq!(said(meant), "", "{meant}");
    }
}

#[test]
fn the_command_points_at_the_place() {
    let long = format!("view V = {}a b{}", "étape/".repeat(100), "/c".repeat(100));
    let specs = [
        "# One\r\n\r\nview V = a\r\nquery\tQ = 名前 + b\r\n",
        "view V = a\nquery Q = a|knws",
        "view V = \x1b[2J",
        &long,
    ];
    let said = specs.map(|spec| Sandbox::new().write("s.rpq", spec).rpqc(&["template", "s.rpq"]).stderr);
    insta::assert_snapshot!(said.join("\n"));
}
