//! The generator for SQL: a table for each stratum, and a SELECT for each rule.

mod duckdb;
mod inputs;
mod postgres;
mod select;
mod spark;

pub(super) use {duckdb::Duckdb, postgres::Postgres, spark::Spark};

use super::names::{LetterCase, Names, Namespace, Spelling};
use super::page::Page;
use super::{Input, PrintOptions, Printed};
use crate::base::Result;
use crate::datalog::{Pred, Program, Role, Rule, Stratum, Var};
use inputs::ViewSource;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Input tables are quoted and all others have this prefix, so no keyword is in the way.
const PREFIX: &str = "rpqc_";
/// In PostgreSQL a temporary table `text` would hide the type, and the catalog's `pg_class` would hide a table.
const SPELLING: Spelling = Spelling {
    case: LetterCase::Lower,
    is_reserved: |word| word == "text" || word.starts_with(PREFIX) || word.starts_with("pg_"),
};
/// The table of node names and their numbers.
const NAMES: &str = "rpqc_names";

/// What differs between engines.
pub(super) trait SqlDialect {
    const COMMENT: &'static str = "--";
    const FIRST_LINE: Option<&'static str> = None;
    /// Whether `ANTI JOIN` is known, which is planned better than `NOT EXISTS`.
    const ANTI_JOIN: bool;
    /// Whether to test a tagged atom by `SEMI JOIN`. That keeps a planner from joining it before its tag is known,
    /// which would pair every tag with every other.
    const SEMI_JOIN: bool = false;

    /// What a recursive SELECT calls the table's newest rows, and all its rows.
    fn newest_and_all(&self, table: &SqlTable) -> [String; 2];

    /// Where an input is read from, for the header.
    fn place(&self, source: &ViewSource) -> String {
        format!("table {}({})", source.table(), source.columns().join(", "))
    }

    /// Writes all that follows the header.
    fn write(&self, plan: &Script, page: &mut Page);
}

/// The tables to compute, in order.
pub(super) struct Script<'a> {
    program: &'a Program,
    sources: Vec<ViewSource>,
    tables: Vec<SqlTable<'a>>,
    /// Where each predicate is stored.
    homes: Vec<Home>,
}

#[derive(Clone)]
struct Home {
    table: String,
    /// Which rows of the table, if it holds several predicates.
    tag: Option<usize>,
}

/// A stratum. SQL has no mutual recursion, so its predicates share one table, in which they are told apart by a tag.
pub(super) struct SqlTable<'a> {
    name: String,
    stratum: Stratum<'a>,
    /// Those of all its predicates. Each pads the ones that it lacks.
    columns: Vec<Var>,
    comments: Vec<String>,
}

impl SqlTable<'_> {
    fn recursive_atoms(&self, rule: &Rule) -> Vec<usize> {
        rule.positive().positions(|atom| self.stratum.derives(atom.pred)).collect()
    }

    /// The most recursive atoms in one rule: 0 without recursion, and 1 if it is linear.
    fn degree(&self) -> usize {
        self.stratum.rules.iter().map(|rule| self.recursive_atoms(rule).len()).max().unwrap_or(0)
    }

    /// A table must have a column, so a nullary predicate gets a tag too.
    fn is_tagged(&self) -> bool {
        self.stratum.preds.len() > 1 || self.columns.is_empty()
    }

    fn column_names(&self) -> Vec<String> {
        self.is_tagged()
            .then(|| "tag".to_owned())
            .into_iter()
            .chain(self.columns.iter().map(|&var| column(var)))
            .collect()
    }

    /// `name(columns)`.
    fn signature(&self) -> String {
        format!("{}({})", self.name, self.column_names().join(", "))
    }
}

fn column(var: Var) -> String {
    var.to_string().to_lowercase()
}

pub(super) fn print<D: SqlDialect>(program: &Program, dialect: &D, options: &PrintOptions) -> Result<Printed> {
    let names = Names::of(program, SPELLING);
    let plan = Script::new(program, &names, ViewSource::all(program, &names, &options.tables)?);
    let mut page = Page::new(D::COMMENT);
    D::FIRST_LINE.into_iter().for_each(|line| page.line(line));
    let place =
        |pred| plan.sources.iter().filter(|source| source.pred == pred).map(|source| dialect.place(source)).join("");
    let result = if plan.is_boolean() {
        "one row, whose column certain is true or false"
    } else {
        "the sorted rows (source, target)"
    };
    program.print_header(&mut page, place, result);
    dialect.write(&plan, &mut page);
    let input = |(pred, view)| Input { view, relation: names[pred].to_owned(), file: format!("{}.tsv", &names[pred]) };
    Ok(Printed { text: page.finish(), inputs: program.inputs().map(input).collect(), result_file: None })
}

