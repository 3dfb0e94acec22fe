//! Rules and several queries on the command line.

use crate::support::command::{Sandbox, installed};

const SPEC: &str = "\
rule is_a/is_a => is_a
rule is_a/in | in/is_a => in
rule in/in => in
rule ^has => in
rule ^touches => touches
rule touches/in+ => near
rule causes/in => affects
view is_a
view has
view touches
query in
query near
query affects
query causes
query siblings = is_a/^is_a
";
const TUPLES: &str = "thumb\tis_a\tfinger\nhand\thas\tfinger\narm\thas\thand\nfinger\ttouches\tring\n";
const ROWS: &str = "\
finger in arm, finger in hand, hand in arm, ring near arm, ring near hand, \
thumb in arm, thumb in hand, thumb siblings thumb, ";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", SPEC).write("d.tsv", TUPLES);
    sandbox
}

#[track_caller]
fn rows(sandbox: &Sandbox, command: &str) -> String {
    sandbox.shell(command).success().replace('\t', " ").replace('\n', ", ")
}

#[test]
fn rows_are_sorted_by_source_query_and_target() {
    let sandbox = sandbox();
    for command in ["run", "run --engine ascent", "run -O0 -m cases", "run -m certain", "eval"] {
        assert_eq!(rows(&sandbox, &format!("rpqc {command} s.rpq d.tsv --all-queries")), ROWS, "{command}");
    }
    let two = rows(&sandbox, "rpqc run s.rpq d.tsv --query siblings --query in --from thumb");
    assert_eq!(two, "thumb in arm, thumb in hand, thumb siblings thumb, ");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq d.tsv --query near"), "ring arm, ring hand, ");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq d.tsv --all-queries --count"), "8, ");
}

#[test]
fn queries_without_answers_get_one_note() {
    let said = sandbox().rpqc(&["run", "s.rpq", "d.tsv", "--all-queries"]).stderr;
    assert_eq!(said.lines().count(), 1, "{said}");
    assert!(said.contains("2 of the 5 queries can have no answer") && said.contains("`affects`, `causes`"), "{said}");
}

#[test]
fn a_program_has_one_relation_for_each_label_that_is_needed() {
    insta::assert_snapshot!(sandbox().rpqc(&["compile", "s.rpq", "--all-queries"]).success());
}

#[test]
fn exported_programs_have_the_same_rows() {
    for target in ["souffle", "duckdb"].into_iter().filter(|engine| installed(engine) && installed("python3")) {
        let command = format!("rpqc export s.rpq d.tsv --all-queries -t {target} -o out && out/run");
        assert_eq!(rows(&sandbox(), &command), ROWS, "{target}");
    }
}

/// A `parent` edge may be there because of a `mother` edge, but need not be.
#[test]
fn a_view_stands_for_all_the_paths_that_imply_it() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "rule mother => parent\nview parent\nquery mother\n");
    sandbox.write("v.tsv", "1\tparent\t2\n").write("g.tsv", "1\tmother\t2\n");
    assert_eq!(rows(&sandbox, "rpqc materialize s.rpq g.tsv"), "1 parent 2, ");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq v.tsv"), "");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq v.tsv -m possible"), "1 2, ");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq v.tsv -m possible --all-queries"), "1 mother 2, ");
    assert_eq!(rows(&sandbox, "rpqc rewrite s.rpq"), "!_, ");
    assert_eq!(rows(&sandbox, "rpqc rewrite s.rpq -m possible"), "parent, ");
    assert!(rows(&sandbox, "rpqc analyze s.rpq --format json").contains(r#""lossless":false"#));
}

#[test]
fn sets_are_of_labels_before_the_rules_apply() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "view b  query Q = !b  rule b => a").write("d.tsv", "1\tb\t2\n");
    assert_eq!(rows(&sandbox, "rpqc run s.rpq d.tsv"), "1 2, ");
}
