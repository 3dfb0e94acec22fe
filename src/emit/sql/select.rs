//! Rules as SELECTs.

use super::{NAMES, Script, Select, SqlDialect, SqlTable, column};
use crate::base::OrderedMap;
use crate::datalog::{Atom, Literal, Rule, Var};
use crate::emit::page::WIDTH;
use itertools::Itertools;

/// How a table holds a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeColumns {
    Numbered,
    Named,
}

impl Script<'_> {
    /// The SELECTs of the table's rules without recursion.
    pub(super) fn seeds<D: SqlDialect>(&self, table: &SqlTable, nodes: NodeColumns) -> Vec<Select> {
        let rules = table.stratum.rules.iter().filter(|rule| table.recursive_atoms(rule).is_empty());
        rules.map(|rule| self.select::<D>(table, rule, None, nodes)).collect()
    }

    /// The distinct rows of the seeds.
    pub(super) fn base<D: SqlDialect>(&self, table: &SqlTable, nodes: NodeColumns) -> Select {
        let selects = self.seeds::<D>(table, nodes);
        match &selects[..] {
            [] => format!(
                "SELECT {} WHERE false",
                table.column_names().iter().map(|name| format!("0 AS {name}")).join(", ")
            ),
            [only] => only.replacen("SELECT", "SELECT DISTINCT", 1),
            _ => selects.join("\nUNION\n"),
        }
    }

    /// The SELECTs of one semi-naive round: each recursive rule once for each recursive atom, which reads the newest rows.
    pub(super) fn round<D: SqlDialect>(&self, table: &SqlTable, dialect: &D, nodes: NodeColumns) -> Vec<Select> {
        let tables = dialect.newest_and_all(table);
        let versions = table
            .stratum
            .rules
            .iter()
            .flat_map(|&rule| table.recursive_atoms(rule).into_iter().map(move |at| (rule, at)));
        versions.map(|(rule, at)| self.select::<D>(table, rule, Some((at, &tables)), nodes)).collect()
    }

    fn select<D: SqlDialect>(
        &self,
        table: &SqlTable,
        rule: &Rule,
        newest: Option<(usize, &[String; 2])>,
        nodes: NodeColumns,
    ) -> Select {
        let mut scope = Scope::default();
        let (mut clauses, mut filters) = (Vec::new(), Vec::new());
        for (turn, atom) in join_order(rule, newest.map_or(0, |newest| newest.0)).into_iter().enumerate() {
            let name = match newest {
                Some((_, tables)) if table.stratum.derives(atom.pred) => &tables[usize::from(turn > 0)],
                _ => &self.homes[atom.pred.0].table,
            };
            let is_test =
                atom.vars.first().is_some_and(is_tag) && atom.vars.iter().all(|var| scope.bound.contains_key(var));
            let (alias, mut conditions) = scope.enter(self, atom);
            clauses.push(match turn {
                0 => {
                    filters.append(&mut conditions);
                    format!("FROM {name} {alias}")
                }
                _ if conditions.is_empty() => format!("CROSS JOIN {name} {alias}"),
                _ if is_test && D::SEMI_JOIN => format!("SEMI JOIN {name} {alias} ON {}", conditions.join(" AND ")),
                _ => format!("JOIN {name} {alias} ON {}", conditions.join(" AND ")),
            });
        }
        for literal in &rule.body {
            match literal {
                Literal::Holds(_) => {}
                Literal::Differ(one, other) => filters.push(format!("{} <> {}", scope.bound[one], scope.bound[other])),
                Literal::Not(atom) => {
                    let (alias, conditions) = scope.enter(self, atom);
                    let (name, conditions) = (&self.homes[atom.pred.0].table, conditions.join(" AND "));
                    if D::ANTI_JOIN && !clauses.is_empty() {
                        clauses.push(format!("ANTI JOIN {name} {alias} ON {conditions}"));
                    } else {
                        filters.push(format!("NOT EXISTS (SELECT 1 FROM {name} {alias} WHERE {conditions})"));
                    }
                }
            }
        }
        clauses.insert(0, format!("SELECT {}", self.outputs(table, &rule.head, &scope, nodes)));
        clauses.extend(
            filters
                .iter()
                .enumerate()
                .map(|(at, filter)| format!("{} {filter}", if at == 0 { "WHERE" } else { "AND" })),
        );
        let fits = clauses.iter().map(|clause| clause.len() + 1).sum::<usize>() < WIDTH - 8;
        clauses.join(if fits { " " } else { "\n    " })
    }

    fn outputs(&self, table: &SqlTable, head: &Atom, scope: &Scope, nodes: NodeColumns) -> String {
        let own = &self.program.predicate(head.pred).columns;
        let value = |var: &Var| match own.iter().position(|own| own == var) {
            Some(at) => scope.bound[&head.vars[at]].clone(),
            None if nodes == NodeColumns::Named && !is_tag(var) => "''::text".to_owned(),
            None => "0".to_owned(),
        };
        let values =
            self.homes[head.pred.0].tag.map(|tag| tag.to_string()).into_iter().chain(table.columns.iter().map(value));
        let named = |(value, name): (String, String)| {
            if value.split_once('.').is_some_and(|(_, own)| own == name) { value } else { format!("{value} AS {name}") }
        };
        values.zip(table.column_names()).map(named).join(", ")
    }

    /// The program's result. Numbers follow the order of the names, unless `sort_names`.
    pub(super) fn result(&self, nodes: NodeColumns, sort_names: bool) -> Select {
        let home = &self.homes[self.program.output.0];
        let (table, filter) = (&home.table, home.tag.map_or(String::new(), |tag| format!(" WHERE a.tag = {tag}")));
        let [source, target] = match self.program.predicate(self.program.output).columns[..] {
            [source, target] => [source, target].map(|var| format!("a.{}", column(var))),
            _ => return format!("SELECT count(*) > 0 AS certain FROM {table} a{filter}"),
        };
        if nodes == NodeColumns::Named {
            return format!(
                "SELECT {source} AS source, {target} AS target FROM {table} a{filter}\n\
                 ORDER BY {source} COLLATE \"C\", {target} COLLATE \"C\""
            );
        }
        let order = if sort_names { "source, target".to_owned() } else { format!("{source}, {target}") };
        format!(
            "SELECT b.name AS source, c.name AS target\n\
             FROM {table} a JOIN {NAMES} b ON b.id = {source} JOIN {NAMES} c ON c.id = {target}{filter}\n\
             ORDER BY {order}"
        )
    }
}

