//! Errors and warnings.

use super::{Limit, Phrase};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, io};

/// The result of anything in rpqc that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why rpqc gave no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A spec, a data file or a request is wrong.
    #[error("{0}")]
    Invalid(Box<Diagnostic>),
    /// A file could not be read or written.
    #[error("{what}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file, or what was being done to it.
        what: String,
        /// What the system said.
        cause: Arc<io::Error>,
    },
    /// The work outgrew one of the [`Limits`](crate::Limits).
    #[error("{what} went past the limit of {value} {}; {}", limit.unit(), Phrase::RaiseLimit(*limit))]
    #[non_exhaustive]
    Limit {
        /// The limit that was reached.
        limit: Limit,
        /// Its value.
        value: u64,
        /// What grew.
        what: String,
        /// If a run needed the template for only some pairs, their number. All the others were decided.
        pairs: Option<u64>,
    },
    /// Another thread cancelled the work, through a [`Cancellation`](crate::Cancellation).
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    /// An error that has no place in a file.
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    /// Says how many pairs were waiting for what outgrew a limit.
    pub(crate) fn needed_by(mut self, count: usize) -> Self {
        if let Self::Limit { pairs, .. } = &mut self {
            *pairs = Some(count as u64);
        }
        self
    }

    pub(crate) fn io(what: impl fmt::Display, cause: io::Error) -> Self {
        Self::Io { what: what.to_string(), cause: Arc::new(cause) }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(Box::new(diagnostic))
    }
}

/// A message about the user's input: the cause, its place, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
    /// The file that it is about.
    pub file: Option<String>,
    /// The line there, counted from 1.
    pub line: Option<usize>,
    /// The facts behind the message.
    pub cause: Cause,
    pub(crate) excerpt: Option<(String, Range<usize>)>,
    pub(crate) is_warning: bool,
}

/// What a [`Diagnostic`] is about, for a program to act on. `nearest` is the most similar name that would do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields say what they are")]
pub enum Cause {
    /// The text of a spec or a path is wrong at the diagnostic's place.
    Syntax,
    /// The spec has no view of this name.
    #[non_exhaustive]
    UnknownView { name: String, nearest: Option<String> },
    /// The spec has no query of this name.
    #[non_exhaustive]
    UnknownQuery { name: String, nearest: Option<String> },
    /// No query was named, and the spec has all these.
    #[non_exhaustive]
    SeveralQueries { names: Vec<String> },
    /// No view can match this label of the query.
    #[non_exhaustive]
    UnmatchedLabel { name: String, nearest: Option<String> },
    /// A fixed end is not in the data.
    #[non_exhaustive]
    UnknownNode { name: String, nearest: Option<String> },
    /// A row has the wrong number of cells.
    #[non_exhaustive]
    RowWidth { expected: usize, found: usize },
    /// A row has nothing in this column, counted from 1.
    #[non_exhaustive]
    EmptyCell { column: usize },
    /// The spec's rules are not regular. The diagnostic's place is that of one at fault.
    IrregularRules,
    /// RDF that holds an ontology was read as plain triples.
    OntologyAsTriples,
    /// Only the message tells.
    #[default]
    Other,
}

impl Diagnostic {
    /// The text of the line, and the bytes of it that are meant.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.excerpt.as_ref().map(|(text, span)| (text.as_str(), span.clone()))
    }

    /// The column on its line, in characters counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.excerpt().map(|(text, span)| text[..span.start].chars().count() + 1)
    }

    /// Among the notes on data that was read, whether this one says that something is probably not as it was meant.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        let (message, cause) = (message.into(), Cause::Other);
        Self { message, help: None, file: None, line: None, cause, excerpt: None, is_warning: false }
    }

    #[allow(clippy::wrong_self_convention, reason = "it reads as the other builders do")]
    pub(crate) fn as_warning(self) -> Self {
        Self { is_warning: true, ..self }
    }

    /// Adds a line of help after any that there is.
    pub(crate) fn also(self, advice: impl fmt::Display) -> Self {
        let before = self.help.as_ref().map_or(String::new(), |help| format!("{help}\n  help: "));
        self.help(format!("{before}{advice}"))
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub(crate) fn help(self, help: impl fmt::Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(crate) fn on_line(self, file: &str, line: usize) -> Self {
        Self { line: Some(line), ..self.in_file(file) }
    }

    /// Points at `span` of `text`, or at as much of it as lies on its first line.
    pub(crate) fn at(self, file: &str, text: &str, span: Range<usize>) -> Self {
        let start = text[..span.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let end = text[span.start..].find(['\n', '\r']).map_or(text.len(), |at| span.start + at);
        let excerpt = Some((text[start..end].to_owned(), span.start - start..span.end.min(end) - start));
        Self { excerpt, ..self.on_line(file, super::text::line_number(text.as_bytes(), start)) }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(out, "{file}:")?;
            if let Some(line) = self.line {
                write!(out, "{line}:")?;
            }
            if let Some(column) = self.column() {
                write!(out, "{column}:")?;
            }
            out.write_str(" ")?;
        }
        out.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(out, "\n  help: {help}"))
    }
}
