//! The maximal union of conjunctive path queries, as a program.

use crate::base::{Error, Result};
use crate::datalog::Pred;
use crate::rewrite::draft::Draft;
use crate::template::Problem;

impl Problem {
    pub(crate) fn draft_conjunctive(&self, _draft: &mut Draft, _variables: usize) -> Result<Pred> {
        Err(Error::invalid("-m conjunctive is not built yet"))
    }
}
