//! A name for each predicate that the target can take, and can tell from every other.

use crate::datalog::{Pred, Program, Role};
use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Index;

/// With every prefix and suffix that is added later, this stays within PostgreSQL's 63 bytes.
const LONGEST_NAME: usize = 44;
/// With a suffix and an extension, this stays within the 255 bytes of most file systems.
const LONGEST_FILE_STEM: usize = 240;
/// No view gets these, whatever the options, so that a view's relation never changes its name.
const INTERFACE: [&str; 4] = ["answer", "certain", "start", "goal"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LetterCase {
    Kept,
    /// A capital at the start would make a variable.
    LowerFirst,
    Lower,
}

/// What a target asks of a name, beyond ASCII letters, digits and `_` with a letter first.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub case: LetterCase,
    pub is_reserved: fn(&str) -> bool,
}

impl Spelling {
    fn legal(self, name: &str) -> String {
        let name = match name.strip_prefix('<').and_then(|iri| iri.strip_suffix('>')) {
            Some(iri) => iri.rsplit(['/', '#', ':']).find(|word| !word.is_empty()).unwrap_or(iri),
            None => name,
        };
        let mut legal = String::new();
        for c in name.chars() {
            match without_accent(c) {
                c if c.is_ascii_alphanumeric() || c == '_' => legal.push(c),
                c if c.is_alphanumeric() => legal.push_str(&format!("u{:x}", u32::from(c))),
                _ => legal.push('_'),
            }
        }
        match self.case {
            LetterCase::LowerFirst if !legal.is_empty() => legal[..1].make_ascii_lowercase(),
            LetterCase::Lower => legal.make_ascii_lowercase(),
            _ => {}
        }
        legal.truncate(LONGEST_NAME);
        let starts_well = legal.starts_with(|c: char| c.is_ascii_alphabetic());
        if starts_well && !(self.is_reserved)(&legal) { legal } else { format!("v_{legal}") }
    }
}

fn without_accent(c: char) -> char {
    const ACCENTED: &str = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿ";
    const PLAIN: &[u8] = b"AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyy";
    if c.is_ascii() { c } else { ACCENTED.chars().position(|other| other == c).map_or(c, |at| PLAIN[at].into()) }
}

/// Hands out names, each once.
#[derive(Default)]
pub(super) struct Namespace {
    taken: FxHashSet<String>,
    /// The last number that was added to each name.
    suffixes: FxHashMap<String, usize>,
}

impl Namespace {
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(wanted.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        name
    }
}

/// A name for each predicate.
pub(super) struct Names(Vec<String>);

impl Names {
    /// The inputs choose first, and of them first those that need no change.
    pub fn of(program: &Program, spelling: Spelling) -> Self {
        let wanted = program.preds().map(|(_, predicate)| match (&predicate.role, spelling.legal(&predicate.name)) {
            (Role::View(_), name) if INTERFACE.contains(&name.as_str()) => format!("v_{name}"),
            (_, name) => name,
        });
        let mut names = wanted.collect_vec();
        let turns = program.preds().sorted_by_key(|&(pred, predicate)| {
            let is_input = matches!(predicate.role, Role::View(_) | Role::Marked(_));
            (pred != program.output || !program.queries.is_empty(), !is_input, names[pred.0] != predicate.name)
        });
        let mut namespace = Namespace::default();
        if !program.queries.is_empty() {
            namespace.claim("answer");
        }
        turns.for_each(|(pred, _)| names[pred.0] = namespace.claim(&names[pred.0]));
        Self(names)
    }

    /// Hands out further names, which none of the predicates has.
    pub fn namespace(&self) -> Namespace {
        Namespace { taken: self.0.iter().cloned().collect(), ..Namespace::default() }
    }
}

impl Index<Pred> for Names {
    type Output = str;

    fn index(&self, pred: Pred) -> &str {
        &self.0[pred.0]
    }
}

/// The name as part of a file's name: all but `A-Za-z0-9_-` is percent-encoded.
pub(super) fn file_stem(name: &str) -> String {
    const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');
    let mut stem = utf8_percent_encode(name, ENCODED).to_string();
    stem.truncate(LONGEST_FILE_STEM);
    stem
}
