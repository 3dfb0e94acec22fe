//! Where the output goes, and what is left when a run fails.

use super::chain;
use crate::support::command::{RPQC, Sandbox};
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;
use std::{fs, thread};

const ANSWERS: &str = "0\t1\n0\t2\n1\t2\n";

fn files(sandbox: &Sandbox) -> usize {
    fs::read_dir(sandbox.path("")).unwrap().count()
}

/// A run that would write for hours, and an old result that it must not harm.
fn endless() -> Sandbox {
    let sandbox = chain(200_000);
    sandbox.write("old", "kept");
    sandbox
}

#[track_caller]
fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!((sandbox.read("old"), files(sandbox)), ("kept".to_owned(), 3));
}

#[test]
fn a_file_is_replaced_with_its_permissions_and_behind_its_link() {
    let sandbox = chain(2);
    let line = "umask 022; echo old > real; chmod 600 real; ln -s real link
        rpqc run s.rpq chain.tsv -o link && rpqc run s.rpq chain.tsv -o new && ls -l link new real | cut -c1-10";
    let modes = sandbox.shell(line).success();
    assert!(modes.starts_with('l') && modes.ends_with("-rw-r--r--\n-rw-------\n"), "{modes}");
    assert_eq!((sandbox.read("real"), files(&sandbox)), (ANSWERS.to_owned(), 5));
}

#[test]
fn the_output_may_replace_an_input() {
    let sandbox = chain(2);
    sandbox.rpqc(&["run", "s.rpq", "chain.tsv", "-o", "chain.tsv"]).success();
    assert_eq!(sandbox.read("chain.tsv"), ANSWERS);
}

#[test]
fn pipes_and_open_files_are_written_as_they_are() {
    let sandbox = chain(2);
    let piped = sandbox.shell("mkfifo pipe; cat pipe & rpqc run s.rpq chain.tsv -o pipe; wait; test -p pipe");
    assert_eq!(piped.success(), ANSWERS);
    assert_eq!(sandbox.rpqc(&["run", "s.rpq", "chain.tsv", "-o", "-"]).success(), ANSWERS);
    let appended = sandbox.shell("echo first > log; rpqc run s.rpq chain.tsv -o /dev/fd/3 3>> log; cat log");
    assert_eq!(appended.success(), format!("first\n{ANSWERS}"));
}

#[test]
fn a_write_that_fails_is_an_error_and_keeps_the_old_file() {
    let sandbox = endless();
    let message = sandbox.shell("ulimit -f 100; rpqc run s.rpq chain.tsv -o old").failure(2);
    assert!(message.starts_with("error: cannot write old: File too large"), "{message}");
    assert_untouched(&sandbox);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for command in ["run s.rpq chain.tsv", "template s.rpq"] {
        let message = chain(2).shell(&format!("rpqc {command} > /dev/full")).failure(2);
        assert!(message.starts_with("error: cannot write standard output: No space left"), "{message}");
    }
}

#[test]
fn bad_input_keeps_the_old_file() {
    let sandbox = endless();
    sandbox.rpqc_with_input(&["run", "s.rpq", "-", "-o", "old"], b"1\tX\t2\n").failure(2);
    assert_untouched(&sandbox);
}

#[test]
fn a_timeout_names_its_flag_and_keeps_the_old_file() {
    let sandbox = endless();
    let message = sandbox.rpqc(&["run", "s.rpq", "chain.tsv", "-o", "old", "--timeout", "0.5"]).failure(3);
    assert_eq!(message, "error: the run went past the time limit of 0.5 s; raise it with --timeout SECONDS\n");
    assert_untouched(&sandbox);
}

#[test]
fn a_signal_keeps_the_old_file() {
    let sandbox = endless();
    let mut child =
        sandbox.command(RPQC).args(["run", "s.rpq", "chain.tsv", "-o", "old", "--timeout", "60"]).spawn().unwrap();
    let is_begun = |entry: fs::DirEntry| {
        entry.file_name().to_string_lossy().starts_with('.') && entry.metadata().unwrap().len() > 0
    };
    while !fs::read_dir(sandbox.path("")).unwrap().flatten().any(is_begun) && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(2));
    }
    sandbox.shell(&format!("kill {}", child.id())).success();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_untouched(&sandbox);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let finished = endless().shell("(rpqc run s.rpq chain.tsv --timeout 60; echo $? >&2) | head -n 1");
    assert_eq!((&*finished.stdout, &*finished.stderr), ("0\t1\n", "0\n"));
}
