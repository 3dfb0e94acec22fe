//! Help, the manual page and shell completions.

use crate::support::command::{REPOSITORY, Sandbox, installed};
use std::fs;

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.rpqc(&["--help"]).success();
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name));
    let names: Vec<_> = names.map(str::to_owned).collect();
    assert_eq!(names.len(), 14, "{names:?}");
    names
}

#[test]
fn each_command_has_an_example_that_works() {
    let sandbox = Sandbox::new();
    for name in ["spec.rpq", "views.tsv", "graph.tsv"] {
        sandbox.write(name, fs::read(format!("{REPOSITORY}/examples/flights/{name}")).unwrap());
    }
    sandbox.write("uberon.obo", "[Term]\nid: X:1\nis_a: X:2\n");
    for command in commands(&sandbox) {
        let help = sandbox.rpqc(&[&command, "--help"]).success();
        let after = help.split_once("Example").unwrap_or_else(|| panic!("{command} has no example")).1;
        let example = after.lines().nth(1).unwrap().trim();
        assert!(example.starts_with(&format!("rpqc {command} ")), "{example}");
        // What the output is passed on to may not be installed.
        let own_part = [" | dot", " | man", " && "].iter().fold(example, |line, next| line.split(next).next().unwrap());
        let finished = sandbox.shell(own_part);
        assert!(finished.status <= 1, "{example}: {}", finished.stderr);
    }
}

#[test]
fn every_command_and_flag_is_in_the_reference() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(format!("{REPOSITORY}/docs/commands.md")).unwrap());
    let mut missing = Vec::new();
    for command in commands(&sandbox) {
        let help = sandbox.rpqc(&[&command, "-h"]).success();
        let flags =
            help.lines().filter_map(|line| line.get(6..)?.split(' ').next()).filter(|word| word.starts_with("--"));
        missing.extend(flags.chain([&*format!("`{command} ")]).filter(|word| !page.contains(word)).map(str::to_owned));
    }
    assert_eq!(missing, [""; 0]);
}

#[test]
fn the_manual_has_a_page_for_each_command() {
    let sandbox = Sandbox::new();
    let front = sandbox.rpqc(&["man"]).success();
    for command in commands(&sandbox) {
        assert!(front.contains(&format!("rpqc\\-{command}(1)")));
        let page = sandbox.rpqc(&["man", &command]).success();
        assert!(page.contains(&format!(".TH rpqc-{command} 1")) && page.contains("\\-\\-timeout"), "{page}");
    }
}

#[test]
fn completions_know_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.rpqc(&["completions", shell]).success().contains("ignore-unknown"));
    }
    if installed("bash") {
        let script = "source <(rpqc completions bash); COMP_WORDS=(rpqc run --ig); COMP_CWORD=2; _rpqc rpqc --ig run; echo $COMPREPLY";
        assert_eq!(sandbox.write("try", script).shell("bash try").success(), "--ignore-unknown\n");
    }
}
