//! Rows and lines that do not parse.

use crate::base::{Cause, Diagnostic, Phrase, Result};

/// So many are reported one by one.
const MOST_SHOWN: usize = 5;

/// Those of one file that were skipped.
#[derive(Default)]
pub(super) struct Invalid {
    pub are_skipped: bool,
    first: Vec<Diagnostic>,
    count: usize,
}

impl Invalid {
    /// Fails with the fault, unless such are skipped.
    pub fn excuse(&mut self, fault: Diagnostic) -> Result<()> {
        if !self.are_skipped {
            return Err(fault.into());
        }
        self.count += 1;
        if self.first.len() < MOST_SHOWN {
            self.first
                .push(Diagnostic { message: format!("skipped: {}", fault.message), help: None, ..fault }.as_warning());
        }
        Ok(())
    }

    pub fn into_warnings(self, file: &str) -> impl Iterator<Item = Diagnostic> + use<> {
        let total = Diagnostic::new(format!("skipped {} lines in all that do not parse", self.count)).in_file(file);
        self.first.into_iter().chain((self.count > MOST_SHOWN).then(|| total.as_warning()))
    }
}

/// `what` says which cell is empty. As a node, the empty string would join all the rows that have it.
#[cold]
pub(super) fn empty_cell(what: String, column: usize) -> Diagnostic {
    let help = format!("fill in the cell, or delete the row; to leave out all such rows, {}", Phrase::SayNull(""));
    Diagnostic::new(what).help(help).because(Cause::EmptyCell { column: column + 1 })
}
