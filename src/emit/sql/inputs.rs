//! How the user's tables are read, and how their nodes get numbers.

use super::script::{NodeColumns, Script, Statement};
use super::sources::ViewSource;
use super::text::{Select, bracketed, identifier, string, united};
use crate::datalog::{Pred, Role};
use itertools::Itertools;

/// The columns of the unary and binary inputs.
const COLUMNS: [&str; 2] = ["x", "y"];

impl Script<'_> {
    /// The rows of all the inputs, by one query, which sees them at one moment. Each has the name of its input.
    pub(super) fn all_inputs(&self) -> Select {
        let row = |input: &str, source: &ViewSource, filter: String| {
            let values = self.values(source, "C");
            let (x, y, table) = (&values[0], &values[values.len() - 1], source.table(identifier));
            format!(
                "SELECT {input} AS input, {x} AS x, {y} AS y\n    FROM {table} v{filter} WHERE {}",
                has_no_null(source)
            )
        };
        let (triples, alone): (Vec<_>, Vec<_>) = self.sources_read().partition(|source| source.among.is_some());
        let mut rows =
            alone.into_iter().map(|source| row(&self.label(source.pred), source, String::new())).collect_vec();
        if let Some((first, (column, _))) = triples.first().and_then(|&first| Some((first, first.among.as_ref()?))) {
            let names = triples
                .iter()
                .flat_map(|source| source.among.iter().flat_map(|among| &among.1).map(move |name| (name, source.pred)));
            let names =
                names.map(|(name, pred)| format!("({}, {})", string(name), self.label(pred))).join(",\n        ");
            let join = format!(
                " JOIN (VALUES\n        {names}\n    ) AS w(name, input) ON w.name = v.{}::text COLLATE \"C\"\n   ",
                identifier(column)
            );
            rows.push(row("w.input", first, join));
        }
        rows.extend(self.constants().map(|(pred, node)| self.constant_row(pred, node, "C")));
        let nothing = self.node_type.exact("NULL", "C");
        if rows.is_empty() {
            format!("SELECT '' AS input, {nothing} AS x, {nothing} AS y WHERE false")
        } else {
            united(&rows, "UNION ALL")
        }
    }

    pub(super) fn constant_row(&self, pred: Pred, node: &str, collation: &str) -> Select {
        let node = self.constant(pred, node, collation);
        format!("SELECT {} AS input, {node} AS x, {node} AS y", self.label(pred))
    }

    /// What the rows of an input are marked with.
    pub(super) fn label(&self, pred: Pred) -> String {
        format!("'{}'", self.homes[pred.0].table.trim_start_matches("rpqc_").trim_start_matches('_'))
    }

    /// The tables that come before the rules', with nodes as numbers in the order of their names. Joins and sorts are
    /// much quicker on numbers. `rows` are those of all the inputs.
    pub(super) fn numbered_inputs(&self, rows: Select) -> Vec<Statement> {
        let (input, names) = (self.stored(&self.own.input), self.stored(&self.own.names));
        let numbers = format!(
            "SELECT (row_number() OVER (ORDER BY {}))::integer AS id, name FROM",
            self.node_type.collated("name", "C")
        );
        let numbers =
            bracketed(&numbers, &format!("SELECT x AS name FROM {input} UNION SELECT y FROM {input}")) + " AS names";
        let mut statements = vec![
            Statement::new(&self.own.input, "The rows of all the inputs, as they are at one moment.", rows),
            Statement::new(&self.own.names, "Nodes get numbers, in the order of their names.", numbers),
        ];
        for pred in self.sources_read().map(|source| source.pred).chain(self.constants().map(|constant| constant.0)) {
            let ends = || ["a", "b"].into_iter().zip(COLUMNS).take(self.program.predicate(pred).columns.len());
            let outputs = ends().map(|(alias, column)| format!("{alias}.id AS {column}")).join(", ");
            let joins =
                ends().map(|(alias, column)| format!(" JOIN {names} {alias} ON {alias}.name = v.{column}")).join("");
            let query =
                format!("SELECT {outputs} FROM {input} v\n   {joins}\n    WHERE v.input = {}", self.label(pred));
            statements.push(Statement::new(
                &self.homes[pred.0].table,
                format!("{}, as numbers.", self.described(pred)),
                query,
            ));
        }
        statements
    }

    /// The inputs for PostgreSQL with nodes as they are, so that a query can use the indexes of the user's tables.
    pub(super) fn named_inputs(&self) -> Vec<Statement> {
        let read = |source: &ViewSource| {
            let mut outputs = self
                .values(source, "default")
                .iter()
                .zip(COLUMNS)
                .map(|(value, name)| format!("{value} AS {name}"))
                .join(", ");
            let mut comment = format!("{}.", self.described(source.pred));
            if self.has_keys(source.pred) {
                let keys = source.quoted_columns(identifier).into_iter().zip(COLUMNS);
                outputs += &format!(
                    ",\n    {}",
                    keys.map(|(column, name)| format!("v.{column}::text AS {name}_key")).join(", ")
                );
                comment += " A key keeps its column's collation, which an index needs. x and y are compared exactly.";
            }
            let among = source.among.iter().map(|(column, names)| {
                let (column, names) = (identifier(column), names.iter().map(|name| string(name)).join(", "));
                format!("\n    AND v.{column}::text IN ({names}) AND v.{column}::text COLLATE \"default\" IN ({names})")
            });
            let query = format!(
                "SELECT {outputs}\nFROM {} v WHERE {}{}",
                source.table(identifier),
                has_no_null(source),
                among.format("")
            );
            Statement::new(&self.homes[source.pred.0].table, comment, query)
        };
        let fixed = self.constants().map(|(pred, node)| {
            let query = format!("SELECT {} AS x", self.constant(pred, node, "default"));
            Statement::new(&self.homes[pred.0].table, format!("{}.", self.described(pred)), query)
        });
        self.sources_read().map(read).chain(fixed).collect()
    }

    /// Whether the input is looked up from a fixed end, by text whose collation may be any.
    pub(super) fn has_keys(&self, pred: Pred) -> bool {
        let is_view = matches!(self.program.predicate(pred).role, Role::View(_));
        is_view && self.nodes == NodeColumns::Named && self.node_type.0.is_none() && self.program.has_fixed_end()
    }

    fn described(&self, pred: Pred) -> String {
        let predicate = self.program.predicate(pred);
        match predicate.role {
            Role::View(_) => format!("The tuples of the view {}", predicate.name),
            Role::Constant(_) => format!("The fixed {}", predicate.name),
            _ => format!("The nodes in {}", predicate.name),
        }
    }

    fn constant(&self, pred: Pred, node: &str, collation: &str) -> String {
        self.node_type.exact(&if self.argument == Some(pred) { "$1".to_owned() } else { string(node) }, collation)
    }

    /// The source's nodes in the type of nodes, whatever their own type and collation.
    fn values(&self, source: &ViewSource, collation: &str) -> Vec<String> {
        source
            .quoted_columns(identifier)
            .iter()
            .map(|column| self.node_type.exact(&format!("v.{column}"), collation))
            .collect()
    }
}

fn has_no_null(source: &ViewSource) -> String {
    source.quoted_columns(identifier).iter().map(|column| format!("v.{column} IS NOT NULL")).join(" AND ")
}
