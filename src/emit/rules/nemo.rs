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
    const READING: Option<&'static str> = Some(
        "Nemo does not read files as `rpqc run` does. It takes quotes off and ends a line at a CR, but it keeps spaces, \
         takes a header, a comment or an empty cell for nodes, and passes over a row of another width without a word.",
    );

    fn variable(&self, var: Var) -> String {
        format!("?{var}")
    }

    /// Nemo's strings have no escapes.
    fn string(&self, name: &str) -> String {
        if name.contains(|c: char| c.is_control() || matches!(c, '"' | '\\')) {
            format!("URIDECODE(\"{}\")", utf8_percent_encode(name, NON_ALPHANUMERIC))
        } else {
            format!("\"{name}\"")
        }
    }

    fn files(&self, program: &Program, names: &Names) -> Vec<String> {
        program.inputs().map(|(pred, _)| format!("{}.tsv", &names[pred])).collect()
    }

    fn result_files(&self, program: &Program) -> Vec<String> {
        let name = if program.queries.is_empty() { &program.predicate(program.output).name } else { "answer" };
        vec![format!("{name}.tsv")]
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        let RuleText { program, names, inputs } = listing;
        // Without a format, Nemo would read 007 as a number, and write a string with its quotes.
        let file = |relation: &str, columns: usize, file: &str| {
            let format = if columns == 0 { "int".to_owned() } else { vec!["string"; columns].join(", ") };
            format!("{relation} :- tsv{{resource=\"{file}\", format=({format})}} .")
        };
        let width = |pred| program.predicate(pred).columns.len();
        for (pred, input) in listing.inputs_read() {
            page.line(format!("@import {}", file(&input.relation, width(*pred), &input.file)));
        }
        let (output, columns) =
            if program.queries.is_empty() { (&names[program.output], width(program.output)) } else { ("answer", 3) };
        page.line(format!("@export {}", file(output, columns, &self.result_files(program)[0])));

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
