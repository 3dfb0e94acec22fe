//! How to read data.

use super::Condition;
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
    /// A table in a Parquet file. Reading it takes the feature `parquet`.
    Parquet,
}

/// Each format with its name and its file extensions, in the order of declaration.
const FORMATS: [(InputFormat, &str, &[&str]); 10] = [
    (InputFormat::Tsv, "tsv", &["tsv", "facts", "tab"]),
    (InputFormat::Csv, "csv", &["csv"]),
    (InputFormat::NTriples, "ntriples", &["nt"]),
    (InputFormat::Turtle, "turtle", &["ttl"]),
    (InputFormat::NQuads, "nquads", &["nq"]),
    (InputFormat::TriG, "trig", &["trig"]),
    (InputFormat::RdfXml, "rdfxml", &["rdf", "owl", "xml"]),
    (InputFormat::Obo, "obo", &["obo"]),
    (InputFormat::Owl, "ontology", &[]),
    (InputFormat::Parquet, "parquet", &["parquet", "pq"]),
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
        match self {
            Self::Tsv | Self::Csv | Self::Parquet => true,
            Self::NTriples | Self::Turtle | Self::NQuads | Self::TriG | Self::RdfXml | Self::Obo | Self::Owl => false,
        }
    }
}

/// A file's name without its folder and any `.gz` or the like, split at its last dot. The extension is in lower case.
pub(super) fn stem_and_extension(name: &str) -> (&str, String) {
    let file = name.rsplit(std::path::is_separator).next().unwrap_or(name);
    let is_packed =
        |ending: &str| ["gz", "zst", "zstd", "bz2", "xz"].iter().any(|known| known.eq_ignore_ascii_case(ending));
    let unpacked = file.rsplit_once('.').filter(|parts| is_packed(parts.1)).map_or(file, |parts| parts.0);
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
    /// The columns of the source, the view and the target, or of the source and the target, in place of a guess. Each is
    /// a name in the header, or a number from 1.
    pub columns: Vec<String>,
    /// Only the rows that pass all these are read. A table that lacks one's column is an error.
    pub conditions: Vec<Condition>,
    /// A row of a table is no tuple if it has one of these texts as its source, view or target.
    pub nulls: Vec<String>,
    /// Skips the rows, and the lines of N-Triples and N-Quads, that do not parse. Warnings report them.
    pub skip_invalid: bool,
    /// Remembers each tuple's file and line, for explanations and proofs. It takes as much memory as the tuples do.
    pub keep_places: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            header: None,
            ignore_unknown: false,
            base: crate::syntax::DEFAULT_BASE.to_owned(),
            columns: Vec::new(),
            conditions: Vec::new(),
            nulls: Vec::new(),
            skip_invalid: false,
            keep_places: false,
        }
    }
}

impl ReadOptions {
    pub(super) fn check(&self) -> Result<()> {
        let refusal = "the columns are those of the source, the view and the target, or of the source and the target";
        if matches!(self.columns.len(), 0 | 2 | 3) { Ok(()) } else { Err(Error::invalid(refusal)) }
    }
}
