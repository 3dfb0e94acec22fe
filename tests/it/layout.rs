//! The code is laid out as the architecture page says.

use crate::support::command::REPOSITORY;
use itertools::Itertools;
use std::fs;
use std::path::Path;

/// Each file of the crate's Rust, by its path under `src`.
pub fn sources() -> Vec<(String, String)> {
    let (root, mut found) = (Path::new(REPOSITORY).join("src"), Vec::new());
    let mut folders = vec![root.clone()];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
            if path.is_dir() && name != "export/ascent" {
                folders.push(path);
            } else if name.ends_with(".rs") {
                found.push((name, fs::read_to_string(path).unwrap()));
            }
        }
    }
    found.sort();
    found
}

#[test]
fn a_module_uses_only_those_above_it() {
    let page = fs::read_to_string(format!("{REPOSITORY}/docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).take_while(|line| line.starts_with('|'));
    let order = table.filter_map(|line| line.split('`').nth(1)).collect_vec();
    let rank =
        |module: &str| order.iter().position(|own| *own == module).unwrap_or_else(|| panic!("{module} is not listed"));
    for (path, text) in sources().iter().filter(|(path, _)| path != "lib.rs" && !path.starts_with("cli/")) {
        let own = rank(path.split(['/', '.']).next().unwrap());
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//") && !line.contains("pub(in "));
        for rest in code.flat_map(|line| line.split("crate::").skip(1)) {
            let used = rest.split([':', ';']).next().unwrap();
            let used =
                if used.starts_with('{') { used.trim_matches(['{', '}']).split(", ").collect() } else { vec![used] };
            assert!(used.iter().all(|used| rank(used) <= own), "{path} uses {used:?}");
        }
    }
}

#[test]
fn the_command_uses_only_the_public_api() {
    for (path, text) in sources().iter().filter(|(path, _)| path.starts_with("cli/")) {
        assert!(text.split("crate::").skip(1).all(|rest| rest.starts_with("cli::")), "{path}");
    }
}

#[test]
fn no_two_types_of_the_library_share_a_name() {
    let sources = sources();
    let lines = sources.iter().filter(|(path, _)| !path.starts_with("cli/")).flat_map(|(_, text)| text.lines());
    let declared = |line: &str| {
        let mut words =
            line.split([' ', '<', '(', ':', ';']).skip_while(|word| word.starts_with("pub") || word.ends_with(')'));
        words
            .next()
            .filter(|word| ["struct", "enum", "type", "trait"].contains(word))
            .and(words.next())
            .map(String::from)
    };
    let names = lines.filter_map(declared).collect_vec();
    assert!(names.len() > 200);
    assert_eq!(names.iter().duplicates().collect_vec(), [""; 0]);
}
