//! Errors and warnings.

use super::Limit;
use std::fmt;
use std::ops::Range;

/// The result of anything in rpqc that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why rpqc gave no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A spec, a data file or a request is wrong, or a file could not be read or written.
    #[error("{0}")]
    Invalid(Box<Diagnostic>),
    /// The work outgrew one of the [`Limits`](crate::Limits).
    #[error("{what} went past the limit of {value} {}; raise it with --limit {}=N{}", limit.unit(), limit.name(), limit.way_round())]
    #[non_exhaustive]
    Limit {
        /// The limit that was reached.
        limit: Limit,
        /// Its value.
        value: u64,
        /// What grew.
        what: String,
    },
}

impl Error {
    /// An error that has no place in a file.
    pub fn invalid(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    /// A failure to read or write the named file.
    pub fn io(file: impl fmt::Display, cause: &std::io::Error) -> Self {
        Self::invalid(format!("{file}: {cause}"))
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
    /// That line's text, and the bytes of it that are meant.
    pub excerpt: Option<(String, Range<usize>)>,
}

impl Diagnostic {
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
