//! Plain Datalog, as a subset of ASP-Core-2, and clingo.

use super::{RuleDialect, RuleText};
use crate::datalog::Pred;
use crate::emit::Input;
use crate::emit::names::{LetterCase, Spelling};
use crate::emit::page::Page;
use itertools::Itertools;

pub(in crate::emit) struct Asp {
    /// Whether to tell clingo what to show, and which predicates may have no facts.
    pub directives: bool,
}

impl RuleDialect for Asp {
    const SPELLING: Spelling = Spelling { case: LetterCase::LowerFirst, is_reserved: |word| word == "not" };
    const COMMENT: &'static str = "%";
    const NOT: &'static str = "not ";
    const NULLARY: &'static str = "";

    fn string(&self, text: &str) -> String {
        asp_string(text)
    }

    /// A number or a constant is another term than the string of its letters, and facts are written both ways.
    fn fixed_end(&self, listing: &RuleText, pred: Pred, node: &str, page: &mut Page) {
        let (end, quoted) = (&listing.names[pred], asp_string(node));
        let views = listing.inputs_read().filter(|(_, input)| input.view.is_some()).collect_vec();
        if !is_bare_term(node) || views.is_empty() {
            return page.line(format!("{end}({quoted})."));
        }
        let mut namespace = listing.names.namespace();
        let [spelt, seen] = ["spelt", "seen"].map(|word| namespace.claim(&format!("{end}_{word}")));
        page.comment(&format!("The facts may spell the {end} {quoted} or {node}."));
        page.line(format!("{spelt}({quoted}). {spelt}({node})."));
        for (_, Input { relation, .. }) in views {
            page.line(format!("{seen}(X) :- {spelt}(X), {relation}(X, _). {seen}(X) :- {spelt}(X), {relation}(_, X)."));
        }
        page.line(format!("{end}(X) :- {seen}(X).\n{end}({quoted}) :- not {seen}({node})."));
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        if self.directives {
            let signature =
                |pred| format!("{}/{}", &listing.names[pred], listing.program.predicate(pred).columns.len());
            listing.inputs.iter().for_each(|&(pred, _)| page.line(format!("#defined {}.", signature(pred))));
            let shown = if listing.program.queries.is_empty() {
                signature(listing.program.output)
            } else {
                "answer/3".to_owned()
            };
            page.line(format!("#show {shown}."));
        }
    }
}

fn is_bare_term(name: &str) -> bool {
    let is_constant = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (is_constant && name != "not") || name.parse::<i32>().is_ok_and(|number| number.to_string() == name)
}

/// These three escapes are all that there are; any other character stands for itself.
pub(crate) fn asp_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
