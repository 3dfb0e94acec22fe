//! Which column is which.

use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Words for the source, the view and the target. A header that has one whole line of these may have others besides,
/// and the first line beats them all.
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
/// These name no column, but are more often in a header than in a row.
const HINTS: [&str; 5] = ["id", "node", "name", "parent", "child"];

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
        let families = self.shape.families();
        let whole = |family: &[[&str; 3]]| by(family).filter(|named| !named.contains(&None));
        // `from` and `to` beside `source` and `target` may as well be dates as nodes.
        let has_two_pairs_of_ends = [0, 2].into_iter().all(|role| self.named(role, families).len() > 1);
        let only_whole = || families.chunks(1).filter_map(whole).exactly_one().ok().filter(|_| !has_two_pairs_of_ends);
        let named = by(families).or_else(|| whole(&families[..1])).or_else(only_whole)?;
        let mut unnamed = (0..).filter(|&column| !named.contains(&Some(column)));
        named.iter().map(|column| column.or_else(|| unnamed.next())).collect()
    }

    fn named(&self, role: usize, families: &[[&str; 3]]) -> Vec<usize> {
        self.words.iter().positions(|word| families.iter().any(|family| family[role] == word)).collect()
    }
}

/// Whether the first row has a header's word that the second lacks, or is the only one without numbers.
pub(super) fn stands_out(first: &[String], second: &[String]) -> bool {
    let words = |cells: &[String]| {
        let pieces = cells.iter().flat_map(|cell| cell.split(|c: char| !c.is_alphabetic()));
        pieces.filter(|piece| piece.len() > 1).map(str::to_lowercase).collect::<FxHashSet<_>>()
    };
    let is_telling = |word: &String| FAMILIES.as_flattened().iter().chain(&HINTS).any(|known| known == word);
    let ends_are_numbers = |cells: &[String]| {
        [cells.first(), cells.last()]
            .map(|cell| cell.is_some_and(|cell| cell.bytes().all(|byte| byte.is_ascii_digit())))
    };
    words(first).difference(&words(second)).any(is_telling)
        || (ends_are_numbers(first) == [false; 2] && ends_are_numbers(second) == [true; 2])
}

/// `Source_ID`, `source node` and `?source` are all `source`.
fn word(cell: &str) -> String {
    let lower = cell.trim().trim_start_matches('?').to_lowercase();
    let stem = ["id", "node", "name"].into_iter().find_map(|ending| lower.strip_suffix(ending));
    stem.filter(|stem| stem.len() > 1).map_or(&*lower, |stem| stem.trim_end_matches([' ', '_', '-'])).to_owned()
}
