//! The queries that give a program's result.

use super::SqlDialect;
use super::script::{NodeColumns, Script, column};
use super::text::{Select, bracketed, united};
use crate::datalog::{Pred, Var};
use itertools::Itertools;

impl Script<'_> {
    /// The answers in the columns `s`, `t` and, if there are several queries, `query`.
    pub(super) fn answer_rows<D: SqlDialect>(&self) -> Select {
        let rows = |pred: Pred, more: String| {
            let columns = &self.program.predicate(pred).columns;
            let ends = columns.iter().zip([Var::S, Var::T]).map(|(&own, end)| match own == end {
                true => format!("a.{}", column(own)),
                false => format!("a.{} AS {}", column(own), column(end)),
            });
            format!("SELECT {}{more} FROM {}", ends.format(", "), self.rows_of(pred))
        };
        if !self.program.queries.is_empty() {
            let queries = self.request.queries(self.program).into_iter();
            let selects = queries.map(|(called, _, pred)| rows(pred, format!(", {} AS query", D::string(&called))));
            return united(&selects.collect_vec(), "UNION ALL");
        }
        // People's queries read one end of a walk's answers as `x`.
        let has_x = self.program.predicate(self.program.output).columns.contains(&Var::X);
        rows(self.program.output, if has_x && D::KEEPS_ANSWERS { ", a.x" } else { "" }.to_owned())
    }

    /// The program's result, with nodes by their names.
    pub(super) fn result<D: SqlDialect>(&self) -> Select {
        self.result_through::<D>(str::to_owned)
    }

    /// The same, with `value` around each name that is looked up by its number.
    pub(super) fn result_through<D: SqlDialect>(&self, value: fn(&str) -> String) -> Select {
        if self.is_boolean() {
            return format!("SELECT count(*) > 0 AS certain FROM {}", self.rows_of(self.program.output));
        }
        let from = if D::KEEPS_ANSWERS {
            format!("FROM {}", self.own.answer)
        } else {
            bracketed("FROM", &self.answer_rows::<D>())
        };
        let has_queries = !self.program.queries.is_empty();
        let row = |[source, query, target]: [&str; 3]| {
            [source].into_iter().chain(has_queries.then_some(query)).chain([target]).join(", ")
        };
        let by_query = "a.query COLLATE \"C\"";
        if self.nodes == NodeColumns::Named {
            let [source, target] = ["a.s", "a.t"].map(|node| self.node_type.collated(node, "C"));
            return format!(
                "SELECT {} {from} a\nORDER BY {}",
                row(["a.s AS source", "a.query", "a.t AS target"]),
                row([&source, by_query, &target])
            );
        }
        let (names, order) = (
            self.stored(&self.own.names),
            if D::NUMBERS_IN_ORDER { ["a.s", by_query, "a.t"] } else { ["source", "query", "target"] },
        );
        format!(
            "SELECT {} {from} a\n    JOIN {names} b ON b.id = a.s JOIN {names} c ON c.id = a.t\nORDER BY {}",
            row([&(value("b.name") + " AS source"), "a.query", &(value("c.name") + " AS target")]),
            row(order)
        )
    }

    /// The predicate's rows, as `a`.
    fn rows_of(&self, pred: Pred) -> String {
        let home = &self.homes[pred.0];
        format!(
            "{} a{}",
            self.stored(&home.table),
            home.tag.iter().map(|tag| format!(" WHERE a.tag = {tag}")).format("")
        )
    }
}
