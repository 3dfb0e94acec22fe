//! The answers of the maximal union of conjunctive path queries.

use super::{Ends, Tuples};
use crate::base::{Error, Result};
use crate::template::Problem;

impl Problem {
    /// In any order.
    pub(super) fn conjunctive_answers(
        &self,
        _tuples: Tuples,
        _variables: usize,
        _ends: Ends,
    ) -> Result<Vec<(u32, u32)>> {
        Err(Error::invalid("-m conjunctive is not built yet"))
    }
}