impl<'a> Script<'a> {
    fn new(program: &'a Program, names: &Names, sources: Vec<ViewSource>) -> Self {
        let mut namespace = Namespace::default();
        // A table of ours would hide one of the user's that has its name.
        let theirs = sources.iter().filter_map(|source| source.path.last()).map(|table| table.to_lowercase());
        theirs
            .chain([NAMES, "rpqc_new", "rpqc_next", "rpqc_fresh"].map(String::from))
            .for_each(|name| _ = namespace.claim(&name));
        let mut home = |name: &str| Home { table: namespace.claim(&format!("{PREFIX}{name}")), tag: None };
        let mut homes = program.preds().map(|(pred, _)| home(&names[pred])).collect_vec();

        let mut comments = FxHashMap::<Pred, Vec<usize>>::default();
        for (index, section) in program.sections.iter().enumerate() {
            section
                .rules
                .iter()
                .map(|rule| rule.head.pred)
                .unique()
                .for_each(|pred| comments.entry(pred).or_default().push(index));
        }
        let (mut tables, mut last_said) = (Vec::new(), None);
        for stratum in program.strata() {
            let preds = stratum.preds.clone();
            let name = match preds[..] {
                [only] => homes[only.0].table.clone(),
                _ => home(&format!("{}_etc", &names[preds[0]])).table,
            };
            let sections = preds.iter().filter_map(|pred| comments.get(pred)).flatten().copied().sorted().dedup();
            let news = sections.filter(|&section| last_said.replace(section) != Some(section));
            let comments = news.map(|section| program.sections[section].comment.clone()).collect();
            let columns = preds.iter().flat_map(|&pred| &program.predicate(pred).columns).copied().unique().collect();
            let mut table = SqlTable { name, stratum, columns, comments };
            for (tag, pred) in preds.iter().enumerate() {
                homes[pred.0] = Home { table: table.name.clone(), tag: table.is_tagged().then_some(tag) };
            }
            if preds.len() > 1 {
                let mut tags = preds.iter().enumerate().map(|(tag, &pred)| format!("{tag} is {}", &names[pred]));
                table.comments.push(format!("Tag {}.", tags.join(", ")));
            }
            tables.push(table);
        }
        Self { program, sources, tables, homes }
    }

    fn is_boolean(&self) -> bool {
        self.program.predicate(self.program.output).columns.is_empty()
    }

    /// Whether it is a walk: linear, and with no negation. A planner can take that as one query.
    fn is_walk(&self) -> bool {
        let negates =
            |rule: &Rule| rule.body.iter().filter_map(|literal| literal.atom()).count() > rule.positive().count();
        self.tables.iter().all(|table| table.degree() <= 1) && !self.program.rules().any(negates)
    }

    /// The inputs that some rule reads.
    fn sources_read(&self) -> Vec<&ViewSource> {
        let atoms = self.program.rules().flat_map(|rule| &rule.body).filter_map(|literal| literal.atom());
        let read = atoms.map(|atom| atom.pred).counts();
        self.sources.iter().filter(|source| read.contains_key(&source.pred)).collect()
    }

    /// The table and the node's name of each fixed end.
    fn constants(&self) -> impl Iterator<Item = (&str, &str)> {
        self.program.preds().filter_map(|(pred, predicate)| match &predicate.role {
            Role::Constant(node) => Some((self.homes[pred.0].table.as_str(), node.as_str())),
            _ => None,
        })
    }

    /// The name of each table of tags, and a query for its rows.
    fn tag_tables(&self) -> impl Iterator<Item = (&str, Select)> {
        self.program.preds().filter_map(|(pred, predicate)| {
            let Role::Table(rows) = &predicate.role else { return None };
            let mut page = Page::new("--");
            let closing = format!(") AS tags({})", predicate.columns.iter().map(|&var| column(var)).join(", "));
            page.filled(
                "",
                "SELECT * FROM (VALUES ",
                rows.iter().map(|row| format!("({})", row.iter().join(", "))),
                &closing,
            );
            Some((self.homes[pred.0].table.as_str(), page.finish().trim_end().to_owned()))
        })
    }
}

/// The text of a query, which may have several lines. No line break is inside a string or a name.
type Select = String;

fn indented(query: &str) -> String {
    query.lines().map(|line| format!("    {line}")).join("\n")
}

/// `opening (`, the query on lines of its own, and `)`.
fn bracketed(opening: &str, query: &str) -> String {
    format!("{opening} (\n{}\n)", indented(query))
}
