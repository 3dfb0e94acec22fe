//! How to read data.

use crate::base::text::shown;
use crate::base::{Error, Result};
use std::str::FromStr;

/// A format of data files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// A table with tabs between its cells.
    Tsv,
    /// A table with commas or semicolons between its cells.
    Csv,
    /// RDF as N-Triples.
    NTriples,
    /// RDF as Turtle.
    Turtle,
    /// RDF as N-Quads. All its graphs are read as one.
    NQuads,
    /// RDF as TriG. All its graphs are read as one.
    TriG,
    /// RDF as RDF/XML.
    RdfXml,
    /// An ontology in the OBO format, read as its edges between classes.
    Obo,
    /// An OWL ontology in any RDF syntax, read as its edges between classes. Its name is `ontology`, since `owl` is an
    /// extension of RDF/XML.
    Owl,
}

/// Each format with its name and its file extensions, in the order of declaration.
const FORMATS: [(InputFormat, &str, &[&str]); 9] = [
    (InputFormat::Tsv, "tsv", &["tsv", "facts", "tab"]),
    (InputFormat::Csv, "csv", &["csv"]),
    (InputFormat::NTriples, "ntriples", &["nt"]),
    (InputFormat::Turtle, "turtle", &["ttl"]),
    (InputFormat::NQuads, "nquads", &["nq"]),
    (InputFormat::TriG, "trig", &["trig"]),
    (InputFormat::RdfXml, "rdfxml", &["rdf", "owl", "xml"]),
    (InputFormat::Obo, "obo", &["obo"]),
    (InputFormat::Owl, "ontology", &[]),
];

impl InputFormat {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|row| row.0)
    }

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// The format that a file's extension suggests.
    pub(super) fn of_file(name: &str) -> Option<Self> {
        let extension = stem_and_extension(name).1;
        FORMATS.iter().find(|row| row.2.contains(&&*extension)).map(|row| row.0)
    }

    pub(super) fn is_table(self) -> bool {
        matches!(self, Self::Tsv | Self::Csv)
    }
}

/// A file's name without its folder and any `.gz`, split at its last dot. The extension is in lower case.
pub(super) fn stem_and_extension(name: &str) -> (&str, String) {
    let file = name.rsplit(std::path::is_separator).next().unwrap_or(name);
    let unpacked =
        file.rsplit_once('.').filter(|parts| parts.1.eq_ignore_ascii_case("gz")).map_or(file, |parts| parts.0);
    let (stem, extension) = unpacked.rsplit_once('.').unwrap_or((unpacked, ""));
    (stem, extension.to_ascii_lowercase())
}

impl FromStr for InputFormat {
    type Err = Error;

    /// The format with this name or file extension, in any letter case.
    fn from_str(name: &str) -> Result<Self> {
        let plain = name.to_ascii_lowercase().replace(['-', '/'], "");
        let row = FORMATS.iter().find(|(_, known, extensions)| *known == plain || extensions.contains(&&*plain));
        row.map(|row| row.0).ok_or_else(|| Error::invalid(format!("there is no input format {}", shown(name))))
    }
}

/// How to read data. Start from the default, which guesses, and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of a guess from the file's name and first lines.
    pub format: Option<InputFormat>,
    /// Whether each table has a header, in place of a guess from its words.
    pub header: Option<bool>,
    /// Skips the rows of views that the spec does not have, which are otherwise an error.
    pub ignore_unknown: bool,
    /// In RDF, a plain name stands for this IRI followed by the percent-encoded name.
    pub base: String,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: None, header: None, ignore_unknown: false, base: crate::syntax::DEFAULT_BASE.to_owned() }
    }
}
