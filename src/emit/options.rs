//! Where a printed program finds its input.

use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Result};
use crate::syntax::DEFAULT_BASE;
use std::str::FromStr;

/// How a printed program finds its input. Start from the default, and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrintOptions {
    /// For the SQL targets, the views whose tuples are in tables that exist already.
    pub tables: Vec<ViewTable>,
    /// For SPARQL: a plain name stands for this IRI followed by the percent-encoded name.
    pub base: String,
}

impl Default for PrintOptions {
    fn default() -> Self {
        Self { tables: Vec::new(), base: DEFAULT_BASE.to_owned() }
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

fn parse_table(text: &str) -> Option<ViewTable> {
    // An IRI may hold `=`, and a prefixed or plain name may hold the other signs.
    let (view, rest) = match text.find(">=").filter(|_| text.starts_with('<')) {
        Some(end) => (text[..=end].to_owned(), &text[end + 1..]),
        None => name_before(text, &['='])?,
    };
    let (mut table, mut rest, mut sign) = (Vec::new(), rest, '=');
    while let Some(after) = rest.strip_prefix(sign) {
        let (name, after) = name_before(after, &['.', '('])?;
        table.push(name);
        (rest, sign) = (after, '.');
    }
    if rest.is_empty() {
        return (!table.is_empty()).then(|| ViewTable { view, table, columns: ["source", "target"].map(String::from) });
    }
    let (source, rest) = name_before(rest.strip_prefix('(')?, &[',', ')'])?;
    let (target, rest) = name_before(rest.strip_prefix(',')?, &[',', ')'])?;
    (!table.is_empty() && rest.trim_end() == ")").then_some(ViewTable { view, table, columns: [source, target] })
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
