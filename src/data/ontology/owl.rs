//! OWL, from the triples of any RDF syntax.

use super::{CHARACTERISTICS, DEFINITIONS, DISJOINTNESS, DOMAINS, INSTANCES, INVERSES, Ontology};
use oxrdf::{Quad, Term};
use rustc_hash::{FxHashMap, FxHashSet};

const SUBCLASS: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
const NAMESPACES: [(&str, &str); 3] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
];
const OTHER_EXPRESSIONS: &str = "subclass axioms with other expressions than `some` of a named class";

/// Gathers what the triples say, which come in any order. Terms are kept as N-Triples writes them.
#[derive(Default)]
pub(in crate::data) struct OwlReader {
    subclasses: Vec<(String, String)>,
    /// Each is the implied property, and a property or the head of a list of them.
    implications: Vec<(String, Premise)>,
    /// The parts of restrictions and lists, by blank node and predicate.
    parts: FxHashMap<(String, Part), String>,
    /// Annotation and data properties.
    others: FxHashSet<String>,
    names: FxHashMap<String, String>,
    ontology: Ontology,
}

enum Premise {
    Property(String),
    Twice,
    Chain(String),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Property,
    Filler,
    First,
    Rest,
}

/// Whether a triple with this predicate is part of a restriction.
pub(in crate::data) fn is_of_a_restriction(predicate: &str) -> bool {
    predicate == "http://www.w3.org/2002/07/owl#onProperty"
}

/// The prefix and the rest, if the IRI is of the vocabulary.
fn vocabulary(iri: &str) -> Option<(&'static str, &str)> {
    NAMESPACES.into_iter().find_map(|(prefix, start)| Some((prefix, iri.strip_prefix(start)?)))
}

fn is_named(term: &str) -> bool {
    term.starts_with('<')
}

/// `owl:Thing`, `owl:Nothing`, and the top and bottom properties.
fn is_trivial(term: &str) -> bool {
    matches!(
        vocabulary(term.trim_matches(['<', '>'])),
        Some(("owl", "Thing" | "Nothing" | "topObjectProperty" | "bottomObjectProperty"))
    )
}

impl OwlReader {
    pub fn read(&mut self, Quad { subject, predicate, object, .. }: Quad) {
        let Some(predicate) = vocabulary(predicate.as_str()) else { return };
        let mut part = |part| _ = self.parts.insert((subject.to_string(), part), object.to_string());
        match (predicate, &object) {
            (("owl", "onProperty"), _) => part(Part::Property),
            (("owl", "someValuesFrom"), _) => part(Part::Filler),
            (("rdf", "first"), _) => part(Part::First),
            (("rdf", "rest"), _) => part(Part::Rest),
            (("rdfs", "subClassOf"), _) => self.subclasses.push((subject.to_string(), object.to_string())),
            (("rdfs", "subPropertyOf"), _) => {
                self.implications.push((object.to_string(), Premise::Property(subject.to_string())))
            }
            (("owl", "propertyChainAxiom"), _) => {
                self.implications.push((subject.to_string(), Premise::Chain(object.to_string())))
            }
            (("rdfs", "label"), Term::Literal(name)) if name.language().is_none_or(|tag| tag.starts_with("en")) => {
                self.names.entry(subject.to_string()).or_insert_with(|| name.value().to_owned());
            }
            (("rdf", "type"), Term::NamedNode(kind)) => self.read_type(subject.to_string(), kind.as_str()),
            (("owl", "imports"), Term::NamedNode(iri)) => self.ontology.imports.push(iri.as_str().to_owned()),
            (("owl", "equivalentClass" | "equivalentProperty" | "disjointUnionOf"), _) => {
                self.ontology.leave_out(DEFINITIONS)
            }
            (("owl", "disjointWith" | "propertyDisjointWith"), _) => self.ontology.leave_out(DISJOINTNESS),
            (("owl", "inverseOf"), _) if subject.is_named_node() => self.ontology.leave_out(INVERSES),
            (("rdfs", "domain" | "range"), _) => self.ontology.leave_out(DOMAINS),
            _ => {}
        }
    }

    fn read_type(&mut self, subject: String, kind: &str) {
        let Some(("owl", kind)) = vocabulary(kind) else { return };
        match kind {
            "ObjectProperty" if is_named(&subject) && !is_trivial(&subject) => self.ontology.declare(&subject),
            "AnnotationProperty" | "DatatypeProperty" => _ = self.others.insert(subject),
            "TransitiveProperty" => self.implications.push((subject, Premise::Twice)),
            "SymmetricProperty" => self.ontology.leave_out(INVERSES),
            "AllDisjointClasses" | "AllDisjointProperties" => self.ontology.leave_out(DISJOINTNESS),
            "NamedIndividual" => self.ontology.leave_out(INSTANCES),
            "FunctionalProperty"
            | "InverseFunctionalProperty"
            | "ReflexiveProperty"
            | "IrreflexiveProperty"
            | "AsymmetricProperty" => {
                self.ontology.leave_out(CHARACTERISTICS);
            }
            _ => {}
        }
    }

    pub fn finish(mut self) -> Ontology {
        let mut ontology = Ontology { subclass: SUBCLASS.to_owned(), ..std::mem::take(&mut self.ontology) };
        self.others.retain(|property| !ontology.relations.contains_key(property));
        for (class, superclass) in &self.subclasses {
            let edge = match is_named(superclass) {
                true => Some([class, SUBCLASS, superclass]),
                false => self
                    .part(superclass, Part::Property)
                    .zip(self.part(superclass, Part::Filler))
                    .map(|(label, filler)| [class, label, filler]),
            };
            match edge.filter(|edge| edge.iter().all(|term| is_named(term)) && !self.others.contains(edge[1])) {
                None => ontology.leave_out(OTHER_EXPRESSIONS),
                Some(edge) if edge.into_iter().any(is_trivial) => {
                    ontology.leave_out("edges with `owl:Thing` or `owl:Nothing`")
                }
                Some(edge) => ontology.add_edge(edge, None),
            }
        }
        for (implied, premise) in &self.implications {
            let chain = match premise {
                Premise::Property(property) => vec![property.clone()],
                Premise::Twice => vec![implied.clone(); 2],
                Premise::Chain(list) => self.members(list).unwrap_or_default(),
            };
            let any = |test: &dyn Fn(&str) -> bool| chain.iter().any(|property| test(property)) || test(implied);
            if any(&|property| self.others.contains(property) || is_trivial(property)) {
                continue;
            } else if chain.is_empty() || any(&|property| !is_named(property)) {
                ontology.leave_out("rules with inverse properties or broken lists");
            } else {
                ontology.add_rule(chain, implied);
            }
        }
        ontology.relations.iter_mut().for_each(|(label, name)| *name = self.names.remove(label));
        ontology
    }

    fn part(&self, node: &str, part: Part) -> Option<&str> {
        self.parts.get(&(node.to_owned(), part)).map(String::as_str)
    }

    /// `None` if the list is broken, or goes round in a circle.
    fn members<'a>(&'a self, mut list: &'a str) -> Option<Vec<String>> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        while vocabulary(list.trim_matches(['<', '>'])) != Some(("rdf", "nil")) {
            members.push(self.part(list, Part::First).filter(|_| seen.insert(list))?.to_owned());
            list = self.part(list, Part::Rest)?;
        }
        Some(members)
    }
}
