//! What `analyze` and `check` print, and how they end.

use crate::support::command::Sandbox;
use insta::assert_snapshot;
use serde_json::{Value, json};

const AIRLINES: &str = "view american = AA\nview usair = US\nview either = AA|US\nquery Q = AA+|US+\n";
const TWICE: &str = "view X = a|b\nview W = c\nquery Q = (a|b)*/(a/a|b/b)/(a|b)*\n";

fn sandbox(spec: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", spec);
    sandbox
}

#[test]
fn reports() {
    let report = |spec, flags: &[&str]| sandbox(spec).rpqc(&[&["analyze", "spec.rpq"], flags].concat()).success();
    assert_snapshot!("hard", report(AIRLINES, &[]));
    assert_snapshot!("three_pebbles", report(TWICE, &["-n", "3"]));
    assert_snapshot!("three_pebbles_json", report(TWICE, &["--format", "json"]));
    assert_snapshot!("lost_cycle", report("view V = a*\nquery Q = a+\n", &[]));
    assert_snapshot!("no_use", report("let rail = b|c\nview V = a|b|c|d\nquery Q = a/(b|c)\n", &[]));
    assert_snapshot!("no_budget", report(AIRLINES, &["--limit", "budget=2000"]));
}

#[test]
fn what_is_past_a_limit_is_null_and_names_the_flag() {
    let printed = sandbox(AIRLINES).rpqc(&["analyze", "spec.rpq", "--format=json", "--limit=template=2"]).success();
    let report: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!([&report["complexity"], &report["lossless"]], [&Value::Null, &json!(true)]);
    assert!(report["undecided"]["complexity"].as_str().unwrap().contains("--limit template=N"));
}

#[test]
fn the_last_line_is_a_command_that_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("it's a spec", format!("{TWICE}query \"two $words\" = a|b\n")).write("DATA", "1\tX\t2\n");
    let report = sandbox.rpqc(&["analyze", "it's a spec", "--query", "two $words"]).success();
    let command = report.lines().last().unwrap().split_once(": ").unwrap().1;
    assert_eq!(sandbox.shell(command).success(), "1\t2\n");
}

#[test]
fn checks() {
    let sandbox = sandbox(AIRLINES);
    let check = |arguments: &[&str]| sandbox.rpqc(&[&["check", "spec.rpq"], arguments].concat());
    assert_snapshot!("check_sound", check(&["american+"]).success());
    assert_snapshot!("check_json", check(&["american+|usair+", "--format", "json"]).success());
    assert_snapshot!("check_unsound", check(&["either+"]).stdout);
    assert_eq!(check(&["either+"]).status, 1);
    let status = |path, required| check(&[path, "--require", required]).status;
    assert_eq!(["exact", "maximal", "perfect"].map(|required| status("american+|usair+", required)), [0, 1, 1]);
    assert_eq!(["exact,maximal", "exact,perfect"].map(|required| status("american+|usair+|either", required)), [0, 1]);
}

#[test]
fn check_gives_no_answer_that_it_has_not_proved() {
    let arguments = ["check", "spec.rpq", "american+|usair+", "--require", "exact", "--limit", "budget=10"];
    let finished = sandbox(AIRLINES).rpqc(&arguments);
    assert!(finished.status == 3 && finished.stderr.contains("--limit budget=N"), "{finished:?}");
}

#[test]
fn bad_input_is_named() {
    let sandbox = sandbox(AIRLINES);
    assert!(sandbox.rpqc(&["check", "spec.rpq", "amercan+"]).failure(2).contains("american"));
    assert!(sandbox.rpqc(&["check", "spec.rpq", "american/"]).failure(2).contains("PATH"));
    assert!(sandbox.rpqc(&["analyze", "spec.rpq", "-n", "0"]).failure(2).contains("-n"));
}
