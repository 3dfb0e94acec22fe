//! How plain names and RDF terms stand for each other.

use super::nodes::Nodes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::borrow::Cow;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What a set of nodes remembers of the RDF that was read into it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    /// The number of RDF files so far, which keeps their blank nodes apart.
    pub files: usize,
    /// How many nodes first occurred in them.
    pub nodes: usize,
    /// The base that the last of them was read with.
    pub base: Option<String>,
    /// The prefixes that they declare, each with its IRI.
    pub prefixes: Vec<(String, String)>,
    /// Whether RDF's terms were read from a table of SPARQL results.
    pub has_results: bool,
    /// Whether a table was CSV, in which SPARQL's results lose the brackets round their IRIs.
    pub has_csv: bool,
    /// Whether a row named its view or label by such an IRI.
    pub has_bare_relation: bool,
}

impl Terms {
    /// The terms that a plain name may stand for.
    pub fn spellings(&self, name: &str) -> impl Iterator<Item = String> {
        let spell = move |base| [format!("<{base}{}>", utf8_percent_encode(name, RESERVED)), format!("<{base}{name}>")];
        self.bracketed(name).into_iter().chain(self.base.iter().flat_map(spell))
    }

    fn reads_bare_iris(&self) -> bool {
        self.has_bare_relation || self.has_csv && (self.files > 0 || self.has_results)
    }

    fn bracketed(&self, name: &str) -> Option<String> {
        (self.reads_bare_iris() && is_bare_iri(name)).then(|| format!("<{name}>"))
    }
}

/// `MONDO:1` is a valid IRI too, but nobody means it as one.
pub(super) fn is_bare_iri(name: &str) -> bool {
    let is_meant = |(scheme, rest): (&str, &str)| rest.starts_with("//") || ["urn", "mailto", "tag"].contains(&scheme);
    name.split_once(':').is_some_and(is_meant) && oxiri::Iri::parse(name).is_ok()
}

/// The plain name that stands for this term, if it is an IRI under the base.
pub(super) fn plain_name<'a>(term: &'a str, base: &str) -> Option<Cow<'a, str>> {
    let local = term.strip_prefix('<')?.strip_prefix(base)?.strip_suffix('>').filter(|local| !local.is_empty())?;
    percent_decode_str(local).decode_utf8().ok()
}

/// Makes one node of each plain name or bare IRI and the RDF node that it stands for. The RDF term is the name that stays.
pub(super) fn merge_plain_names(nodes: &mut Nodes, relations: &mut [Vec<(u32, u32)>]) {
    let (terms, all) = (&nodes.terms, 0..nodes.len() as u32);
    if terms.nodes >= nodes.len() || terms.base.is_none() && !terms.reads_bare_iris() {
        return;
    }
    let renamed = |node| {
        let name = nodes.name(node);
        let twin = || Some((nodes.find_exactly(&plain_name(name, terms.base.as_ref()?)?)?, name.to_owned()));
        terms.bracketed(name).map(|term| (node, term)).or_else(twin)
    };
    let renamed: rustc_hash::FxHashMap<u32, String> = all.clone().filter_map(renamed).collect();
    if renamed.is_empty() {
        return;
    }
    let mut merged = Nodes::default();
    (merged.terms, merged.integers) = (terms.clone(), None);
    let numbers: Vec<u32> =
        all.map(|node| merged.intern(renamed.get(&node).map_or(nodes.name(node), |term| term))).collect();
    for (source, target) in relations.iter_mut().flatten() {
        (*source, *target) = (numbers[*source as usize], numbers[*target as usize]);
    }
    *nodes = merged;
}
