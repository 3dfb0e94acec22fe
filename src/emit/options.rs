//! Where a printed program finds its input.

use crate::base::text::{shell_word, shown};
use crate::base::{Diagnostic, Error, Result};
use crate::syntax::DEFAULT_BASE;
use itertools::Itertools;
use std::str::FromStr;

/// How a printed program finds its input. Start from the default, and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrintOptions {
    /// For the SQL targets, the views whose tuples are in tables that exist already.
    pub tables: Vec<ViewTable>,
    /// For SPARQL: a plain name stands for this IRI followed by the percent-encoded name.
    pub base: String,
    /// For the SQL targets, the table that has the tuples of all the views that are not in `tables`.
    pub triples: Option<TripleTable>,
    /// For the SQL targets, the type that nodes are compared and returned in, such as `bigint`. By default it is text.
    pub node_type: Option<String>,
    /// For PostgreSQL: prints statements that create functions of this name, which may have a schema in front. Each
    /// part is written as in a [`ViewTable`].
    pub function: Option<String>,
}

impl PrintOptions {
    /// Whether any is set that only the SQL targets have.
    pub(crate) fn is_for_sql(&self) -> bool {
        !self.tables.is_empty() || self.triples.is_some() || self.node_type.is_some() || self.function.is_some()
    }

    /// The flags of the command that set them, in a fixed order.
    pub(super) fn flags(&self) -> impl Iterator<Item = String> {
        let tables = self.tables.iter().sorted_by_key(|table| &table.view);
        let tables = tables
            .map(|table| ("--table", format!("{}={}", as_typed(&table.view), typed(&table.table, &table.columns))));
        let triples = self.triples.iter().map(|triples| ("--triples", typed(&triples.table, &triples.columns)));
        let others = [("--node-type", &self.node_type), ("--as-function", &self.function)];
        let others = others.into_iter().filter_map(|(flag, value)| Some((flag, value.clone()?)));
        tables.chain(triples).chain(others).map(|(flag, value)| format!("{flag} {}", shell_word(&value)))
    }
}

fn typed(table: &[String], columns: &[String]) -> String {
    format!(
        "{}({})",
        table.iter().map(|name| as_typed(name)).join("."),
        columns.iter().map(|name| as_typed(name)).join(",")
    )
}

fn as_typed(name: &str) -> String {
    let is_plain = name == name.trim() && !name.contains(['"', '.', ',', '=', '(', ')']);
    if is_plain { name.to_owned() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

impl Default for PrintOptions {
    fn default() -> Self {
        Self { tables: Vec::new(), base: DEFAULT_BASE.to_owned(), triples: None, node_type: None, function: None }
    }
}

/// The table that holds a view's tuples. Names are taken as they are, case included, and never as SQL.
///
/// It parses from `VIEW=TABLE(SOURCE,TARGET)`. The table may have a schema in front, the columns may be left out if
/// they are `source` and `target`, and any name may be in double quotes, as in SQL.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ViewTable {
    /// The view's name.
    pub view: String,
    /// The table's name, after those of its catalog and schema if they are given.
    pub table: Vec<String>,
    /// The columns of the source and of the target.
    pub columns: [String; 2],
}

impl ViewTable {
    /// Takes each name as it is, so none needs quotes.
    ///
    /// ```
    /// use rpqc::ViewTable;
    ///
    /// let table = ViewTable::new("usair", &["sales", "v1.flights"], ["from", "to"]);
    /// assert_eq!(table, r#"usair=sales."v1.flights"(from,to)"#.parse()?);
    /// # Ok::<(), rpqc::Error>(())
    /// ```
    pub fn new(view: &str, table: &[&str], columns: [&str; 2]) -> Self {
        let table = table.iter().map(|&name| name.to_owned()).collect();
        Self { view: view.to_owned(), table, columns: columns.map(String::from) }
    }
}

impl FromStr for ViewTable {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_table(text).ok_or_else(|| {
            let help = "write VIEW=TABLE(SOURCE,TARGET), as in `american=sales.flights(origin,destination)`";
            Diagnostic::new(format!("{} does not map a view to a table", shown(text))).help(help).into()
        })
    }
}

/// A table with a row of source, view and target for each tuple. It parses from `TABLE(SOURCE,VIEW,TARGET)`, with names as
/// in a [`ViewTable`]. The columns may be left out if they have those very names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TripleTable {
    /// The table's name, after those of its catalog and schema if they are given.
    pub table: Vec<String>,
    /// The columns of the source, of the view's name and of the target.
    pub columns: [String; 3],
}

impl TripleTable {
    /// Takes each name as it is, so none needs quotes.
    pub fn new(table: &[&str], columns: [&str; 3]) -> Self {
        Self { table: table.iter().map(|&name| name.to_owned()).collect(), columns: columns.map(String::from) }
    }
}

impl FromStr for TripleTable {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (table, columns) = table_with_columns(text, ["source", "view", "target"]).ok_or_else(|| {
            let help = "write TABLE(SOURCE,VIEW,TARGET), as in `edges(subject,predicate,object)`";
            Diagnostic::new(format!("{} does not name a table of triples", shown(text))).help(help)
        })?;
        Ok(Self { table, columns })
    }
}

fn parse_table(text: &str) -> Option<ViewTable> {
    // An IRI may hold `=`, and a prefixed or plain name may hold the other signs.
    let (view, rest) = match text.find(">=").filter(|_| text.starts_with('<')) {
        Some(end) => (text[..=end].to_owned(), &text[end + 1..]),
        None => name_before(text, &['='])?,
    };
    let (table, columns) = table_with_columns(rest.strip_prefix('=')?, ["source", "target"])?;
    Some(ViewTable { view, table, columns })
}

fn table_with_columns<const N: usize>(text: &str, usual: [&str; N]) -> Option<(Vec<String>, [String; N])> {
    let (table, rest) = separated_names(text, &['.', '('])?;
    if rest.is_empty() {
        return Some((table, usual.map(String::from)));
    }
    let (columns, rest) = separated_names(rest.strip_prefix('(')?, &[',', ')'])?;
    Some((table, columns.try_into().ok()?)).filter(|_| rest.trim_end() == ")")
}

/// Splits off names with the first of the signs between them, up to the second.
pub(super) fn separated_names<'a>(mut text: &'a str, signs: &[char; 2]) -> Option<(Vec<String>, &'a str)> {
    let mut names = Vec::new();
    loop {
        let (name, rest) = name_before(text, signs)?;
        names.push(name);
        match rest.strip_prefix(signs[0]) {
            Some(more) => text = more,
            None => return Some((names, rest)),
        }
    }
}

/// Splits off a name that is in quotes, or else runs up to one of the signs.
fn name_before<'a>(text: &'a str, signs: &[char]) -> Option<(String, &'a str)> {
    let text = text.trim_start();
    let (name, rest) = if text.starts_with('"') {
        let (mut pieces, mut rest) = (Vec::new(), text);
        while let Some(inside) = rest.strip_prefix('"') {
            let (piece, after) = inside.split_once('"')?;
            pieces.push(piece);
            rest = after;
        }
        (pieces.join("\""), rest.trim_start())
    } else {
        let (name, rest) = text.split_at(text.find(signs).unwrap_or(text.len()));
        (name.trim_end().to_owned(), rest)
    };
    (!name.is_empty() && !name.contains(char::is_control)).then_some((name, rest))
}
