//! Pieces of SQL. Whatever the user wrote becomes a quoted name or a string, and never a part of the language.

use crate::base::text::{is_among, shown};
use crate::base::{Diagnostic, Result};
use crate::emit::Target;
use itertools::Itertools;

/// The text of a query, which may have several lines. No line break is inside a string or a name.
pub(super) type Select = String;

pub(super) fn indented(query: &str) -> String {
    query.lines().map(|line| if line.is_empty() { String::new() } else { format!("    {line}") }).join("\n")
}

/// `opening (`, the query on lines of its own, and `)`.
pub(super) fn bracketed(opening: &str, query: &str) -> String {
    format!("{opening} (\n{}\n)", indented(query))
}

/// The queries joined by `UNION` or `UNION ALL`. Many go in groups, as engines recurse along a chain, and DuckDB 1.4 takes
/// none of a thousand.
pub(super) fn united(queries: &[Select], operator: &str) -> Select {
    const GROUP: usize = 200;
    let between = format!("\n{operator}\n");
    if queries.len() <= GROUP {
        return queries.join(&between);
    }
    let group = |group: &[Select]| format!("(\n{}\n)", indented(&group.join(&between)));
    united(&queries.chunks(GROUP).map(group).collect_vec(), operator)
}

pub(super) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A string on one line, which means the same whether or not the server reads backslashes as escapes.
pub(super) fn string(text: &str) -> String {
    let needs_code = |c: char| c.is_control() || c == '\\';
    let pieces = text.chars().chunk_by(|&c| needs_code(c));
    let pieces = pieces.into_iter().map(|(coded, mut chars)| match coded {
        true => chars.map(|c| format!("chr({})", u32::from(c))).join(" || "),
        false => format!("'{}'", chars.join("").replace('\'', "''")),
    });
    match &pieces.collect_vec()[..] {
        [] => "''".to_owned(),
        [only] if only.starts_with('\'') => only.clone(),
        pieces => format!("({})", pieces.join(" || ")),
    }
}

/// The SQL type that nodes are compared in. `None` is text, which is compared byte for byte.
#[derive(Clone, Copy)]
pub(super) struct NodeType<'a>(pub Option<&'a str>);

impl<'a> NodeType<'a> {
    const OF_TEXT: [&'static str; 4] = ["text", "varchar", "character varying", "string"];
    const OF_PADDED_TEXT: [&'static str; 4] = ["char", "character", "nchar", "bpchar"];
    const OF_INTEGERS: [&'static str; 9] =
        ["tinyint", "smallint", "int", "integer", "bigint", "hugeint", "int2", "int4", "int8"];
    const OF_SEVERAL_WORDS: [&'static str; 3] =
        ["double precision", "timestamp with time zone", "timestamp without time zone"];

    /// A type cannot be quoted, so it must look like one. Text loses its length, as a cast would cut names short.
    pub fn new(name: Option<&'a str>, target: Target) -> Result<Self> {
        let Some(name) = name.map(str::trim) else { return Ok(Self(None)) };
        let (words, size) = name.strip_suffix(')').and_then(|sized| sized.split_once('(')).unwrap_or((name, "0"));
        let is_word = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_alphabetic())
                && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let is_size = size.split(',').all(|number| number.trim().parse::<u16>().is_ok());
        let is_padded = is_among(words, &Self::OF_PADDED_TEXT);
        if is_size && (is_padded || is_among(words, &Self::OF_TEXT)) {
            return Ok(Self((is_padded && target == Target::Postgres).then_some("bpchar")));
        } else if is_size && (words.split('.').all(is_word) || is_among(words, &Self::OF_SEVERAL_WORDS)) {
            return Ok(Self(Some(name)));
        }
        Err(Diagnostic::new(format!("{} is not the name of an SQL type", shown(name)))
            .help("name one like `bigint` or `uuid`")
            .into())
    }

    /// DuckDB would round `1.5` to another node.
    pub fn check(self, node: &str) -> Result<()> {
        match self.0.filter(|name| is_among(name, &Self::OF_INTEGERS) && node.parse::<i128>().is_err()) {
            Some(name) => Err(Diagnostic::new(format!("the node {} is no {name}", shown(node))).into()),
            None => Ok(()),
        }
    }

    pub fn name(self) -> &'a str {
        self.0.unwrap_or("text")
    }

    /// The value in this type. Text keeps the collation that it has.
    pub fn cast(self, value: &str) -> String {
        format!("{value}::{}", self.name())
    }

    /// The value in this type, and if that is text, in this collation.
    pub fn exact(self, value: &str, collation: &str) -> String {
        self.collated(&self.cast(value), collation)
    }

    pub fn collated(self, value: &str, collation: &str) -> String {
        if self.0.is_some() { value.to_owned() } else { format!("{value} COLLATE \"{collation}\"") }
    }
}
