//! Ontologies as a spec that people can read.

use super::Ontology;
use crate::base::text::{counted, one_line, shown};
use crate::base::{Diagnostic, Error, Limits, OrderedMap, OrderedSet, Result};
use crate::data::read::{name_of, open, read_ontology};
use crate::rules::{Hierarchy, Implied};
use crate::syntax::{Spec, as_iri, spell};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// The spec declares those of these prefixes that its labels can use.
const PREFIXES: [(&str, &str); 2] =
    [("obo", "http://purl.obolibrary.org/obo/"), ("rdfs", "http://www.w3.org/2000/01/rdf-schema#")];

/// OBO and OWL files, read for their rules. To get their edges, read them as data.
///
/// ```
/// let obo = "[Term]\nid: X:1\nrelationship: in X:2\n\n[Typedef]\nid: in\nis_transitive: true\n";
/// let mut ontologies = rpqc::Ontologies::new(&rpqc::Limits::default());
/// ontologies.read_from("x.obo", obo.as_bytes())?;
/// assert!(ontologies.import()?.text.contains("rule in/in => in"));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Debug)]
pub struct Ontologies {
    limits: Limits,
    files: Vec<Ontology>,
    notes: Vec<Diagnostic>,
}

/// The spec of some ontologies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Their rules, a view for each label that has edges, and a query for each that can have answers.
    pub text: String,
    /// What was left out, and which other ontologies they import.
    pub notes: Vec<Diagnostic>,
    /// Why the closure may be incomplete.
    pub warnings: Vec<Diagnostic>,
}

/// A chain of labels, and the label that it implies.
type ChainRule<'a> = (Vec<&'a str>, &'a str);

