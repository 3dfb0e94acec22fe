//! Ontologies in the OBO format.

use super::Closure;
use crate::support::command::Sandbox;

const BODY: &str = r#"format-version: 1.4
import: http://example.org/upper.obo

[Term]
id: B:thumb
is_a: B:finger ! finger
intersection_of: B:finger
intersection_of: in B:hand

[Term]
id: B:finger
relationship: in B:hand {source="a, b"} ! hand
disjoint_from: B:toe

[Term]
id: B:hand
relationship: in B:arm

[Typedef]
id: in
name: part of
xref: BFO:0000050
is_transitive: true
is_a: overlaps
inverse_of: has

[Typedef]
id: overlaps
name: overlaps
is_symmetric: true
domain: B:thing

[Typedef]
id: grows_in
holds_over_chain: grows_from in
"#;

/// The closure of edges such as `1 p 2`, under these stanzas.
#[track_caller]
fn closure(edges: &[&str], typedefs: &str) -> Closure {
    let term = |edge: &&str| match edge.split_once(' ').unwrap() {
        (id, rest) if rest.starts_with("is_a ") => format!("[Term]\nid: {id}\nis_a: {}\n\n", &rest[5..]),
        (id, rest) => format!("[Term]\nid: {id}\nrelationship: {rest}\n\n"),
    };
    Closure::of("o.obo", &(edges.iter().map(term).collect::<String>() + typedefs))
}

#[test]
fn the_imported_spec_is_for_people_too() {
    let Closure { spec, said, rows } = Closure::of("body.obo", BODY);
    insta::assert_snapshot!(format!("{said}\n{spec}\n{}", rows.join("\n")));
}

#[test]
fn each_kind_of_line_gives_its_edges() {
    let chain: &[&str] = &["1 p 2", "2 q 3"];
    let cases: [(&[&str], &str, &str); 9] = [
        (&["1 is_a 2", "2 is_a 3", "3 is_a 3"], "", "1 is_a 2, 1 is_a 3, 2 is_a 3"),
        (&["1 is_a 2", "2 p 3", "3 is_a 4"], "", "1 is_a 2, 1 p 3, 1 p 4, 2 p 3, 2 p 4, 3 is_a 4"),
        (&["1 p 2"], "id: p\nis_a: q", "1 p 2, 1 q 2"),
        (&["1 p 2", "2 p 3"], "id: p\nis_transitive: true", "1 p 2, 1 p 3, 2 p 3"),
        (&["1 p 2", "2 p 3"], "id: p\nis_transitive: false", "1 p 2, 2 p 3"),
        (chain, "id: r\nholds_over_chain: p q", "1 p 2, 1 r 3, 2 q 3"),
        (chain, "id: r\nequivalent_to_chain: p q", "1 p 2, 1 r 3, 2 q 3"),
        (chain, "id: p\ntransitive_over: q", "1 p 2, 1 p 3, 2 q 3"),
        (chain, "id: p\ninverse_of: q\nis_symmetric: true", "1 p 2, 2 q 3"),
    ];
    for (edges, typedef, expected) in cases {
        let typedef = if typedef.is_empty() { String::new() } else { format!("[Typedef]\n{typedef}\n") };
        assert_eq!(closure(edges, &typedef).rows.join(", "), expected, "{typedef}");
    }
}

#[test]
fn qualified_lines_and_metadata_are_left_out_and_counted() {
    let edges = [
        "1 p 2 {all_only=\"true\"}",
        "1 p 3 {gci_relation=\"in\", gci_filler=\"X:1\"}",
        "1 is_a 4 {gci_filler=\"X:1\"}",
        "1 p 5 {cardinality=\"0\"}",
        "1 p 6 {maxCardinality=0}",
        "1 p 7 {cardinality=\"2\", comment=\"not all_only=true\"}",
        "1 seen_in 8",
    ];
    let Closure { rows, said, .. } = closure(&edges, "[Typedef]\nid: seen_in\nis_metadata_tag: true\nis_a: p\n");
    assert_eq!(rows, ["1 p 7"]);
    assert!(said.contains("a cardinality of 0: 5") && said.contains("metadata: 2"), "{said}");
}

#[test]
fn a_relation_without_a_prefix_goes_by_its_xref() {
    let cases = [
        ("p", "xref: X:1\nxref: RO:2 \"words\"\nxref: BFO:3", "RO:2"),
        ("p", "xref: X:1\nxref: X:2", "X:1"),
        ("p", "name: words", "p"),
        ("P:1", "xref: RO:2", "P:1"),
    ];
    for (id, lines, label) in cases {
        let closure = closure(&[&format!("1 {id} 2")], &format!("[Typedef]\nid: {id}\n{lines}\n"));
        assert_eq!(closure.rows, [format!("1 {label} 2")]);
    }
}

