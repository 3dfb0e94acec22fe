//! Released ontologies and mappings.

use crate::support::command::{Sandbox, shared};
use itertools::Itertools;
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashMap};
use std::fs;

#[test]
fn an_owl_ontology_has_the_edges_that_relation_graph_finds() {
    let Some(folder) = shared("inference/go-nucleus") else { return };
    let file = folder.join("go-nucleus.owl").display().to_string();
    let line = format!("rpqc import '{file}' | rpqc run - '{file}' --input-format owl --all-queries");
    assert!(Sandbox::new().shell(&line).success() == fs::read_to_string(folder.join("entailed.tsv")).unwrap());
}

#[test]
fn closures_have_the_expected_digests() {
    for (case, data) in [("go-relations", "../../graphs/go/go.tsv"), ("mondo-mappings", "*.sssom.tsv")] {
        let Some(folder) = shared(&format!("inference/{case}")) else { return };
        let line = format!("cd '{}' && rpqc run spec.rpq {data} --all-queries", folder.display());
        let digest = Sha256::digest(Sandbox::new().shell(&line).success());
        let expected = fs::read(folder.join("expected.json")).unwrap();
        let expected: serde_json::Value = serde_json::from_slice(&expected).unwrap();
        assert_eq!(
            expected["all-queries"]["sha256"],
            digest.iter().map(|byte| format!("{byte:02x}")).join(""),
            "{case}"
        );
    }
}

/// For each source, its targets in order.
type Relation = BTreeMap<usize, Vec<usize>>;

/// Applies rules that are chains of labels until nothing is new.
fn saturate<'a>(relations: &mut HashMap<&'a str, Relation>, rules: &[(Vec<&'a str>, &'a str)]) {
    let (mut sizes_seen, mut has_grown) = (vec![0; rules.len()], true);
    while std::mem::take(&mut has_grown) {
        for ((chain, label), seen) in rules.iter().zip(&mut sizes_seen) {
            let Some(parts) = chain.iter().map(|step| relations.get(step)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let size = parts.iter().flat_map(|part| part.values()).map(Vec::len).sum();
            if std::mem::replace(seen, size) == size {
                continue;
            }
            let onwards = |nodes: Vec<usize>, part: &&Relation| {
                nodes.iter().filter_map(|node| part.get(node)).flatten().copied().sorted_unstable().dedup().collect()
            };
            let given = parts[0].keys().map(|&source| (source, parts.iter().fold(vec![source], onwards)));
            for (source, targets) in given.filter(|own| !own.1.is_empty()).collect_vec() {
                let known = relations.entry(label).or_default().entry(source).or_default();
                *known = known.iter().copied().merge(targets).dedup().collect();
            }
            has_grown = true;
        }
    }
}

#[test]
fn uberon_under_the_relation_ontology_is_its_saturation() {
    let (Some(folder), sandbox) = (shared("ontologies"), Sandbox::new()) else { return };
    let [uberon, ro] = ["uberon-musculoskeletal.obo", "ro.obo"].map(|file| folder.join(file).display().to_string());
    let spec = sandbox.rpqc(&["import", &uberon, &ro]).success();
    assert!(!spec.contains("# not regular"));
    let run = |spec: &str| sandbox.write("s.rpq", spec).rpqc(&["run", "s.rpq", &uberon, "--all-queries"]).success();
    let (edges, closure) = (run(&spec.replace("\nrule ", "\n# rule ")), run(&spec));

    let edges: Vec<(&str, &str, &str)> = edges.lines().map(|row| row.split('\t').collect_tuple().unwrap()).collect();
    let names = edges.iter().flat_map(|edge| [edge.0, edge.2]).sorted().dedup().collect_vec();
    let (mut relations, number) = (HashMap::<_, Relation>::new(), |name| names.binary_search(&name).unwrap());
    for &(source, label, target) in &edges {
        relations.entry(label).or_default().entry(number(source)).or_default().push(number(target));
    }
    let unquoted = spec.replace('"', "");
    let rules = unquoted.lines().filter_map(|line| line.strip_prefix("rule ")?.split_once(" => "));
    saturate(&mut relations, &rules.map(|(chain, label)| (chain.split('/').collect(), label)).collect_vec());

    let rows = relations.iter().flat_map(|(&label, relation)| {
        relation.iter().flat_map(move |(&source, targets)| targets.iter().map(move |&target| (source, label, target)))
    });
    let rows = rows.sorted_unstable().map(|(source, label, target)| [names[source], label, names[target]].join("\t"));
    assert!(closure.lines().count() > 10 * edges.len());
    assert!(rows.eq(closure.lines()));
}
