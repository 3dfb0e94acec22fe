//! RDF in each syntax.

use super::*;
use crate::support::command::{Sandbox, shared};

const TRIPLES: &str = "<http://x/a> <urn:rpqc:V> <http://x/b> .\n<http://x/b> <urn:rpqc:W> \"thé\\t\\\"x\\\"\"@fr .\n";
const PREFIXES: &str = "# A comment\n@prefix : <http://x/> .\nPREFIX v: <urn:rpqc:>\n";
const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:v="urn:rpqc:">
  <rdf:Description rdf:about="http://x/a"><v:V rdf:resource="http://x/b"/></rdf:Description>
  <rdf:Description rdf:about="http://x/b"><v:W xml:lang="FR">thé&#9;"x"</v:W></rdf:Description>
</rdf:RDF>
"#;

fn expected() -> Tuples {
    tuples(&[["<http://x/a>", "V", "<http://x/b>"], ["<http://x/b>", "W", r#""thé\t\"x\""@fr"#]])
}

#[test]
fn each_syntax_is_known_by_its_name_its_content_or_the_flag() {
    let files = [
        ("nt", TRIPLES.to_owned()),
        ("nq", TRIPLES.replace("@fr .", "@fr <http://x/graph> .")),
        ("ttl", format!("{PREFIXES}:a v:V :b . :b v:W '''thé\t\"x\"'''@fr .")),
        ("ttl", TRIPLES.replace("> <", ">\n  <")),
        ("trig", format!("{PREFIXES}:g {{ :a v:V :b }} :h {{ :b v:W 'thé\\t\"x\"'@fr }}")),
        ("rdf", XML.to_owned()),
        ("rdf", XML.replacen(XML.lines().next().unwrap(), "<!-- a, V, b -->", 1)),
        ("rdf", XML.split_once('\n').unwrap().1.replace(" xmlns", "\txmlns")),
    ];
    for (extension, text) in files {
        let flag = options(|options| options.format = Some(extension.parse().unwrap()));
        assert_eq!(read(&format!("t.{extension}"), &text), (expected(), String::new()));
        assert_eq!(read(&format!("t.{extension}.gz"), gzip(&text)).0, expected());
        assert_eq!(read("t", format!("\u{feff}{}", text.replace('\n', "\r\n"))).0, expected(), "{text}");
        assert_eq!(read("t.owl", &text).0, expected());
        assert_eq!(read_with("t.csv", &text, &flag).unwrap().0, expected());
    }
}

#[test]
fn xml_may_declare_another_encoding() {
    assert_eq!(read("t", utf16(&XML.replace("UTF-8", "UTF-16"), u16::to_le_bytes)).0, expected());
    assert_eq!(read("t", windows_1252(&XML.replace("UTF-8", "ISO-8859-1"))).0, expected());
    assert!(refusal("t", XML.replace("UTF-8", "ISO-8859-15")).contains("UTF-8"));
}

#[test]
fn xml_that_is_cut_short_is_refused() {
    let long = XML.replace("</rdf:RDF>", &format!("{}</rdf:RDF>\n<!-- The end -->", "<!-- <x> -->\n".repeat(20_000)));
    assert_eq!(read("t", &long).0, expected());
    for text in [XML, &long] {
        assert!(refusal("t", &text[..text.find("</rdf:RDF>").unwrap()]).contains("cut short"));
    }
    let empty = "<!-- <x> -->\n<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    assert_eq!(read("t", empty).1, "t: there are no rows\n");
}

#[test]
fn a_fault_below_a_whole_statement_is_one_of_rdf() {
    let error = refusal("t", "[] <urn:rpqc:V> 1 ;\n  <urn:rpqc:W> 'One. Two.' .\n[] <urn:rpqc:V> oops .\n");
    assert!(error.contains("t:3") && error.contains("not valid TriG"), "{error}");
}

#[test]
fn a_first_name_that_would_be_turtle_is_a_name() {
    for name in ["(1 2)", "[] a 1, 2 .", "{ [] a 1, 2 }", "prefix : <x:> (1 2)"] {
        assert_eq!(read("t", format!("# A comment.\n{name}\tV\tb.\n")).0, tuples(&[[name, "V", "b."]]));
    }
}

#[test]
fn a_table_of_iris_is_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "PREFIX x: <http://x/>  view x:V = p  query Q = p+");
    sandbox.write("t", "<http://x/a>\t<http://x/V>\t<http://x/b>\n<http://x/b>\tx:V\t<http://x/c>\n");
    assert_eq!(sandbox.rpqc(&["run", "s.rpq", "t", "--from", "x:a", "--count"]).success(), "2\n");
}

#[test]
fn the_base_gives_plain_names_and_resolves_relative_iris() {
    let sandbox = Sandbox::new();
    sandbox.write("g.ttl", "<a%20b> <p> <c> . <c> <q> <d> .");
    sandbox.write("s.rpq", "query Q = p/<http://x/q>");
    let found = sandbox.rpqc(&["eval", "s.rpq", "g.ttl", "--base", "http://x/", "--from", "a b"]).success();
    assert_eq!(found, "<http://x/a%20b>\t<http://x/d>\n");
}

#[test]
fn each_file_has_blank_nodes_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "query Q = p+").write("one.ttl", "_:x <urn:rpqc:p> _:f2_x, [] .");
    sandbox.write("two.ttl", "[] <urn:rpqc:p> _:x .");
    let found = sandbox.rpqc(&["eval", "s.rpq", "one.ttl", "two.ttl"]).success();
    assert_eq!(found, "_:f2-1\t_:f2_x\n_:x\t_:f1-1\n_:x\t_:f1_f2_x\n");
}