#[test]
fn labels_that_are_keywords_or_need_quotes_survive() {
    for label in ["a", "rule", "view", "base", "_", "-p", "p.q", "p/q", "<p>", "é\"#"] {
        assert_eq!(closure(&[&format!("1 {label} 2")], "").rows.len(), 1, "{label}");
    }
}

#[test]
fn files_that_bend_the_grammar_load() {
    let expected = Closure::of("o.obo", BODY).rows;
    let bent = [
        format!("\u{feff}{}", BODY.replace('\n', "\r\n")),
        BODY.replace('\n', "\r"),
        BODY.replace("\n\n", "\n").replace("format-version: 1.4\n", "! no version\n").trim_end().to_owned(),
        BODY.replace("[Term]", "  [Term] ! a class").replace("is_a: ", "is_a :\t").replace("id: ", "id:"),
        BODY.replace(
            "id: B:hand\n",
            "id: B:hand\ndef: \"Broken over\n[two] lines, \"quoted\" [\nxref: a b {c\nodd: \\\n",
        ),
        format!("{BODY}\n[Instance]\nid: i\nrelationship: in B:arm\n\n[Annotation]\nis_a: what ever\n"),
        format!("{BODY}\n[Term]\nname: again\nid: B:hand\nrelationship: in B:arm\n"),
    ];
    for text in bent {
        assert_eq!(Closure::of("o.obo", &text).rows, expected, "{text}");
    }
}

#[test]
fn a_bad_line_gets_its_number_and_the_cause() {
    let bad = [
        ("[Term]\nid: 1\nis_a 2\n", "o.obo:3", "expected `tag: value`"),
        ("[Term]\nid: 1\nis_a:\n", "o.obo:3", "takes one id, found nothing"),
        ("[Term]\nid: 1\n\nrelationship: p\n", "o.obo:4", "takes a relation and an id"),
        ("[Term]\nid: 1\nis_a: 2\n\n[Term]\nis_a: 2\n", "o.obo:5", "has no `id`"),
        ("[Term]\nid: 1\nis_a: 2\nid: 3\n", "o.obo:4", "another `id`"),
        ("[Typedef]\nid: p\nis_transitive: yes\n", "o.obo:3", "`true` or `false`"),
        ("[Typedef]\nid: p\nholds_over_chain: q\n", "o.obo:3", "takes two ids"),
    ];
    for (text, place, cause) in bad {
        let sandbox = Sandbox::new();
        sandbox.write("o.obo", text).write("s.rpq", "view is_a query is_a");
        for command in ["rpqc import o.obo", "rpqc run s.rpq o.obo"] {
            let said = sandbox.shell(command).failure(2);
            assert!(said.contains(place) && said.contains(cause), "{said}");
        }
    }
}

#[test]
fn a_rule_that_breaks_regularity_becomes_a_comment() {
    let cycle = "[Typedef]\nid: p\nis_a: r\nholds_over_chain: r q\n";
    let middle = "[Typedef]\nid: p\nis_a: r\nholds_over_chain: q p q\n";
    for (typedef, rule) in [(cycle, "rule r/q => p"), (middle, "rule q/p/q => p")] {
        let Closure { spec, said, rows } = closure(&["1 p 2"], typedef);
        assert_eq!(spec.lines().filter_map(|line| line.strip_prefix("# not regular: ")).collect::<Vec<_>>(), [rule]);
        assert!(said.starts_with("warning: 1 rule would break regularity") && said.contains("incomplete"), "{said}");
        assert_eq!(rows, ["1 p 2", "1 r 2"]);
    }
}

#[test]
fn rules_may_come_from_another_file_than_the_edges() {
    let sandbox = Sandbox::new();
    let (terms, typedefs) = BODY.split_at(BODY.find("[Typedef]").unwrap());
    sandbox.write("terms.obo", format!("{terms}[Typedef]\nid: in\nxref: BFO:0000050\n")).write("rules.obo", typedefs);
    let rows = sandbox.shell("rpqc import rules.obo terms.obo | rpqc run - terms.obo --all-queries").success();
    assert_eq!(rows.replace('\t', " ").lines().collect::<Vec<_>>(), Closure::of("o.obo", BODY).rows);
}
