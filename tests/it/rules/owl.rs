//! Ontologies in OWL.

use super::Closure;
use crate::support::command::Sandbox;
use itertools::Itertools;

const PREFIXES: &str = "\
@prefix : <x:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
";
const SUBCLASS: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";

/// Turtle with these axioms, and with edges such as `1 p 2` and `1 is_a 2`.
fn turtle(edges: &[&str], axioms: &str) -> String {
    let axiom = |edge: &&str| match edge.split(' ').collect_tuple().unwrap() {
        (class, "is_a", other) => format!(":{class} rdfs:subClassOf :{other} .\n"),
        (class, label, other) => format!(
            ":{class} rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :{label} ; owl:someValuesFrom :{other} ] .\n"
        ),
    };
    format!("{PREFIXES}{}{axioms}\n", edges.iter().map(axiom).join(""))
}

fn short(closure: &Closure) -> String {
    closure.rows.iter().map(|row| row.replace(SUBCLASS, "is_a").replace("<x:", "").replace('>', "")).sorted().join(", ")
}

#[test]
fn each_kind_of_axiom_gives_its_edges() {
    let chain: &[&str] = &["1 p 2", "2 q 3"];
    let cases: [(&[&str], &str, &str); 7] = [
        (&["1 is_a 2", "2 is_a 3", "3 is_a 3"], "", "1 is_a 2, 1 is_a 3, 2 is_a 3"),
        (&["1 is_a 2", "2 p 3", "3 is_a 4"], "", "1 is_a 2, 1 p 3, 1 p 4, 2 p 3, 2 p 4, 3 is_a 4"),
        (&["1 p 2"], ":p rdfs:subPropertyOf :q, owl:topObjectProperty .", "1 p 2, 1 q 2"),
        (&["1 p 2", "2 p 3"], ":p a owl:TransitiveProperty .", "1 p 2, 1 p 3, 2 p 3"),
        (chain, ":r owl:propertyChainAxiom (:p :q) .", "1 p 2, 1 r 3, 2 q 3"),
        (&["1 p 2", "2 q 1"], ":r owl:propertyChainAxiom (:p :q :p) .", "1 p 2, 1 r 2, 2 q 1"),
        (chain, ":p owl:inverseOf :q ; a owl:SymmetricProperty .", "1 p 2, 2 q 3"),
    ];
    for (edges, axioms, expected) in cases {
        assert_eq!(short(&Closure::of("o.ttl", &turtle(edges, axioms))), expected, "{axioms}");
    }
}

#[test]
fn other_axioms_are_left_out_and_counted() {
    let axioms = "\
        : a owl:Ontology ; owl:imports <x:upper> .
        :p rdfs:label \"Teil von\"@de, \"part of\"@en ; rdfs:domain :1 ; a owl:FunctionalProperty .
        :1 rdfs:subClassOf owl:Thing, [ owl:onProperty :p ; owl:someValuesFrom owl:Nothing ],
            [ owl:onProperty :p ; owl:allValuesFrom :3 ], [ owl:onProperty [ owl:inverseOf :p ] ; owl:someValuesFrom :3 ] ;
          owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom :4 ] ; owl:disjointWith :5 .
        :r owl:propertyChainAxiom (:p [ owl:inverseOf :p ]), _:loop .
        _:loop rdf:first :p ; rdf:rest _:loop .
        :note a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:comment .";
    let closure = Closure::of("o.ttl", &turtle(&["1 p 2"], axioms));
    assert_eq!(short(&closure), "1 p 2");
    insta::assert_snapshot!(format!("{}\n{}", closure.said, closure.spec));
}

#[test]
fn rdf_xml_is_read_like_turtle() {
    let xml = r#"<?xml version="1.0"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
         xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
  <owl:ObjectProperty rdf:about="x:r">
    <owl:propertyChainAxiom rdf:parseType="Collection">
      <rdf:Description rdf:about="x:p"/><rdf:Description rdf:about="x:p"/>
    </owl:propertyChainAxiom>
  </owl:ObjectProperty>
  <owl:Class rdf:about="x:1">
    <rdfs:subClassOf>
      <owl:Restriction><owl:onProperty rdf:resource="x:p"/><owl:someValuesFrom rdf:resource="x:1"/></owl:Restriction>
    </rdfs:subClassOf>
  </owl:Class>
</rdf:RDF>"#;
    assert_eq!(short(&Closure::of("o.owl", xml)), "1 p 1, 1 r 1");
}

#[test]
fn restrictions_that_are_read_as_triples_get_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("o.ttl", turtle(&["1 p 2"], "")).write("s.rpq", "view <x:p> query <x:p>");
    let said = |flags: &str| sandbox.shell(&format!("rpqc run s.rpq o.ttl {flags}")).stderr;
    let warning = said("--ignore-unknown");
    assert!(warning.contains("warning: o.ttl") && warning.contains("--input-format owl"), "{warning}");
    assert!(said("").contains("--input-format owl"), "{}", said(""));
    assert_eq!(said("--input-format owl"), "");
}

#[test]
fn what_is_not_rdf_is_refused() {
    let functional = ("o.ofn", "Prefix(:=<x:>)\nOntology(\nSubClassOf(:1 :2)\n)\n".to_owned(), "neither OBO nor RDF");
    let broken = ("o.ttl", turtle(&["1 p 2"], ":2 rdfs:subClassOf ."), "o.ttl:6");
    for (file, text, expected) in [functional, broken] {
        let said = Sandbox::new().write(file, text).rpqc(&["import", file]).failure(2);
        assert!(said.contains(expected), "{said}");
    }
}
