//! Which column is which.

use itertools::Itertools;

/// Words for the source, the view and the target. A header that has one whole line of these may have others besides.
const FAMILIES: [[&str; 3]; 9] = [
    ["source", "view", "target"],
    ["subject", "predicate", "object"],
    ["from", "label", "to"],
    ["src", "rel", "dst"],
    ["origin", "property", "destination"],
    ["subj", "pred", "obj"],
    ["head", "relation", "tail"],
    ["start", "edge", "end"],
    ["s", "p", "o"],
];
/// The later families are likely names of nodes, so two of their words alone do not make a header.
const FAMILIES_FOR_PAIRS: usize = 6;

/// What a table's rows hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A source, a view or label, and a target.
    Triples,
    /// A source and a target. The file's name gives the rest.
    Pairs,
}

impl Shape {
    pub fn width(self) -> usize {
        self.roles().len()
    }

    fn roles(self) -> &'static [usize] {
        if self == Self::Triples { &[0, 1, 2] } else { &[0, 2] }
    }

    fn families(self) -> &'static [[&'static str; 3]] {
        if self == Self::Triples { &FAMILIES } else { &FAMILIES[..FAMILIES_FOR_PAIRS] }
    }
}

/// The words of a row that may be a header.
pub(super) struct Header {
    shape: Shape,
    words: Vec<String>,
}

impl Header {
    pub fn new(shape: Shape, cells: &[String]) -> Self {
        Self { shape, words: cells.iter().map(|cell| word(cell)).collect() }
    }

    /// How many of the source, the view and the target have a column named after them.
    pub fn roles_named(&self) -> usize {
        self.shape.roles().iter().filter(|&&role| !self.named(role, self.shape.families()).is_empty()).count()
    }

    /// The column of each role. One that no word names gets the first column left. `None` if two could be meant.
    pub fn columns(&self) -> Option<Vec<usize>> {
        let by = |families: &[[&str; 3]]| -> Option<Vec<Option<usize>>> {
            self.shape.roles().iter().map(|&role| self.named(role, families).into_iter().at_most_one().ok()).collect()
        };
        let whole_families = self.shape.families().chunks(1).filter_map(by).filter(|named| !named.contains(&None));
        let named = by(self.shape.families()).or_else(|| whole_families.exactly_one().ok())?;
        let mut unnamed = (0..).filter(|&column| !named.contains(&Some(column)));
        named.iter().map(|column| column.or_else(|| unnamed.next())).collect()
    }

    fn named(&self, role: usize, families: &[[&str; 3]]) -> Vec<usize> {
        self.words.iter().positions(|word| families.iter().any(|family| family[role] == word)).collect()
    }
}

/// `Source_ID`, `source node` and `?source` are all `source`.
fn word(cell: &str) -> String {
    let lower = cell.trim().trim_start_matches('?').to_lowercase();
    let stem = ["id", "node", "name"].into_iter().find_map(|ending| lower.strip_suffix(ending));
    stem.filter(|stem| stem.len() > 1).map_or(&*lower, |stem| stem.trim_end_matches([' ', '_', '-'])).to_owned()
}
