//! The table that each input is read from.

use super::EXPORTED;
use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Error, Result};
use crate::datalog::{Pred, Program};
use crate::emit::names::Names;
use crate::emit::{PrintOptions, Purpose, Request};
use itertools::Itertools;
use rustc_hash::FxHashSet;

pub(in crate::emit) struct ViewSource {
    pub(super) pred: Pred,
    /// The view's number, or `None` for a unary input.
    pub(super) view: Option<usize>,
    /// The input's name as a plain word.
    pub(super) relation: String,
    /// The table's name, after those of its catalog and schema.
    pub(super) path: Vec<String>,
    /// The columns of the nodes.
    pub(super) columns: Vec<String>,
    /// In a table of triples, the column of the view, and what it may hold for this one.
    pub(super) among: Option<(String, Vec<String>)>,
    /// Whether the user chose the table.
    pub(super) is_mapped: bool,
    pub(super) is_read: bool,
}

impl ViewSource {
    /// An export's tables are in the schema `temporary`, if there is one.
    pub(super) fn all(program: &Program, names: &Names, request: Request, temporary: &[&str]) -> Result<Vec<Self>> {
        let views = program.inputs().filter(|input| input.1.is_some()).map(|(pred, _)| &*program.predicate(pred).name);
        let (views, read) = (views.collect_vec(), program.read());
        check(request.print, &views)?;
        let views: FxHashSet<_> = views.into_iter().collect();
        let source = |(pred, view): (Pred, Option<usize>)| {
            let (name, relation) = (&program.predicate(pred).name, names[pred].to_owned());
            let columns: &[&str] = if view.is_some() { &["source", "target"] } else { &["node"] };
            let path = match request.purpose {
                Purpose::Export if !temporary.is_empty() => {
                    temporary.iter().map(|&part| part.to_owned()).chain([format!("{EXPORTED}{relation}")]).collect()
                }
                _ => vec![relation.clone()],
            };
            let columns = columns.iter().map(|&column| column.to_owned()).collect();
            let own = Self {
                pred,
                view,
                relation,
                path,
                columns,
                among: None,
                is_mapped: false,
                is_read: read.contains(&pred),
            };
            match (request.print.tables.iter().find(|table| table.view == *name), &request.print.triples) {
                _ if view.is_none() => own,
                (Some(table), _) => {
                    Self { path: table.table.clone(), columns: table.columns.to_vec(), is_mapped: true, ..own }
                }
                (None, Some(triples)) => {
                    let [source, middle, target] = triples.columns.clone();
                    let others =
                        program.predicate(pred).spellings.iter().filter(|other| !views.contains(other.as_str()));
                    let among = Some((middle, [name].into_iter().chain(others).cloned().collect()));
                    Self { path: triples.table.clone(), columns: vec![source, target], among, is_mapped: true, ..own }
                }
                (None, None) => own,
            }
        };
        Ok(program.inputs().map(source).collect())
    }

    pub(super) fn table(&self, quote: fn(&str) -> String) -> String {
        self.path.iter().map(|name| quote(name)).join(".")
    }

    pub(super) fn quoted_columns(&self, quote: fn(&str) -> String) -> Vec<String> {
        self.columns.iter().map(|name| if self.is_mapped { quote(name) } else { name.clone() }).collect()
    }

    pub(super) fn described(&self, quote: fn(&str) -> String) -> String {
        let among =
            self.among.iter().map(|(column, names)| format!(" where {} is {}", quote(column), names.join(" or ")));
        format!("table {}({}){}", self.table(quote), self.quoted_columns(quote).join(", "), among.format(""))
    }
}

fn check(print: &PrintOptions, views: &[&str]) -> Result<()> {
    if let Some(unknown) = print.tables.iter().find(|table| !views.contains(&&*table.view)) {
        let error = Diagnostic::new(format!("the spec has no view {} to read from a table", shown(&unknown.view)));
        let help =
            nearest(&unknown.view, views.iter().copied()).map(|name| format!("the nearest view is {}", shown(name)));
        return Err(Diagnostic { help, ..error }.into());
    }
    if let Some(twice) = print.tables.iter().map(|table| &table.view).duplicates().next() {
        return Err(Error::invalid(format!("the view {} is given two tables", shown(twice))));
    }
    let tables =
        print.tables.iter().map(|table| (format!("the view {}", shown(&table.view)), &table.table, &table.columns[..]));
    let triples = print.triples.iter().map(|triples| ("triples".to_owned(), &triples.table, &triples.columns[..]));
    let is_odd = |name: &String| name.is_empty() || name.contains(char::is_control);
    match tables.chain(triples).find(|(_, table, columns)| table.is_empty() || table.iter().chain(*columns).any(is_odd))
    {
        Some((what, ..)) => {
            Err(Error::invalid(format!("the table of {what} has a name that is empty or holds a control character")))
        }
        None => Ok(()),
    }
}
