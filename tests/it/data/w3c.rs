//! `eval` against the W3C's SPARQL 1.1 property-path tests that are one path on the default graph.

use crate::support::command::{Sandbox, shared};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

/// Variables with their N-Triples terms.
type Solution = BTreeMap<String, String>;

fn between<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    Some(text.split_once(open)?.1.split_once(close)?.0)
}

/// The solutions in a file of SPARQL results. A true `ASK` has one, which binds nothing.
fn expected(results: &str) -> BTreeSet<Solution> {
    let binding = |text: &str| {
        let iri = between(text, "<uri>", "</uri>").map(|iri| format!("<{iri}>"));
        let term = iri.unwrap_or_else(|| format!("\"{}\"", between(text, "<literal>", "</literal>").unwrap()));
        (format!("?{}", text.split(['"', '\'']).nth(1).unwrap()), term)
    };
    let solutions =
        results.split("<result>").skip(1).map(|result| result.split("<binding").skip(1).map(binding).collect());
    solutions.chain(results.contains("<boolean>true").then(Solution::new)).collect()
}

#[test]
fn eval_agrees_with_every_single_path_test() {
    let Some(folder) = shared("w3c-property-path") else { return };
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let (index, mut tested) = (read("INDEX.tsv"), 0);
    for line in index.lines() {
        let [name, "single", query, data, results, text] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let [subject, path, object] = between(text, "{", "}").unwrap().split_whitespace().collect::<Vec<_>>()[..]
        else {
            panic!("{name} is not one pattern")
        };
        let query = read(query);
        let declarations = query.lines().filter(|line| line.to_lowercase().starts_with("prefix"));
        let prefixes: String = declarations.map(|line| format!("PREFIX{}\n", &line["prefix".len()..])).collect();

        let (sandbox, data) = (Sandbox::new(), folder.join(data));
        let mut arguments = vec!["eval", "s.rpq", data.to_str().unwrap(), "--format", "json"];
        arguments.extend(
            [["--from", subject], ["--to", object]].into_iter().filter(|end| !end[1].starts_with('?')).flatten(),
        );
        let printed = sandbox.write("s.rpq", format!("{prefixes}query Q = {path}")).rpqc(&arguments).success();
        let solution = |pair: [String; 2]| -> Solution {
            [subject, object].map(str::to_owned).into_iter().zip(pair).filter(|end| end.0.starts_with('?')).collect()
        };
        let found: BTreeSet<_> =
            serde_json::from_str::<Vec<[String; 2]>>(&printed).unwrap().into_iter().map(solution).collect();
        assert_eq!(found, expected(&read(results)), "{name}");
        tested += 1;
    }
    assert_eq!(tested, 28);
}
