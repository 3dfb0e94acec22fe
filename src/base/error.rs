//! Errors and warnings.

use super::Limit;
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
    #[error("{what} went past the limit of {value} {}; raise it with --limit {}=N", limit.unit(), limit.name())]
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
    pub(crate) excerpt: Option<(String, Range<usize>)>,
}

impl Diagnostic {
    /// The text of the line, and the bytes of it that are meant.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.excerpt.as_ref().map(|(text, span)| (text.as_str(), span.clone()))
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, file: None, line: None, excerpt: None }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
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
            if let Some((text, span)) = &self.excerpt {
                write!(out, "{}:", text[..span.start].chars().count() + 1)?;
            }
            out.write_str(" ")?;
        }
        out.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(out, "\n  help: {help}"))
    }
}
