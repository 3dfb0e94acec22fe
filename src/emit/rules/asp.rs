//! Plain Datalog, as a subset of ASP-Core-2, and clingo.

use super::{RuleDialect, RuleText};
use crate::emit::names::{LetterCase, Spelling};
use crate::emit::page::Page;

pub(in crate::emit) struct Asp {
    /// Whether to tell clingo what to show, and which predicates may have no facts.
    pub directives: bool,
}

impl RuleDialect for Asp {
    const SPELLING: Spelling = Spelling { case: LetterCase::LowerFirst, is_reserved: |word| word == "not" };
    const COMMENT: &'static str = "%";
    const NOT: &'static str = "not ";
    const NULLARY: &'static str = "";

    fn node(&self, name: &str) -> String {
        asp_string(name)
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        if self.directives {
            let signature =
                |pred| format!("{}/{}", &listing.names[pred], listing.program.predicate(pred).columns.len());
            listing.inputs.iter().for_each(|&(pred, _)| page.line(format!("#defined {}.", signature(pred))));
            page.line(format!("#show {}.", signature(listing.program.output)));
        }
    }
}

/// These three escapes are all that there are; any other character stands for itself.
pub(crate) fn asp_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
