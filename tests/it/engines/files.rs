//! Programs on facts and files that the user wrote, where no export has made them fit.

use super::{can_run, compile};
use crate::support::command::Sandbox;
use itertools::Itertools;
use rpqc::Target;

#[test]
fn in_clingo_a_fixed_end_matches_both_spellings() {
    if !can_run(Target::Clingo) {
        return;
    }
    for (facts, flags, expected) in [
        ("road(1,2).", ["--from", "1"], "answer(1,1) answer(1,2)"),
        (r#"road("1","2")."#, ["--from", "1"], r#"answer("1","1") answer("1","2")"#),
        ("road(a,b).", ["--to", "b"], "answer(a,b) answer(b,b)"),
        ("road(7,8).", ["--from", "007"], r#"answer("007","007")"#),
        ("road(7,8).", ["--from", "1"], r#"answer("1","1")"#),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("all.lp", compile("view road; query Q = road*", Target::Clingo, &flags) + facts);
        let model = sandbox.shell("python3 -m clingo -V0 all.lp").stdout;
        assert_eq!(model.split_whitespace().sorted().join(" "), format!("SATISFIABLE {expected}"));
    }
}

/// A name in quotes, one with spaces round it, and a line that ends in CRLF.
const ROWS: &str = "\"a\"\tb\n c \td\r\n";

#[test]
fn souffle_reads_its_files_as_the_header_says() {
    let program = compile("view hop; query Q = hop", Target::Souffle, &[]);
    assert!(program.contains("It drops the CR of a CRLF, but it keeps quotes"), "{program}");
    if can_run(Target::Souffle) {
        let sandbox = Sandbox::new();
        sandbox.write("program.dl", program).write("hop.facts", ROWS);
        assert_eq!(sandbox.shell("souffle program.dl && LC_ALL=C sort Q.csv").success(), " c \td\n\"a\"\tb\n");
    }
}

#[test]
fn nemo_reads_its_files_as_the_header_says() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", "view hop; query Q = hop").write("views.tsv", "x\thop\ty\n");
    sandbox.shell("rpqc export spec.rpq views.tsv -t nemo -o out").success();
    assert!(sandbox.read("out/program.rls").contains("It takes quotes off and ends a line at a CR"));
    if can_run(Target::Nemo) {
        assert_eq!(sandbox.write("out/hop.tsv", ROWS).shell("out/run").success(), " c \td\na\tb\n");
    }
}
