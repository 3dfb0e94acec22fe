//! The generator for languages of rules.

mod ascent;
mod asp;
mod nemo;
mod souffle;

pub(crate) use asp::asp_string;
pub(super) use {ascent::Ascent, asp::Asp, nemo::Nemo, souffle::Souffle};

use super::header::TargetNotes;
use super::names::{Names, Spelling};
use super::page::Page;
use super::{Input, Printed, Request};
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
    /// How the engine reads its input, where that differs from `rpqc run`.
    const READING: Option<&'static str> = None;
    /// Whether the answers of several queries are gathered in `answer/3`.
    const GATHERS: bool = true;

    fn variable(&self, var: Var) -> String {
        var.to_string()
    }

    fn string(&self, text: &str) -> String;

    /// Says that the predicate holds of the fixed end with this name.
    fn fixed_end(&self, listing: &RuleText, pred: Pred, node: &str, page: &mut Page) {
        page.line(format!("{}({}){}", &listing.names[pred], self.string(node), Self::END));
    }

    /// The file of each input, in order. Empty if the language has no way to name one.
    fn files(&self, _: &Program, _: &Names) -> Vec<String> {
        Vec::new()
    }

    /// The files that the program writes: one, or else one for each of its queries.
    fn result_files(&self, _: &Program) -> Vec<String> {
        Vec::new()
    }

    /// All that comes between the header and the rules.
    fn open(&self, listing: &RuleText, page: &mut Page);

    fn close(&self, _: &RuleText, _: &mut Page) {}

    /// The rows of a table, each with the names that it stands for.
    fn rows(&self, name: &str, rows: &[Vec<u32>], names: &[String], page: &mut Page) {
        for (row, names) in rows.iter().zip(names) {
            page.line(format!("{name}({}){} {} {names}", row.iter().join(", "), Self::END, Self::COMMENT));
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

pub(super) fn print<D: RuleDialect>(program: &Program, dialect: &D, request: Request) -> Printed {
    let (names, read) = (Names::of(program, D::SPELLING), program.read());
    let files = dialect.files(program, &names);
    let inputs = program.inputs().enumerate().map(|(index, (pred, view))| {
        let file = files.get(index).cloned().unwrap_or_else(|| format!("{}.tsv", index + 1));
        (
            pred,
            Input {
                view,
                end: program.end_of(pred),
                relation: names[pred].to_owned(),
                file,
                is_read: read.contains(&pred),
            },
        )
    });
    let listing = RuleText { program, inputs: inputs.collect(), names };
    let mut page = Page::new(D::COMMENT);

    let signature = |pred: Pred| format!("{}/{}", &listing.names[pred], program.predicate(pred).columns.len());
    let place = |pred| match listing.inputs.binary_search_by_key(&pred, |input| input.0).map(|at| files.get(at)) {
        Ok(Some(file)) => format!("{}, from {file}", signature(pred)),
        _ => signature(pred),
    };
    let result_files = dialect.result_files(program);
    let relation = if program.queries.is_empty() {
        signature(program.output)
    } else {
        "answer/3, of source, query and target".to_owned()
    };
    let result = match &result_files[..] {
        _ if !D::GATHERS && !program.queries.is_empty() => "a file for each query, named after it".to_owned(),
        [file] => format!("{relation}, to {file}"),
        _ => relation,
    };
    let remarks = D::READING.map(String::from).into_iter().collect();
    program.print_header(
        &mut page,
        place,
        TargetNotes { target: request.target, print: request.print, result, remarks },
    );
    dialect.open(&listing, &mut page);

    page.gap();
    for (pred, predicate) in program.preds() {
        if let Role::Constant(node) = &predicate.role {
            dialect.fixed_end(&listing, pred, node, &mut page);
        }
    }
    for section in &program.sections {
        page.gap();
        page.indented_comment(D::INDENT, &section.comment);
        section.rules.iter().for_each(|rule| listing.rule(rule, dialect, &mut page));
    }
    if D::GATHERS && !program.queries.is_empty() {
        page.gap();
        page.indented_comment(D::INDENT, "The answers of all the queries.");
        let [s, t] = [Var::S, Var::T].map(|var| dialect.variable(var));
        for (called, _, pred) in request.queries(program) {
            let (query, own) = (dialect.string(&called), &listing.names[pred]);
            page.line(format!("{}answer({s}, {query}, {t}) {} {own}({s}, {t}){}", D::INDENT, D::IF, D::END));
        }
    }
    for (pred, predicate) in program.preds() {
        if let Role::Table(rows) = &predicate.role {
            page.gap();
            dialect.rows(&listing.names[pred], rows, &predicate.row_names, &mut page);
        }
    }
    dialect.close(&listing, &mut page);
    let by_file = || result_files.iter().cloned().zip(program.queries().map(|query| query.0.to_owned())).collect();
    let queries = if D::GATHERS { request.query_names(program) } else { by_file() };
    Printed {
        text: page.finish(),
        result_files,
        queries,
        inputs: listing.inputs.into_iter().map(|input| input.1).collect(),
    }
}

impl RuleText<'_> {
    fn inputs_read(&self) -> impl Iterator<Item = &(Pred, Input)> {
        self.inputs.iter().filter(|(_, input)| input.is_read)
    }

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