impl Ontologies {
    /// None yet. Files are read within these limits.
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), files: Vec::new(), notes: Vec::new() }
    }

    /// Adds a file of OBO, or of OWL in any RDF syntax, compressed or not. What it imports is never fetched.
    ///
    /// # Errors
    /// If it cannot be read, is neither of those, is malformed, or is past a limit.
    pub fn read(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.read_from(&name_of(path.as_ref()), open(path.as_ref())?)
    }

    /// Adds a stream, as [`read`](Self::read) does a file called `name`.
    ///
    /// # Errors
    /// Those of [`read`](Self::read).
    pub fn read_from(&mut self, name: &str, input: impl Read + Send) -> Result<()> {
        let (mut ontology, note) = read_ontology(name, input, &self.limits)?;
        self.notes.extend(note.into_iter().chain(ontology.note_on_imports(name)));
        let kinds = ontology.left_out.iter().sorted().map(|(kind, count)| format!("{kind}: {count}")).join("; ");
        self.notes.extend(
            (!kinds.is_empty())
                .then(|| Diagnostic::new(format!("these give no edge and no rule: {kinds}")).in_file(name)),
        );
        // Only the labels of the edges matter here.
        ontology.edges = ontology.edges.into_iter().unique_by(|edge| edge.label.clone()).collect();
        self.files.push(ontology);
        Ok(())
    }

    /// The spec of all that has been read.
    ///
    /// # Errors
    /// If there is no edge and no rule, or if the spec is past a limit.
    pub fn import(&self) -> Result<Imported> {
        let views: BTreeSet<&str> = self.files.iter().flat_map(|file| &file.edges).map(|edge| &*edge.label).collect();
        if views.is_empty() && self.files.iter().all(|file| file.rules.is_empty()) {
            return Err(Error::invalid("the ontologies have no edge between named classes, and no rule"));
        }
        let (mut rules, mut irregular) = (self.rules(), Vec::new());
        let hierarchy = loop {
            let text = views
                .iter()
                .map(|label| format!("view {}\n", spell(label)))
                .chain(rules.iter().map(|rule| written(rule, spell) + "\n"));
            match Hierarchy::if_regular(&Spec::parse_within(
                "the imported spec",
                &text.collect::<String>(),
                &self.limits,
            )?)? {
                Ok(hierarchy) => break Arc::new(hierarchy),
                Err(faults) => irregular.extend(faults.rules.into_iter().sorted().rev().map(|rule| rules.remove(rule))),
            }
        };
        let labels = hierarchy.spec.0.labels.clone();
        let fed = Implied::new(hierarchy, (0..views.len()).collect()).fed;
        let queries = fed.iter().map(|label| &*labels[label]).collect();

        let mut warnings = Vec::new();
        if let Some(first) = irregular.first() {
            let (count, first) = (counted(irregular.len(), "rule"), shown(&written(first, spell)));
            let message = format!("{count} would break regularity, such as {first}; the closure may be incomplete");
            warnings.push(Diagnostic::new(message).help("each is in the spec as a comment"));
        }
        if !self.files.iter().map(|file| &file.subclass).all_equal() {
            let message =
                "OBO and OWL name things differently, so the rules of the one do not apply to the edges of the other";
            warnings.push(Diagnostic::new(message).help("import files of one format"));
        }
        Ok(Imported { text: self.text([&views, &queries], [&rules, &irregular]), notes: self.notes.clone(), warnings })
    }

    /// The files' rules, and for each label those that carry it along subclass edges.
    fn rules(&self) -> Vec<ChainRule<'_>> {
        let mut rules = OrderedSet::<ChainRule>::default();
        for Ontology { subclass, relations, rules: own, .. } in &self.files {
            rules.extend(own.iter().map(|(chain, label)| (chain.iter().map(String::as_str).collect(), &**label)));
            for label in relations.keys().chain([subclass]) {
                rules.extend([(vec![&**subclass, label], &**label), (vec![label, subclass], label)]);
            }
        }
        rules.into_iter().collect()
    }

    /// A paragraph for each relation: first those that can have answers.
    fn text(&self, [views, queries]: [&BTreeSet<&str>; 2], [rules, irregular]: [&[ChainRule]; 2]) -> String {
        let named = self
            .files
            .iter()
            .rev()
            .flat_map(|file| &file.relations)
            .filter_map(|(label, name)| Some((&**label, name.as_deref()?)));
        let names: OrderedMap<_, _> =
            named.chain(self.files.iter().map(|file| (&*file.subclass, "subclass of"))).collect();
        let labels = || rules.iter().map(|rule| rule.1).chain(views.iter().copied());
        let prefixes = PREFIXES
            .into_iter()
            .filter(|&prefix| labels().any(|label| with_prefix(label, prefix).is_some()))
            .collect_vec();
        let short = |label: &str| match prefixes.iter().find_map(|&prefix| with_prefix(label, prefix)) {
            Some(prefixed) => prefixed,
            None if label == "a" => "\"a\"".to_owned(),
            None => spell(label),
        };
        let mut paragraphs = BTreeMap::<_, Vec<String>>::new();
        let is_subclass = |label: &str| self.files.iter().any(|file| file.subclass == label);
        let mut add = |label: &str, line: String| {
            let title = || vec![format!("# {}", one_line(names.get(label).unwrap_or(&label)))];
            paragraphs
                .entry((!is_subclass(label), !queries.contains(label), label.to_owned()))
                .or_insert_with(title)
                .push(line);
        };
        views.iter().for_each(|label| add(label, format!("view {}", short(label))));
        queries.iter().for_each(|label| add(label, format!("query {}", short(label))));
        rules.iter().for_each(|rule| add(rule.1, written(rule, short)));
        irregular.iter().for_each(|rule| add(rule.1, format!("# not regular: {}", one_line(&written(rule, short)))));

        let opening = "# Imported from ontologies. Each relation has a view if it has edges, a query if it can have answers, and the\n\
                       # rules that imply it.";
        let prefixes = prefixes.iter().map(|(prefix, start)| format!("PREFIX {prefix}: <{start}>"));
        let opening = [opening.to_owned()].into_iter().chain(prefixes).join("\n");
        [opening].into_iter().chain(paragraphs.into_values().map(|lines| lines.join("\n"))).join("\n\n") + "\n"
    }
}

impl Ontology {
    pub(in crate::data) fn note_on_imports(&self, file: &str) -> Option<Diagnostic> {
        let imports = self.imports.iter().map(|import| shown(import)).join(", ");
        (!imports.is_empty()).then(|| {
            Diagnostic::new(format!("its imports are not fetched; give them as files too: {imports}")).in_file(file)
        })
    }
}

fn written((chain, label): &ChainRule, spell: impl Fn(&str) -> String) -> String {
    format!("rule {} => {}", chain.iter().map(|label| spell(label)).join("/"), spell(label))
}

fn with_prefix(label: &str, (prefix, start): (&str, &str)) -> Option<String> {
    let local = as_iri(label)?.strip_prefix(start)?;
    (!local.is_empty() && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'))
        .then(|| format!("{prefix}:{local}"))
}
