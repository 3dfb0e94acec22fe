//! IRIs as people write them.

use crate::base::text::one_line;
use crate::data::Extensions;
use itertools::Itertools;

/// Each prefix with its IRI, the longest IRI first.
#[derive(Clone, Debug)]
pub(super) struct Prefixes(Vec<(String, String)>);

impl Prefixes {
    /// Those of the spec, and then those of the data. A prefix keeps the meaning that it was given first.
    pub fn of(extensions: &Extensions) -> Self {
        let of_spec = extensions.spec.0.prefixes.iter().map(|(prefix, iri)| (prefix.clone(), iri.clone()));
        let all = of_spec.chain(extensions.nodes.terms.prefixes.iter().cloned()).unique_by(|own| own.0.clone());
        Self(all.sorted_by_key(|own| std::cmp::Reverse(own.1.len())).collect())
    }

    /// The text on one line, with each `<IRI>` in it that has a prefix written by that.
    pub fn shortened(&self, text: &str) -> String {
        let is_plain =
            |local: &&str| !local.is_empty() && local.chars().all(|c| c.is_alphanumeric() || "_-.%:".contains(c));
        let mut pieces = text.split('<');
        let mut short = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let prefixed = piece.split_once('>').and_then(|(iri, rest)| {
                self.0
                    .iter()
                    .find_map(|(prefix, start)| Some([prefix, ":", iri.strip_prefix(start).filter(is_plain)?, rest]))
            });
            short.extend(prefixed.unwrap_or(["<", piece, "", ""]));
        }
        one_line(&short)
    }
}
