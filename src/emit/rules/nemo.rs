//! Nemo.

use super::{RuleDialect, RuleText, listed};
use crate::datalog::{Literal, Program, Rule, Var};
use crate::emit::names::{LetterCase, Names, Spelling};
use crate::emit::page::Page;
use itertools::Itertools;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashSet;

/// Its built-in functions, which it knows in any case.
const RESERVED: &str = "abs and bitand bitor bitshl bitshr bitshru bitxor ceil compare concat contains cos datatype \
    division double equality false float floor fullstr int invertsign iri isdouble isfloat isinteger isiri isnull \
    isnumeric isstring lang lcase levenshtein log luka max min not numgreater numgreatereq numless numlesseq or pow \
    product regex rem round sin sqrt str strafter strbefore strends strlang strlen strrev strstarts substr \
    subtraction sum tan true ucase unequality uridecode uriencode";

pub(in crate::emit) struct Nemo;

impl RuleDialect for Nemo {
    // Files are named after the relations, and some file systems ignore case.
    const SPELLING: Spelling = Spelling { case: LetterCase::Lower, is_reserved: |word| listed(RESERVED, word) };
    const COMMENT: &'static str = "%";
    const NOT: &'static str = "~";
    const END: &'static str = " .";
    // Nemo has no predicates without columns.
    const NULLARY: &'static str = "(1)";

    fn variable(&self, var: Var) -> String {
        format!("?{var}")
    }

    /// Nemo's strings have no escapes.
    fn node(&self, name: &str) -> String {
        if name.contains(|c: char| c.is_control() || matches!(c, '"' | '\\')) {
            format!("URIDECODE(\"{}\")", utf8_percent_encode(name, NON_ALPHANUMERIC))
        } else {
            format!("\"{name}\"")
        }
    }

    fn files(&self, program: &Program, names: &Names) -> Vec<String> {
        program.inputs().map(|(pred, _)| format!("{}.tsv", &names[pred])).collect()
    }

    fn result_file(&self, program: &Program) -> Option<String> {
        Some(format!("{}.tsv", program.predicate(program.output).name))
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        let RuleText { program, names, inputs } = listing;
        // Without a format, Nemo would read 007 as a number, and write a string with its quotes.
        let file = |pred, file: &str| {
            let columns = &program.predicate(pred).columns;
            let format =
                if columns.is_empty() { "int".to_owned() } else { columns.iter().map(|_| "string").join(", ") };
            format!("{} :- tsv{{resource=\"{file}\", format=({format})}} .", &names[pred])
        };
        inputs.iter().for_each(|(pred, input)| page.line(format!("@import {}", file(*pred, &input.file))));
        self.result_file(program).iter().for_each(|name| page.line(format!("@export {}", file(program.output, name))));

        // Nemo 0.10 moves the rules into the import if all that read it have one atom, and then fails on some of them.
        let reads = |rule: &Rule| rule.body.iter().filter_map(Literal::atom).map(|atom| atom.pred).collect_vec();
        let (lone, joined): (Vec<_>, Vec<_>) = program.rules().map(reads).partition(|preds| preds.len() == 1);
        let [lone, joined] = [lone, joined].map(|preds| preds.into_iter().flatten().collect::<FxHashSet<_>>());
        let exposed = inputs.iter().filter(|(pred, _)| lone.contains(pred) && !joined.contains(pred)).collect_vec();
        if !exposed.is_empty() {
            page.comment("This keeps Nemo from moving rules into the imports, which it can get wrong.");
            page.filled("", "@output ", exposed.iter().map(|(_, input)| input.relation.clone()), Self::END);
        }
    }
}