#[test]
fn views_of_schema_org_answer_as_the_graph_does() {
    let Some(graph) = shared("graphs/schemaorg/schemaorg-current-https.ttl") else { return };
    let (sandbox, graph) = (Sandbox::new(), graph.to_str().unwrap());
    let spec = "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
        view parent = rdfs:subClassOf  view name = rdfs:label|rdfs:comment  view type = a
        query Q = a?/rdfs:subClassOf+/(rdfs:label|rdfs:comment)";
    sandbox.write("s.rpq", spec).rpqc(&["materialize", "s.rpq", graph, "-o", "views.tsv"]).success();
    let seen = sandbox.rpqc(&["eval", "s.rpq", graph]).success();
    assert!(seen.contains("<https://schema.org/Hospital>\t\"\"\"Thing\"\"\"\n"));
    assert!(sandbox.rpqc(&["run", "s.rpq", "views.tsv"]).success() == seen);
}

#[test]
fn an_inserted_tuple_means_what_a_row_would() {
    let spec = Spec::parse("s", "PREFIX ex: <http://x/>  view ex:v = p  query Q = p/p").unwrap();
    let mut extensions = Extensions::new(&spec);
    extensions.read_from("t.nt", &b"<urn:rpqc:a> <http://x/v> <urn:rpqc:b> .\n"[..], &ReadOptions::default()).unwrap();
    extensions.insert("b", "ex:v", "c").unwrap();
    let answers = spec.problem(None).unwrap().run(&extensions, &Options::default()).unwrap();
    assert_eq!(answers.pairs(), [("<urn:rpqc:a>", "c")]);
}

#[test]
fn a_fixed_end_is_the_node_with_that_very_name_before_it_is_a_prefixed_one() {
    let sandbox = Sandbox::new();
    sandbox.write("s.rpq", "PREFIX ex: <http://x/>  view V = V  query Q = V");
    sandbox.write("t.tsv", "ex:a\tV\tex:b\n<http://x/c>\tV\td\n");
    for command in ["run", "eval"] {
        assert_eq!(sandbox.rpqc(&[command, "s.rpq", "t.tsv", "--from", "ex:a"]).success(), "ex:a\tex:b\n");
        assert_eq!(sandbox.rpqc(&[command, "s.rpq", "t.tsv", "--from", "ex:c"]).success(), "<http://x/c>\td\n");
    }
    let explained = sandbox.rpqc(&["explain", "s.rpq", "t.tsv", "--from", "ex:a", "--to", "ex:b"]).success();
    assert!(explained.starts_with("(ex:a, ex:b) is a certain answer"), "{explained}");
}
