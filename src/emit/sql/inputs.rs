//! The tables that a query reads, and how their nodes get numbers.

use super::{NAMES, Script, Select, bracketed};
use crate::base::text::{nearest, shown};
use crate::base::{Diagnostic, Error, Result};
use crate::datalog::{Pred, Program};
use crate::emit::ViewTable;
use crate::emit::names::Names;
use itertools::Itertools;

/// The table that an input is read from.
pub(in crate::emit) struct ViewSource {
    pub(super) pred: Pred,
    /// The table's name, after those of its catalog and schema.
    pub(super) path: Vec<String>,
    pub(super) column_names: Vec<String>,
    /// Whether the user chose the table.
    pub(super) is_mapped: bool,
}

impl ViewSource {
    pub(super) fn all(program: &Program, names: &Names, mapped: &[ViewTable]) -> Result<Vec<Self>> {
        let views =
            || program.inputs().filter(|input| input.1.is_some()).map(|(pred, _)| &*program.predicate(pred).name);
        if let Some(unknown) = mapped.iter().find(|table| !views().contains(&*table.view)) {
            let error = Diagnostic::new(format!("the spec has no view {} to read from a table", shown(&unknown.view)));
            let help = nearest(&unknown.view, views()).map(|name| format!("the nearest view is {}", shown(name)));
            return Err(Diagnostic { help, ..error }.into());
        }
        if let Some(twice) = mapped.iter().map(|table| &table.view).duplicates().next() {
            return Err(Error::invalid(format!("the view {} is given two tables", shown(twice))));
        }
        let is_odd = |name: &String| name.is_empty() || name.contains(char::is_control);
        if let Some(odd) =
            mapped.iter().find(|table| table.table.is_empty() || table.table.iter().chain(&table.columns).any(is_odd))
        {
            let message = format!(
                "the table of the view {} has a name that is empty or holds a control character",
                shown(&odd.view)
            );
            return Err(Error::invalid(message));
        }
        let source = |(pred, view): (Pred, Option<usize>)| match mapped
            .iter()
            .find(|table| view.is_some() && table.view == program.predicate(pred).name)
        {
            Some(table) => {
                Self { pred, path: table.table.clone(), column_names: table.columns.to_vec(), is_mapped: true }
            }
            None => {
                let columns: &[&str] = if view.is_some() { &["source", "target"] } else { &["node"] };
                let column_names = columns.iter().map(|&name| name.to_owned()).collect();
                Self { pred, path: vec![names[pred].to_owned()], column_names, is_mapped: false }
            }
        };
        Ok(program.inputs().map(source).collect())
    }

    pub(super) fn table(&self) -> String {
        self.path.iter().map(|name| identifier(name)).join(".")
    }

    pub(super) fn columns(&self) -> Vec<String> {
        self.column_names.iter().map(|name| if self.is_mapped { identifier(name) } else { name.clone() }).collect()
    }

    /// Its columns as text, whatever their type, and compared by `collation`, whatever their own.
    fn texts(&self, collation: &str) -> Vec<String> {
        self.columns().iter().map(|column| format!("v.{column}::text COLLATE \"{collation}\"")).collect()
    }
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A string on one line, which means the same whether or not the server reads backslashes as escapes.
fn string(text: &str) -> String {
    let needs_code = |c: char| c.is_control() || c == '\\';
    let pieces = text.chars().chunk_by(|&c| needs_code(c));
    let mut pieces = pieces.into_iter().map(|(coded, mut chars)| match coded {
        true => chars.map(|c| format!("chr({})", u32::from(c))).join(" || "),
        false => format!("'{}'", chars.join("").replace('\'', "''")),
    });
    if text.is_empty() { "''".to_owned() } else { pieces.join(" || ") }
}

/// The columns of the unary and binary inputs.
const COLUMNS: [&str; 2] = ["x", "y"];

impl Script<'_> {
    /// The name and the query of each table that comes before the rules', with nodes as numbers in the order of their
    /// names. Joins and sorts are much quicker on numbers.
    pub(super) fn numbered_inputs(&self) -> Vec<(&str, Select)> {
        let sources = self.sources_read();
        let columns = sources.iter().flat_map(|source| {
            source.texts("C").into_iter().map(|text| format!("SELECT {text} AS name FROM {} v", source.table()))
        });
        let fixed = self.constants().map(|(_, node)| format!("SELECT {} AS name", string(node)));
        let mut all = columns.chain(fixed).join("\nUNION ALL\n");
        if all.is_empty() {
            all = "SELECT '' AS name".to_owned();
        }
        let opening = "SELECT (row_number() OVER (ORDER BY name COLLATE \"C\"))::integer AS id, name FROM";
        let mut tables = vec![(NAMES, bracketed(opening, &all) + " AS names GROUP BY name")];
        for source in sources {
            let ends = || ["a", "b"].into_iter().zip(COLUMNS).zip(source.texts("C"));
            let outputs = ends().map(|((alias, column), _)| format!("{alias}.id AS {column}")).join(", ");
            let joins = ends()
                .map(|((alias, _), text)| format!("\n    JOIN {NAMES} {alias} ON {alias}.name = {text}"))
                .join("");
            tables
                .push((&self.homes[source.pred.0].table, format!("SELECT {outputs} FROM {} v{joins}", source.table())));
        }
        let number = |node| format!("SELECT id AS x FROM {NAMES} WHERE name = {}", string(node));
        tables.extend(self.constants().map(|(table, node)| (table, number(node))));
        tables
    }

    /// The same for PostgreSQL with nodes as their names, so that a query can use the indexes of the user's tables.
    pub(super) fn named_inputs(&self) -> Vec<(&str, Select)> {
        let read = |source: &ViewSource| {
            let outputs =
                source.texts("default").iter().zip(COLUMNS).map(|(text, name)| format!("{text} AS {name}")).join(", ");
            let known = source.columns().iter().map(|column| format!("v.{column} IS NOT NULL")).join(" AND ");
            (&*self.homes[source.pred.0].table, format!("SELECT {outputs}\nFROM {} v WHERE {known}", source.table()))
        };
        let fixed = self.constants().map(|(table, node)| (table, format!("SELECT ({})::text AS x", string(node))));
        self.sources_read().into_iter().map(read).chain(fixed).collect()
    }
}
