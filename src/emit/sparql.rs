//! The rewriting as a SPARQL query.

use crate::base::{Error, Result};
use crate::rewrite::Options;
use crate::template::Problem;

impl Problem {
    /// A SELECT whose two columns are the source and the target, in that order; an ASK for `options.boolean`.
    pub(crate) fn sparql(&self, _options: &Options, _base: &str) -> Result<String> {
        Err(Error::invalid("this rewriting has no SPARQL form"))
    }
}
