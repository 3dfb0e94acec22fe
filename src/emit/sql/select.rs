//! Rules as SELECTs.

use super::SqlDialect;
use super::script::{NodeColumns, Script, SqlTable, column};
use super::text::{Select, united};
use crate::base::OrderedMap;
use crate::datalog::{Atom, Literal, Rule, Var};
use crate::emit::page::WIDTH;
use itertools::Itertools;

impl Script<'_> {
    /// The SELECTs of the table's rules without recursion.
    pub(super) fn seeds<D: SqlDialect>(&self, table: &SqlTable) -> Vec<Select> {
        let rules = table.stratum.rules.iter().filter(|rule| table.stratum.recursive_atoms(rule).is_empty());
        rules.map(|rule| self.select::<D>(table, rule, None)).collect()
    }

    /// The distinct rows of the seeds.
    pub(super) fn base<D: SqlDialect>(&self, table: &SqlTable) -> Select {
        match &self.seeds::<D>(table)[..] {
            [] => {
                let tag = self.homes[table.stratum.preds[0].0].tag.clone();
                let values = tag.into_iter().chain(table.columns.iter().map(|var| self.padding(var)));
                format!(
                    "SELECT {} WHERE false",
                    values.zip(table.column_names()).map(|(value, name)| format!("{value} AS {name}")).join(", ")
                )
            }
            [only] => only.replacen("SELECT", "SELECT DISTINCT", 1),
            selects => united(selects, "UNION"),
        }
    }

    /// The SELECTs of one semi-naive round: each recursive rule once for each recursive atom, which reads the newest rows.
    /// `tables` are what has those rows, and what has all. A table without seeds stays empty, and has no rounds.
    pub(super) fn round<D: SqlDialect>(&self, table: &SqlTable, tables: [&str; 2]) -> Vec<Select> {
        let SqlTable { stratum, .. } = table;
        let has_seeds = stratum.rules.iter().any(|rule| stratum.recursive_atoms(rule).is_empty());
        let rules = stratum.rules.iter().filter(|_| has_seeds);
        let versions = rules.flat_map(|&rule| stratum.recursive_atoms(rule).into_iter().map(move |at| (rule, at)));
        versions.map(|(rule, at)| self.select::<D>(table, rule, Some((at, tables)))).collect()
    }

    fn select<D: SqlDialect>(&self, table: &SqlTable, rule: &Rule, newest: Option<(usize, [&str; 2])>) -> Select {
        let mut scope = Scope::default();
        let (mut clauses, mut filters) = (Vec::new(), Vec::new());
        for (turn, atom) in join_order(rule, newest.map_or(0, |newest| newest.0)).into_iter().enumerate() {
            let is_test =
                atom.vars.first().is_some_and(is_tag) && atom.vars.iter().all(|var| scope.bound.contains_key(var));
            let (alias, mut conditions) = scope.enter(self, atom);
            let read = match newest {
                Some((_, tables)) if table.stratum.derives(atom.pred) => {
                    format!("{} {alias}", tables[usize::from(turn > 0)])
                }
                _ => self.aliased(atom.pred, &alias),
            };
            clauses.push(match turn {
                0 => {
                    filters.append(&mut conditions);
                    format!("FROM {read}")
                }
                _ if conditions.is_empty() => format!("CROSS JOIN {read}"),
                _ if is_test && D::SEMI_JOIN => format!("SEMI JOIN {read} ON {}", conditions.join(" AND ")),
                _ => format!("JOIN {read} ON {}", conditions.join(" AND ")),
            });
        }
        for literal in &rule.body {
            match literal {
                Literal::Holds(_) => {}
                Literal::Differ(one, other) => filters.push(format!("{} <> {}", scope.bound[one], scope.bound[other])),
                Literal::Not(atom) => {
                    let (alias, conditions) = scope.enter(self, atom);
                    let (name, conditions) = (self.stored(&self.homes[atom.pred.0].table), conditions.join(" AND "));
                    if D::ANTI_JOIN && !clauses.is_empty() {
                        clauses.push(format!("ANTI JOIN {name} {alias} ON {conditions}"));
                    } else {
                        filters.push(format!("NOT EXISTS (SELECT 1 FROM {name} {alias} WHERE {conditions})"));
                    }
                }
            }
        }
        clauses.insert(0, format!("SELECT {}", self.outputs(table, &rule.head, &scope)));
        clauses.extend(
            filters
                .iter()
                .enumerate()
                .map(|(at, filter)| format!("{} {filter}", if at == 0 { "WHERE" } else { "AND" })),
        );
        let fits = clauses.iter().map(|clause| clause.len() + 1).sum::<usize>() < WIDTH - 8
            && !clauses.iter().any(|clause| clause.contains('\n'));
        clauses.join(if fits { " " } else { "\n    " })
    }

    fn outputs(&self, table: &SqlTable, head: &Atom, scope: &Scope) -> String {
        let own = &self.program.predicate(head.pred).columns;
        let value = |var: &Var| match own.iter().position(|own| own == var) {
            Some(at) => scope.bound[&head.vars[at]].clone(),
            None => self.padding(var),
        };
        let values = self.homes[head.pred.0].tag.clone().into_iter().chain(table.columns.iter().map(value));
        let named = |(value, name): (String, String)| {
            if value.split_once('.').is_some_and(|(_, own)| own == name) { value } else { format!("{value} AS {name}") }
        };
        values.zip(table.column_names()).map(named).join(", ")
    }

    /// What a predicate has in a column that it lacks.
    fn padding(&self, var: &Var) -> String {
        if self.nodes == NodeColumns::Named && !is_tag(var) { self.node_type.cast("NULL") } else { "0".to_owned() }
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
    fn enter(&mut self, script: &Script, atom: &Atom) -> (String, Vec<String>) {
        let alias = ('a'..='r').nth(self.tables).map_or_else(|| format!("t{}", self.tables), String::from);
        self.tables += 1;
        let mut conditions =
            script.homes[atom.pred.0].tag.iter().map(|tag| format!("{alias}.tag = {tag}")).collect_vec();
        for (&var, &name) in atom.vars.iter().zip(&script.program.predicate(atom.pred).columns) {
            let here = format!("{alias}.{}", column(name));
            match self.bound.get(&var) {
                Some(there) if script.has_keys(atom.pred) => {
                    conditions.push(format!("{here} = {there} AND {here}_key = {there}"))
                }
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
