//! The text of each target.

use super::{AWKWARD_SPEC, CHOICE_SPEC};
use crate::support::command::Sandbox;
use insta::assert_snapshot;
use rpqc::Target;

fn compile(spec: &str, target: Target, flags: &[&str]) -> String {
    let text =
        Sandbox::new().rpqc_with_input(&[&["compile", "-", "-t", target.name()], flags].concat(), spec.as_bytes());
    let text = text.success();
    // The rest of a Spark job is the same for every program.
    text.split_once("\n\nclass Job").map_or(text.clone(), |(own, _)| own.to_owned())
}

/// The targets that print rules. SPARQL has tests of its own.
fn targets() -> impl Iterator<Item = Target> {
    Target::all().filter(|&target| target != Target::Sparql)
}

#[test]
fn a_closure_is_the_rules_that_anyone_would_write() {
    for target in Target::all() {
        assert_snapshot!(format!("closure_{target}"), compile("view hop = a\nquery Q = a+", target, &[]));
    }
}

#[test]
fn rules_that_are_not_linear_with_a_fixed_end() {
    for target in targets() {
        let flags = ["-m", "quick", "--from", "O'Ha\"re\\"];
        assert_snapshot!(format!("choice_{target}"), compile("view E = a|b\nquery Q = (a/a|a/b|b)+", target, &flags));
    }
}

#[test]
fn a_nullary_goal_reads_start_and_goal() {
    let programs = targets().map(|target| compile("view hop = a\nquery Q = a+", target, &["--boolean"]));
    assert_snapshot!(programs.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_header_maps_each_view_to_a_name_that_the_target_can_take() {
    let inputs = targets().map(|target| {
        let program = compile(AWKWARD_SPEC, target, &["-m", "regular"]);
        let lines = program.lines().skip_while(|line| !line.ends_with("Input:")).take_while(|line| !line.is_empty());
        format!("{target}\n{}\n\n", lines.collect::<Vec<_>>().join("\n"))
    });
    assert_snapshot!(inputs.collect::<String>());
}

#[test]
fn a_large_program_is_tabulated() {
    assert_snapshot!(compile(CHOICE_SPEC, Target::Duckdb, &["--boolean", "-O0"]));
}

#[test]
fn no_comment_ends_in_a_backslash() {
    let program = compile("view hop = a\nquery Q = a", Target::Souffle, &["--from", "x\\", "--to", "y??/"]);
    assert!(program.contains("// The source is fixed: x\\ .\n// The target is fixed: y??/ .\n"), "{program}");
}

#[test]
fn long_names_stay_distinct_and_short_enough() {
    let long = "x".repeat(300);
    let spec = format!("view {long}1 = a\nview {long}2 = b\nquery Q = a/b");
    let stem = &long[..240];
    assert!(compile(&spec, Target::Souffle, &[]).contains(&format!("(filename=\"{stem}_2.facts\")")));
    assert!(compile(&spec, Target::Postgres, &[]).contains(&format!("FROM \"{}_2\" v", &long[..44])));
}
