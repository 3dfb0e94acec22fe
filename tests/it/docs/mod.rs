//! Runs the examples of the manual.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines up to the next are what it prints:
//! standard error first, then standard output. A line `…` stands for any lines. `console needs=PROGRAM` is skipped
//! without that program; `postgres` stands for a server, and `spark` must be asked for in `RPQC_REQUIRE`. The `pycon`
//! blocks are run by the Python package's tests. A block with `file=NAME` is saved under that name. Each page has a folder of its own, which
//! starts with a copy of `examples/`. Set `RPQC_PAGE` to a part of a page's name to run that page alone.

mod page;

use crate::support::command::{REPOSITORY, Sandbox, available, installed};
use page::{Block, Example, blocks, matches};
use std::path::{Path, PathBuf};
use std::{env, fs};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(REPOSITORY);
    let listed = [root.to_owned(), root.join("docs")].into_iter().flat_map(fs::read_dir).flatten();
    let wanted = env::var("RPQC_PAGE").unwrap_or_default();
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    let mut pages: Vec<_> = listed.map(|entry| entry.unwrap().path()).filter(is_page).collect();
    pages.retain(|page| page.file_name().unwrap().to_string_lossy().contains(&wanted));
    pages.sort();
    assert!(!pages.is_empty(), "there is no page to test");
    pages
}

fn is_at_hand(program: &str) -> bool {
    match program {
        "postgres" => available(program, env::var_os("PGHOST").is_some()) && installed("psql"),
        "spark" => available("RPQC_REQUIRE=spark", env::var("RPQC_REQUIRE").is_ok_and(|names| names.contains(program))),
        _ => installed(program),
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy)
        } else {
            _ = fs::copy(entry.path(), copy).unwrap()
        }
    }
}

/// Runs a page's examples as one shell would, as far as its folder and `$?` go, and describes each that goes wrong.
fn faults(name: &str, text: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    copy_folder(&Path::new(REPOSITORY).join("examples"), &sandbox.path("examples"));
    let (mut faults, mut folder, mut status) = (Vec::new(), sandbox.path(""), 0);
    for block in blocks(text) {
        match block {
            Block::File { name, contents } => _ = sandbox.write(folder.join(name).to_str().unwrap(), contents),
            Block::Console { needs, .. } if !needs.iter().all(|program| is_at_hand(program)) => {}
            Block::Console { examples, .. } => {
                for Example { line, command, output } in examples {
                    let (start, record) = (folder.display(), sandbox.path(".folder"));
                    let prelude = format!("cd '{start}'; trap 'pwd > \"{}\"' EXIT; (exit {status})", record.display());
                    let finished = sandbox.shell(&format!("{prelude}\n{command}"));
                    (folder, status) = (sandbox.read(".folder").trim_end().into(), finished.status);
                    let printed = finished.stderr + &finished.stdout;
                    if !matches(&output, &printed.lines().collect::<Vec<_>>()) {
                        let shown = output.join("\n");
                        faults.push(format!("{name}:{line}: $ {command}\n--- shown\n{shown}\n--- printed\n{printed}"));
                    }
                }
            }
        }
    }
    faults
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let run = |page: &PathBuf| faults(&page.display().to_string(), &fs::read_to_string(page).unwrap());
    let faults: Vec<String> = pages().iter().flat_map(run).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        for target in page::links(&fs::read_to_string(&page).unwrap()) {
            assert!(page.with_file_name("").join(target).exists(), "{} links to {target}", page.display());
        }
    }
}

#[test]
fn a_wrong_example_is_caught() {
    let page = "```tsv file=a/b\n1\n2\n3\n```\n```console\n$ cd a\n$ cat b; false\n1\n…\n$ echo $?\n1\n```\n";
    assert_eq!(faults("page", page), [""; 0]);
    assert_eq!(faults("page", &page.replace("…", "2")).len(), 1);
    assert_eq!(faults("page", &page.replace("…", "…\n2")).len(), 1);
    assert_eq!(faults("page", &page.replace("false", "true")).len(), 1);
}
