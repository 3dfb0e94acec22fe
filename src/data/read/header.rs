//! Which column is which.

use crate::base::Diagnostic;
use crate::base::text::{nearest, shown};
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

    /// Of the names of two or three columns, those that this shape has.
    pub fn picked(self, names: &[String]) -> Option<impl Iterator<Item = &String>> {
        let is_kept = move |&(at, _): &(usize, _)| names.len() == self.width() || at != 1;
        (names.len() >= self.width()).then(|| names.iter().enumerate().filter(is_kept).map(|named| named.1))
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

    /// Whether both ends have a column named after them, in words that are unlikely names of nodes.
    pub fn names_both_ends(&self) -> bool {
        [0, 2].into_iter().all(|role| !self.named(role, &FAMILIES[..FAMILIES_FOR_PAIRS]).is_empty())
    }

    /// The end that has no column, if the other end and the view have one.
    pub fn missing_end(&self) -> Option<&'static str> {
        let missing = (0..3).filter(|&role| self.named(role, &FAMILIES[..FAMILIES_FOR_PAIRS]).is_empty());
        missing.exactly_one().ok().filter(|&role| role != 1).map(|role| FAMILIES[0][role])
    }

    /// The columns that an unnamed role could have: all but those of a data frame's index, if enough are left.
    pub fn candidates(&self) -> Vec<usize> {
        let is_index =
            |word: &&String| ["", "index", "level_0"].contains(&word.as_str()) || word.starts_with("unnamed: ");
        let index = self.words.iter().take_while(is_index).count();
        // In Arrow and Parquet, pandas puts it last.
        let end =
            self.words.len() - self.words.iter().rev().take_while(|word| word.starts_with("__index_level_")).count();
        (index.min(end.saturating_sub(self.shape.width()))..end).collect()
    }

    /// Whether the words leave no doubt about any role, given that this is a header.
    pub fn names_every_role(&self) -> bool {
        self.shape.roles().iter().all(|&role| !self.named(role, &FAMILIES).is_empty())
    }

    /// The column of each role. One that no word names gets the first column left. `None` if two could be meant.
    pub fn columns(&self) -> Option<Vec<usize>> {
        let by = |families: &[[&str; 3]]| -> Option<Vec<Option<usize>>> {
            self.shape.roles().iter().map(|&role| self.named(role, families).into_iter().at_most_one().ok()).collect()
        };
        let needs_all = self.roles_named() < self.shape.width() && self.names_every_role();
        let families = if needs_all { &FAMILIES } else { self.shape.families() };
        let whole = |family: &[[&str; 3]]| by(family).filter(|named| !named.contains(&None));
        // `from` and `to` beside `source` and `target` may as well be dates as nodes.
        let has_two_pairs_of_ends = [0, 2].into_iter().all(|role| self.named(role, families).len() > 1);
        let only_whole = || families.chunks(1).filter_map(whole).exactly_one().ok().filter(|_| !has_two_pairs_of_ends);
        let named = by(families).or_else(|| whole(&families[..1])).or_else(only_whole)?;
        let mut unnamed =
            self.candidates().into_iter().chain(self.words.len()..).filter(|&column| !named.contains(&Some(column)));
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

/// The column with this name, or with it in another letter case, or with this number. An error has no place yet.
pub(super) fn column_named(header: &[String], name: &str) -> Result<usize, Box<Diagnostic>> {
    let alike =
        || header.iter().positions(|own| own.trim_start_matches('?').eq_ignore_ascii_case(name)).exactly_one().ok();
    let numbered =
        || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| header.is_empty() || column < header.len());
    header.iter().position(|own| own == name).or_else(alike).or_else(numbered).ok_or_else(|| {
        let help = match nearest(name, header.iter().map(String::as_str)) {
            Some(nearest) => format!("the nearest is {}, of {}", shown(nearest), shown(&header.join(", "))),
            None => "it has no header that is known as one, so its columns are numbered from 1".to_owned(),
        };
        Diagnostic::new(format!("the table has no column {}", shown(name))).help(help).into()
    })
}

/// Neo4j lets each group of nodes number its own. These are the groups of the two ends, if they differ.
pub(super) fn id_spaces(header: &[String]) -> Option<[&str; 2]> {
    let space = |field: &str| header.iter().find_map(|cell| cell.split_once(field)?.1.strip_suffix(')'));
    Some([space(":START_ID(")?, space(":END_ID(")?]).filter(|[one, other]| one != other)
}

/// `Source_ID`, `source node`, `?source` and Neo4j's `:START_ID` are all `source`.
fn word(cell: &str) -> String {
    let lower = cell.trim().trim_start_matches('?').to_lowercase();
    let field = lower.split('(').next().and_then(|name| name.rfind(':').map(|colon| &name[colon..])).unwrap_or(&lower);
    // `rdf:type` is no field.
    let field = if field == ":type" { &lower } else { field };
    let fields = [[":start_id", "_start"], [":type", "_type"], [":end_id", "_end"]];
    if let Some(role) = fields.iter().position(|names| names.contains(&field)) {
        return FAMILIES[0][role].to_owned();
    }
    let stem = ["id", "node", "name"].into_iter().find_map(|ending| lower.strip_suffix(ending));
    stem.filter(|stem| stem.len() > 1).map_or(&*lower, |stem| stem.trim_end_matches([' ', '_', '-'])).to_owned()
}
