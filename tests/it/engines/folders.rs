//! What `export` does to its folder, and what `run` does without its engine.

use crate::support::command::{Finished, Sandbox, installed};
use itertools::Itertools;
use rpqc::Target;
use std::fs;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spec.rpq", "view part-of = a\nview \"a/b\" = b\nquery Q = a+").write("views.tsv", "x\tpart-of\ty\n");
    sandbox
}

fn export(sandbox: &Sandbox, target: &str) -> Finished {
    sandbox.rpqc(&["export", "spec.rpq", "views.tsv", "-t", target, "-o", "out"])
}

fn listing(sandbox: &Sandbox) -> String {
    let entries = fs::read_dir(sandbox.path("out")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).sorted().join(" ")
}

#[test]
fn an_earlier_export_is_replaced_whole() {
    let sandbox = sandbox();
    assert_eq!(export(&sandbox, "souffle").success(), "");
    assert_eq!(listing(&sandbox), "a%2Fb.facts manifest.json part-of.facts program.dl run");
    assert_eq!(sandbox.read("out/part-of.facts"), "x\ty\n");
    export(&sandbox, "clingo").success();
    assert_eq!(listing(&sandbox), "facts.lp manifest.json program.lp run");
}

#[test]
fn other_files_are_left_as_they_are() {
    for name in ["notes.txt", "run", "manifest.json", "target"] {
        let sandbox = sandbox();
        sandbox.write(&format!("out/{name}"), "{}");
        let message = export(&sandbox, "souffle").failure(2);
        assert!(message.contains(&format!("it holds `{name}`, which is not from an earlier export")), "{message}");
        assert_eq!((listing(&sandbox), sandbox.read(&format!("out/{name}"))), (name.to_owned(), "{}".to_owned()));
    }
}

#[test]
fn an_edited_export_is_left_as_it_is() {
    let sandbox = sandbox();
    export(&sandbox, "souffle").success();
    sandbox.write("out/program.dl", "mine");
    assert!(export(&sandbox, "souffle").failure(2).contains("`program.dl`, which has changed"));
    assert_eq!(sandbox.read("out/program.dl"), "mine");
}

#[test]
fn a_failed_export_writes_nothing() {
    let sandbox = sandbox();
    sandbox.rpqc(&["export", "spec.rpq", "views.tsv", "-m", "certain", "-o", "out"]).failure(2);
    assert!(!sandbox.path("out").exists());
    assert!(sandbox.rpqc(&["export", "spec.rpq", "views.tsv"]).failure(2).contains("name it with -o"));
    sandbox.write("out", "a file");
    assert!(export(&sandbox, "souffle").failure(2).contains("cannot write out"));
    assert_eq!(sandbox.read("out"), "a file");
}

#[test]
fn different_ascent_programs_are_different_packages() {
    let sandbox = sandbox();
    let packages = ["query Q = a+", "query Q = a/a"].map(|query| {
        sandbox.write("spec.rpq", format!("view part-of = a\n{query}"));
        export(&sandbox, "ascent").success();
        sandbox.read("out/Cargo.toml")
    });
    assert_ne!(packages[0], packages[1]);
}

#[test]
fn a_missing_engine_is_named() {
    if !installed("python3") {
        return;
    }
    let sandbox = sandbox();
    for target in Target::all() {
        export(&sandbox, target.name()).success();
        // With no site packages and no PATH, there is no engine.
        let line = "python=$(python3 -c 'import sys; print(sys.executable)'); PATH=nowhere \"$python\" -I -S out/run";
        let message = sandbox.shell(line).failure(2);
        assert!(message.starts_with("error: ") && message.contains(" is not installed"), "{target}: {message}");
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}
