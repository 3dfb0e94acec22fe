//! How plain names and RDF terms stand for each other.

use super::nodes::Nodes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::borrow::Cow;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What a set of nodes remembers of the RDF that was read into it.
#[derive(Clone, Debug, Default)]
pub(super) struct Terms {
    /// The number of RDF files so far, which keeps their blank nodes apart.
    pub files: usize,
    /// How many nodes first occurred in them.
    pub nodes: usize,
    /// The base that the last of them was read with.
    pub base: Option<String>,
}

impl Terms {
    /// The terms that a plain name may stand for.
    pub fn spellings(&self, name: &str) -> impl Iterator<Item = String> {
        let spell = move |base| [format!("<{base}{}>", utf8_percent_encode(name, RESERVED)), format!("<{base}{name}>")];
        self.base.iter().flat_map(spell)
    }
}

/// The plain name that stands for this term, if it is an IRI under the base.
pub(super) fn plain_name<'a>(term: &'a str, base: &str) -> Option<Cow<'a, str>> {
    let local = term.strip_prefix('<')?.strip_prefix(base)?.strip_suffix('>').filter(|local| !local.is_empty())?;
    percent_decode_str(local).decode_utf8().ok()
}

/// Makes one node of each plain name and the RDF node that it stands for. The RDF term is the name that stays.
pub(super) fn merge_plain_names(nodes: &mut Nodes, relations: &mut [Vec<(u32, u32)>]) {
    let Some(base) = nodes.terms.base.as_ref().filter(|_| nodes.terms.nodes < nodes.len()) else { return };
    let all = 0..nodes.len() as u32;
    let twin = |term| Some((nodes.find_exactly(&plain_name(nodes.name(term), base)?)?, term));
    let twins: rustc_hash::FxHashMap<u32, u32> = all.clone().filter_map(twin).collect();
    if twins.is_empty() {
        return;
    }
    let mut merged = Nodes::default();
    merged.terms = nodes.terms.clone();
    let numbers: Vec<u32> = all.map(|node| merged.intern(nodes.name(*twins.get(&node).unwrap_or(&node)))).collect();
    for (source, target) in relations.iter_mut().flatten() {
        (*source, *target) = (numbers[*source as usize], numbers[*target as usize]);
    }
    *nodes = merged;
}
