//! The generator for languages of rules.

mod ascent;
mod asp;
mod nemo;
mod souffle;

pub(crate) use asp::asp_string;
pub(super) use {ascent::Ascent, asp::Asp, nemo::Nemo, souffle::Souffle};

use super::names::{Names, Spelling};
use super::page::Page;
use super::{Input, Printed};
use crate::datalog::{Atom, Literal, Pred, Program, Role, Rule, Var};
use itertools::Itertools;

/// What differs between languages of rules. The defaults are those of plain Datalog.
pub(super) trait RuleDialect {
    const SPELLING: Spelling;
    const COMMENT: &'static str;
    const IF: &'static str = ":-";
    const NOT: &'static str;
    const END: &'static str = ".";
    /// What follows the name of a predicate without columns.
    const NULLARY: &'static str = "()";
    /// What comes before a comparison.
    const TEST: &'static str = "";
    const INDENT: &'static str = "";

    fn variable(&self, var: Var) -> String {
        var.to_string()
    }

    fn node(&self, name: &str) -> String;

    /// The file of each input, in order. Empty if the language has no way to name one.
    fn files(&self, _: &Program, _: &Names) -> Vec<String> {
        Vec::new()
    }

    /// The file that the program writes.
    fn result_file(&self, _: &Program) -> Option<String> {
        None
    }

    /// All that comes between the header and the rules.
    fn open(&self, listing: &RuleText, page: &mut Page);

    fn close(&self, _: &Program, _: &mut Page) {}

    /// The rows of a table.
    fn rows(&self, name: &str, rows: &[Vec<u32>], page: &mut Page) {
        for rows in rows.chunks(4) {
            page.line(rows.iter().map(|row| format!("{name}({}){}", row.iter().join(", "), Self::END)).join(" "));
        }
    }
}

/// A program with its names in one dialect.
pub(super) struct RuleText<'a> {
    program: &'a Program,
    names: Names,
    /// The inputs, in order.
    inputs: Vec<(Pred, Input)>,
}

pub(super) fn print<D: RuleDialect>(program: &Program, dialect: &D) -> Printed {
    let names = Names::of(program, D::SPELLING);
    let files = dialect.files(program, &names);
    let inputs = program.inputs().enumerate().map(|(index, (pred, view))| {
        let file = files.get(index).cloned().unwrap_or_else(|| format!("{}.tsv", index + 1));
        (pred, Input { view, relation: names[pred].to_owned(), file })
    });
    let listing = RuleText { program, inputs: inputs.collect(), names };
    let mut page = Page::new(D::COMMENT);

    let signature = |pred: Pred| format!("{}/{}", &listing.names[pred], program.predicate(pred).columns.len());
    let place = |pred| match listing.inputs.binary_search_by_key(&pred, |input| input.0).map(|at| files.get(at)) {
        Ok(Some(file)) => format!("{}, from {file}", signature(pred)),
        _ => signature(pred),
    };
    let result_file = dialect.result_file(program);
    let written = result_file.as_ref().map_or(String::new(), |file| format!(", to {file}"));
    program.print_header(&mut page, place, &format!("{}{written}", signature(program.output)));
    dialect.open(&listing, &mut page);

    page.gap();
    for (pred, predicate) in program.preds() {
        if let Role::Constant(node) = &predicate.role {
            page.line(format!("{}{}({}){}", D::INDENT, &listing.names[pred], dialect.node(node), D::END));
        }
    }
    for section in &program.sections {
        page.gap();
        page.indented_comment(D::INDENT, &section.comment);
        section.rules.iter().for_each(|rule| listing.rule(rule, dialect, &mut page));
    }
    for (pred, predicate) in program.preds() {
        if let Role::Table(rows) = &predicate.role {
            page.gap();
            dialect.rows(&listing.names[pred], rows, &mut page);
        }
    }
    dialect.close(program, &mut page);
    Printed { text: page.finish(), result_file, inputs: listing.inputs.into_iter().map(|input| input.1).collect() }
}

impl RuleText<'_> {
    fn rule<D: RuleDialect>(&self, rule: &Rule, dialect: &D, page: &mut Page) {
        // Engines warn of a variable that is used once.
        let uses = rule.vars().counts();
        let variable = |var: &Var| if uses[var] == 1 { "_".to_owned() } else { dialect.variable(*var) };
        let atom = |atom: &Atom| match atom.vars.is_empty() {
            true => format!("{}{}", &self.names[atom.pred], D::NULLARY),
            false => format!("{}({})", &self.names[atom.pred], atom.vars.iter().map(variable).join(", ")),
        };
        let literal = |literal: &Literal| match literal {
            Literal::Holds(holds) => atom(holds),
            Literal::Not(fails) => format!("{}{}", D::NOT, atom(fails)),
            Literal::Differ(one, other) => format!("{}{} != {}", D::TEST, variable(one), variable(other)),
        };
        // Some engines read a body from left to right, and need each variable bound before it is tested.
        let body = rule.body.iter().sorted_by_key(|literal| !matches!(literal, Literal::Holds(_)));
        let opening = if rule.body.is_empty() { atom(&rule.head) } else { format!("{} {} ", atom(&rule.head), D::IF) };
        page.filled(D::INDENT, &opening, body.map(literal), D::END);
    }
}

/// Whether the word is in a list that spaces separate.
fn listed(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}
