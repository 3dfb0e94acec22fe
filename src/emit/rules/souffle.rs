//! Soufflé.

use super::{RuleDialect, RuleText, listed};
use crate::datalog::{Program, Var};
use crate::emit::names::{LetterCase, Names, Namespace, Spelling, file_stem};
use crate::emit::page::Page;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Its keywords, functors and types, and the macros that its C preprocessor defines.
const RESERVED: &str = "as autoinc band bnot bor brie bshl bshr bshru btree btree_delete bxor cat contains count \
    debug_delta eqrel false float inline input land lnot lor lxor magic match max mean min nil no_inline no_magic \
    number ord output overridable printsize range recursive_iteration_cnt stateful strlen substr sum symbol to_float \
    to_number to_string to_unsigned true unsigned i386 linux unix RAM_DOMAIN_SIZE";

pub(in crate::emit) struct Souffle;

impl RuleDialect for Souffle {
    const SPELLING: Spelling = Spelling { case: LetterCase::Kept, is_reserved: |word| listed(RESERVED, word) };
    const COMMENT: &'static str = "//";
    const NOT: &'static str = "!";
    const READING: Option<&'static str> = Some(
        "Souffle does not read files as `rpqc run` does. It drops the CR of a CRLF, but it keeps quotes, spaces and any \
         other CR as parts of names, takes a header, a comment or an empty cell for nodes, and fails on an empty line.",
    );
    const GATHERS: bool = false;

    fn string(&self, name: &str) -> String {
        let mut literal = String::from('"');
        for c in name.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => literal.extend(c.escape_default()),
                '\x0b' => literal.push_str("\\v"),
                '\x0c' => literal.push_str("\\f"),
                _ => literal.push(c),
            }
        }
        literal + "\""
    }

    fn files(&self, program: &Program, _: &Names) -> Vec<String> {
        let mut stems = Namespace::default();
        program.inputs().map(|(pred, _)| stems.claim(&file_stem(&program.predicate(pred).name)) + ".facts").collect()
    }

    fn result_files(&self, program: &Program) -> Vec<String> {
        let mut stems = Namespace::default();
        let names = program.queries().map(|query| query.0).chain(program.queries.is_empty().then_some(&*program.name));
        names.map(|name| stems.claim(&file_stem(name)) + ".csv").collect()
    }

    fn open(&self, listing: &RuleText, page: &mut Page) {
        let RuleText { program, names, inputs } = listing;
        let column = |var: &Var| {
            format!("{}: {}", var.to_string().to_lowercase(), if let Var::Tag(_) = var { "number" } else { "symbol" })
        };
        let unread: FxHashSet<_> = inputs.iter().filter(|(_, input)| !input.is_read).map(|input| input.0).collect();
        for (columns, preds) in
            &program.preds().filter(|(pred, _)| !unread.contains(pred)).chunk_by(|(_, predicate)| &predicate.columns)
        {
            let closing = format!("({})", columns.iter().map(column).join(", "));
            page.filled("", ".decl ", preds.map(|(pred, _)| names[pred].to_owned()), &closing);
        }
        page.gap();
        for (_, input) in listing.inputs_read() {
            let is_default = input.file.strip_suffix(".facts") == Some(&input.relation);
            let file = if is_default { String::new() } else { format!("(filename=\"{}\")", input.file) };
            page.line(format!(".input {}{file}", input.relation));
        }
        for (file, output) in
            self.result_files(program).iter().zip(program.queries().map(|query| query.1).chain([program.output]))
        {
            page.line(format!(".output {}(filename=\"{file}\")", &names[output]));
        }
    }
}
