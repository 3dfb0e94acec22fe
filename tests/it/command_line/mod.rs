//! The command as a user meets it: help, messages, exit statuses, output and limits.

mod causes;
mod help;
mod limits;
#[cfg(unix)]
mod output;
mod scale;
mod spec_language;
mod spec_messages;
mod template;
#[cfg(target_os = "linux")]
mod terminal;

use crate::support::command::Sandbox;

/// A folder with `s.rpq`, a transitive closure, and `chain.tsv`, a path of so many tuples.
fn chain(length: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "view V = a\nquery Q = a+\n");
    sandbox.write("chain.tsv", (0..length).map(|node| format!("{node}\tV\t{}\n", node + 1)).collect::<String>());
    sandbox
}

#[test]
fn the_command_names_its_flags_where_the_library_names_its_settings() {
    let sandbox = chain(1);
    sandbox
        .write("choice.rpq", "view V = a  view W = b  view E = a|b  query Q = a+|b+")
        .write("odd.csv", "1,V,2\n2,U,3\n");
    let lines = [
        ("run s.rpq odd.csv", "--ignore-unknown skips"),
        ("compile choice.rpq -t sparql", "use -m regular, or -m conjunctive"),
        ("compile s.rpq -t sparql --boolean", "--from and --to"),
        ("compile s.rpq -t sparql --base nonsense", "like --base http"),
        ("compile s.rpq -m certain", "`rpqc run -m certain`"),
        ("compile s.rpq --table 'V=t(a,b)'", "--table, --triples and --node-type are for"),
    ];
    for (line, words) in lines {
        let message = sandbox.shell(&format!("rpqc {line}")).failure(2);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn bad_usage_ends_with_status_2_and_says_what_is_wrong() {
    let sandbox = chain(2);
    sandbox.write("two.rpq", "view V = a  query P = a  query Q = a+");
    let lines = [
        "run missing.rpq chain.tsv",
        "run s.rpq missing.tsv",
        "run . chain.tsv",
        "run chain.tsv s.rpq",
        "run two.rpq chain.tsv",
        "run two.rpq chain.tsv --query q",
        "run s.rpq chain.tsv -n 0",
        "run s.rpq chain.tsv -O2",
        "run s.rpq chain.tsv -j 0",
        "run s.rpq chain.tsv --timeout soon",
        "run s.rpq chain.tsv --limit size=1",
        "run s.rpq chain.tsv --limit states=many",
        "run s.rpq chain.tsv --input-format xlsx",
        "run s.rpq chain.tsv -o missing/answers.tsv",
        "run s.rpq chain.tsv -o .",
        "man walk",
    ];
    let said = |line: &str| {
        let message = sandbox.rpqc(&line.split(' ').collect::<Vec<_>>()).failure(2);
        format!("$ {line}\n{}\n", message.replace("\nFor more information, try '--help'.\n", ""))
    };
    insta::assert_snapshot!(lines.map(said).concat());
}

#[test]
fn n_auto_says_when_no_n_is_perfect() {
    let sandbox = chain(2);
    sandbox.write("hard.rpq", "view V = a  view W = b  view E = a|b  query Q = a+|b+");
    assert_eq!(sandbox.rpqc(&["run", "s.rpq", "chain.tsv", "-n", "auto"]).failure(0), "");
    assert!(sandbox.rpqc(&["run", "hard.rpq", "chain.tsv", "-n", "auto"]).failure(0).contains("-n auto takes 2"));
}

#[test]
fn the_output_is_the_same_for_every_number_of_threads() {
    let sandbox = chain(40_000);
    sandbox.write("s.rpq", "view V = a  query Q = a{1,3}");
    let [one, several] = ["1", "5"].map(|jobs| sandbox.rpqc(&["run", "s.rpq", "chain.tsv", "-j", jobs]).success());
    assert!(one == several && one.lines().count() == 3 * 40_000 - 3 && one.lines().is_sorted());
}
