//! Files with a node's name on each line.

use super::cells::{Record, Splitter};
use super::loader::{name_of, open};
use super::text::Text;
use crate::base::text::shown;
use crate::base::{Diagnostic, Limit, Limits, Result};
use std::io::Read;
use std::path::Path;

/// The names in a file that has one a line, for [`Options::sources`](crate::Options::sources). Each is written as a cell of
/// TSV is, so a column of answers can be read back. Empty lines and comments are skipped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeList {
    /// In the order of the file.
    pub names: Vec<String>,
    /// What the user may want to know about how it was read.
    pub notes: Vec<Diagnostic>,
}

impl NodeList {
    /// Reads a file, compressed or not.
    ///
    /// # Errors
    /// If it cannot be read, has several cells on a line or a quote that is wrong, or is past a limit.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        Self::read_from(&name_of(path.as_ref()), open(path.as_ref())?, limits)
    }

    /// Reads a stream, which messages call `name`.
    ///
    /// # Errors
    /// Those of [`NodeList::read`].
    pub fn read_from(name: &str, input: impl Read + Send, limits: &Limits) -> Result<Self> {
        let (mut text, mut whole) = (Text::new(name, input, limits, Limit::LineLength)?, String::new());
        while !text.is_finished() {
            text.append_lines(&mut whole)?;
        }
        let (mut splitter, mut names) = (Splitter::new(&whole, b'\t', 1), Vec::new());
        while !splitter.is_finished() {
            let line = splitter.line;
            match splitter.record() {
                Record::Blank | Record::Comment(_) => {}
                Record::Cells if splitter.cells.len() == 1 => names.push(splitter.cell(0).to_owned()),
                record => {
                    let row = if let Record::Cells = record {
                        splitter.contents().collect::<Vec<_>>().join(" ")
                    } else {
                        splitter.skip_line().to_owned()
                    };
                    let help = "write one name a line; one that holds a tab or starts with a quote goes in quotes, with its own doubled";
                    return Err(Diagnostic::new(format!("{} is not one name", shown(&row)))
                        .help(help)
                        .on_line(name, line)
                        .into());
                }
            }
        }
        Ok(Self { names, notes: text.into_note().into_iter().collect() })
    }
}
