//! Rust source for the `ascent!` macro.

use super::{RuleDialect, RuleText, listed};
use crate::datalog::{Pred, Role, Var};
use crate::emit::names::{LetterCase, Spelling};
use crate::emit::page::Page;
use itertools::Itertools;

/// Rust's keywords and ascent's, and the fields that ascent adds to the struct.
const RESERVED: &str = "abstract agg as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in include_source lattice let loop macro match mod move mut not override priv pub \
    ref relation return scc_iters scc_times self static struct super trait true try type typeof unsafe unsized \
    update_indices_duration update_time_nanos use virtual where while yield";

pub(in crate::emit) struct Ascent;

impl RuleDialect for Ascent {
    const SPELLING: Spelling = Spelling { case: LetterCase::Lower, is_reserved: |word| listed(RESERVED, word) };
    const COMMENT: &'static str = "//";
    const IF: &'static str = "<--";
    const NOT: &'static str = "!";
    const END: &'static str = ";";
    const TEST: &'static str = "if ";
    const INDENT: &'static str = "    ";

    fn variable(&self, var: Var) -> String {
        var.to_string().to_lowercase()
    }

    fn string(&self, text: &str) -> String {
        format!("{text:?}")
    }

    fn fixed_end(&self, listing: &RuleText, pred: Pred, node: &str, page: &mut Page) {
        page.line(format!("    {}(N::from({node:?}));", &listing.names[pred]));
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        let RuleText { program, names, .. } = listing;
        let from_text = if program.constants().next().is_some() { " + From<&'static str>" } else { "" };
        let allowances = allowances(listing);
        if !allowances.is_empty() {
            page.line("pub use rules::Rewriting;\n");
            allowances.into_iter().for_each(|line| page.line(line));
            page.line("mod rules { ascent::ascent! {");
        } else {
            page.line("ascent::ascent! {");
        }
        page.line(
            "    /// `N` is the type of nodes. Start from `default()`, fill the input relations, and call `run()`.",
        );
        page.line(format!("    pub struct Rewriting<N: Clone + Eq + std::hash::Hash{from_text}>;"));
        page.gap();
        if !program.queries.is_empty() {
            page.line("    relation answer(N, &'static str, N);");
        }
        for (pred, predicate) in program.preds() {
            let mut columns = predicate.columns.iter().map(|var| if let Var::Tag(_) = var { "u32" } else { "N" });
            let declaration = format!("relation {}({})", &names[pred], columns.join(", "));
            let Role::Table(rows) = &predicate.role else {
                page.line(format!("    {declaration};"));
                continue;
            };
            let tuple =
                |row: &Vec<u32>| format!("({}{})", row.iter().join(", "), if row.len() == 1 { "," } else { "" });
            page.line(format!("    {declaration} = ["));
            rows.iter()
                .zip(&predicate.row_names)
                .for_each(|(row, names)| page.line(format!("        {}, // {names}", tuple(row))));
            page.line("    ].to_vec();");
        }
    }

    fn close(&self, listing: &RuleText, page: &mut Page) {
        page.unindent(if allowances(listing).is_empty() { "}" } else { "}}" });
    }

    /// The rows are in the declaration, as each fact would be compiled like a rule.
    fn rows(&self, _: &str, _: &[Vec<u32>], _: &[String], _: &mut Page) {}
}

/// The lints that ascent's own code would set off. Only a module can allow them.
fn allowances(RuleText { program, names, .. }: &RuleText) -> Vec<&'static str> {
    let has_nullary = program.predicates.iter().any(|predicate| predicate.columns.is_empty());
    let has_gap = program.preds().any(|(pred, _)| names[pred].contains("__") || names[pred].ends_with('_'));
    let lines = [
        has_nullary.then_some("#[allow(unused_variables)] // in what ascent generates for a relation without columns"),
        has_gap.then_some("#[allow(non_snake_case)] // in names that have two underscores in a row"),
    ];
    lines.into_iter().flatten().collect()
}