/// The tables of one SELECT so far.
#[derive(Default)]
struct Scope {
    tables: usize,
    /// The column that first held each variable.
    bound: OrderedMap<Var, String>,
}

impl Scope {
    /// Returns the atom's alias, and what its row must satisfy.
    fn enter(&mut self, plan: &Script, atom: &Atom) -> (String, Vec<String>) {
        let alias = ('a'..='r').nth(self.tables).map_or_else(|| format!("t{}", self.tables), String::from);
        self.tables += 1;
        let mut conditions = plan.homes[atom.pred.0].tag.iter().map(|tag| format!("{alias}.tag = {tag}")).collect_vec();
        for (&var, &name) in atom.vars.iter().zip(&plan.program.predicate(atom.pred).columns) {
            let here = format!("{alias}.{}", column(name));
            match self.bound.get(&var) {
                Some(there) => conditions.push(format!("{here} = {there}")),
                None => _ = self.bound.insert(var, here),
            }
        }
        (alias, conditions)
    }
}

fn is_tag(var: &Var) -> bool {
    matches!(var, Var::Tag(_))
}

/// The positive atoms from `first` on: tests, then the table of tags, then joins, and a product only where nothing
/// else is left. Spark keeps this order.
fn join_order(rule: &Rule, first: usize) -> Vec<&Atom> {
    let (mut left, mut order) = (rule.positive().collect_vec(), Vec::new());
    let mut next = Some(first).filter(|_| !left.is_empty());
    while let Some(at) = next {
        order.push(left.remove(at));
        let is_bound = |var: &Var| order.iter().any(|atom| atom.vars.contains(var));
        next = left.iter().position_min_by_key(|atom| {
            let vars = || atom.vars.iter();
            (!vars().all(is_bound), !vars().any(is_bound), !vars().all(is_tag))
        });
    }
    order
}
