//! Printed programs and exported folders, as text and on the real engines.

mod agreement;
mod duckdb;
mod files;
mod folders;
mod postgres;
mod printing;
mod spark;
mod tables;

use crate::support::command::{Sandbox, available, finish, installed};
use rpqc::Target;
use std::env;
use std::process::{Command, Stdio};

/// Views that are keywords somewhere, differ only in case, or are named like a relation of ours. The comment and the
/// last label would end a comment in some language.
const AWKWARD_SPEC: &str = r#"
# */ %* """ $$ \
view select = a
view Count = b
view count = a|b
view part-of = a/a
view été = ^b
view <http://example.org/ns#p> = b/b
view "東京 O'Hare" = a*
view answer = b+
view start = a/b
view text = b/a
view not = a+
view max = b?
view unused = c
view encoding="*/ *% $$ \\"
query "my query" = a+|b+
"#;

/// Q_B^2 has every layer here, and needs a loop or `recurring.` in SQL.
const CHOICE_SPEC: &str = "view A = a\nview B = b\nview either = a|b\nquery Q = a+|b+\n";

/// No path over its views gives (p, s): both airlines reach r, so one of them flies on.
const CHOICE_TUPLES: [(&str, &str, &str); 4] =
    [("p", "A", "r"), ("p", "B", "q"), ("q", "B", "r"), ("r", "either", "s")];

/// Whether the target's engine can be run; if not, the test says that it is skipped.
///
/// Spark and ascent take minutes, so they run only when `RPQC_REQUIRE` names them. PostgreSQL runs only on a server
/// that `PGHOST` names.
fn can_run(target: Target) -> bool {
    let is_asked_for = env::var("RPQC_REQUIRE").is_ok_and(|names| names.split(',').any(|name| name == target.name()));
    installed("python3")
        && match target {
            Target::Datalog | Target::Clingo => available("clingo", has_module("clingo")),
            Target::Nemo => available("nemo", has_module("nmo_python")),
            Target::Sparql => available("sparql", has_module("pyoxigraph")),
            Target::Postgres => available("postgres", env::var_os("PGHOST").is_some()) && installed("psql"),
            Target::Spark | Target::Ascent => available(&format!("RPQC_REQUIRE={target}"), is_asked_for),
            _ => installed(target.name()),
        }
}

fn has_module(module: &str) -> bool {
    let import = Command::new("python3").args(["-c", &format!("import {module}")]).stderr(Stdio::null()).status();
    import.is_ok_and(|status| status.success())
}

#[track_caller]
fn compile(spec: &str, target: Target, flags: &[&str]) -> String {
    let arguments = [&["compile", "-", "-t", target.name()], flags].concat();
    Sandbox::new().rpqc_with_input(&arguments, spec.as_bytes()).success()
}

/// The rows that an SQL script prints in one session, with `|` between the cells.
#[track_caller]
fn rows_of(client: &mut Command, script: &str) -> String {
    let finished = finish(client, script.as_bytes());
    assert_eq!(finished.stderr, "");
    finished.success()
}

/// The shell of DuckDB or PostgreSQL, which stops at the first error.
fn client(target: Target) -> Command {
    let (program, flags) = match target {
        Target::Duckdb => ("duckdb", "-init /dev/null -bail -list -noheader"),
        _ => ("psql", "-XqAt --set=ON_ERROR_STOP=1"),
    };
    let mut command = Command::new(program);
    command.args(flags.split(' '));
    command
}

/// What the folder's script prints. The engine must have nothing to warn of.
#[track_caller]
fn run_export(sandbox: &Sandbox, folder: &str) -> String {
    let finished = sandbox.shell(&format!("'{folder}/run'"));
    let complaints = finished.stderr.lines().filter(|line| !line.contains("Using incubator modules"));
    assert_eq!(complaints.collect::<Vec<_>>(), [""; 0]);
    finished.success()
}
