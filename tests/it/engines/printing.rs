//! The text of each target.

use super::{AWKWARD_SPEC, CHOICE_SPEC};
use crate::support::command::Sandbox;
use insta::assert_snapshot;
use itertools::Itertools;
use rpqc::Target;

fn compile(spec: &str, target: Target, flags: &[&str]) -> String {
    let text = super::compile(spec, target, flags);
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

#[test]
fn the_header_has_the_options_in_a_fixed_order_and_no_path() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", CHOICE_SPEC);
    let flags =
        ["--table B=b", "--node-type bigint", "--from 1", "--triples t", "-m cases", "--table A=a", "-t postgres"];
    let program = sandbox.shell(&format!("rpqc compile spec.rpq {}", flags.join(" "))).success();
    sandbox.shell(&format!("rpqc compile -o out.sql {} ./spec.rpq", flags.iter().rev().join(" "))).success();
    assert_eq!(sandbox.read("out.sql"), program);

    let (options, _) = program.split_once("Options: ").unwrap().1.split_once("-- Needs: PostgreSQL 13").unwrap();
    let options = options.replace("\n-- ", " ");
    assert!(options.starts_with("-t postgres -m cases -O1 --from 1 --table 'A=a(source,target)' --table"), "{options}");
    assert_eq!(sandbox.shell(&format!("rpqc compile spec.rpq {options}")).success(), program);
}

#[test]
fn sql_can_be_read_without_looking_up_a_number() {
    for target in [Target::Duckdb, Target::Postgres, Target::Spark] {
        for method in ["cases", "datalog"] {
            let program = compile(CHOICE_SPEC, target, &["-m", method]);
            let tags =
                program.split("tag = ").skip(1).map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
            let is_named = |rest: &str| rest.starts_with('\'') || (method != "cases" && rest.starts_with(" /* "));
            assert!(tags.filter(|rest| !rest.starts_with(char::is_alphabetic)).all(is_named), "{program}");
            for (above, line) in program.lines().map(str::trim).tuple_windows() {
                let is_statement =
                    line.starts_with("CREATE TEMP TABLE") && line.ends_with(" AS") || line.starts_with("job.");
                assert!(!is_statement || above.starts_with(['-', '#']), "nothing is said of {line}");
            }
            let numbered = |stem: &str| program.split(stem).skip(1).any(|rest| rest.starts_with(char::is_numeric));
            assert!(!numbered("step_") && !numbered("joint_"), "{program}");
        }
    }
}
