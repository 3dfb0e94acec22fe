//! The tables that a program computes, in order, and where each predicate is stored.

use super::SqlDialect;
use super::sources::ViewSource;
use super::text::{NodeType, Select};
use crate::base::Result;
use crate::datalog::{Pred, Predicate, Program, Role, Stratum, Var};
use crate::emit::Request;
use crate::emit::names::{LetterCase, Names, Namespace, Spelling};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// In PostgreSQL a temporary table `text` would hide the type, and the catalog's `pg_class` would hide a table.
const SPELLING: Spelling = Spelling {
    case: LetterCase::Lower,
    is_reserved: |word| word == "text" || word.starts_with("rpqc_") || word.starts_with("pg_"),
};

/// A longer table of tags is stored, so that it is written once and the planner knows its columns.
const MOST_INLINE_ROWS: usize = 12;

pub(in crate::emit) struct Script<'a> {
    pub(super) program: &'a Program,
    pub(super) request: Request<'a>,
    pub(super) sources: Vec<ViewSource>,
    pub(super) tables: Vec<SqlTable<'a>>,
    /// Where each predicate is stored.
    pub(super) homes: Vec<Home>,
    pub(super) own: OwnTables,
    pub(super) node_type: NodeType<'a>,
    pub(super) nodes: NodeColumns,
    /// What stands before the name of a table of ours wherever it is read.
    pub(super) schema: &'static str,
    /// The fixed source, if that is the argument of a function.
    pub(super) argument: Option<Pred>,
}

/// How a table holds a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeColumns {
    Numbered,
    Named,
}

/// The names of the tables that hold no predicate.
pub(super) struct OwnTables {
    /// The rows of all the inputs, as they were at one moment.
    pub input: String,
    /// The nodes' names and numbers.
    pub names: String,
    pub answer: String,
    /// The nodes that a fixed end leads to.
    pub reached: String,
    /// Those of semi-naive rounds.
    pub new: String,
    pub next: String,
    pub fresh: String,
}

#[derive(Clone)]
pub(super) struct Home {
    pub table: String,
    /// Which rows of the table, if it holds several predicates: a value that shows the predicate's name.
    pub tag: Option<String>,
}

/// A stratum. SQL has no mutual recursion, so its predicates share one table, in which they are told apart by a tag.
pub(super) struct SqlTable<'a> {
    pub name: String,
    pub stratum: Stratum<'a>,
    /// Those of all its predicates. Each pads the ones that it lacks.
    pub columns: Vec<Var>,
    /// Never empty.
    pub comments: Vec<String>,
}

impl SqlTable<'_> {
    /// A table must have a column, so a nullary predicate gets a tag too.
    fn is_tagged(&self) -> bool {
        self.stratum.preds.len() > 1 || self.columns.is_empty()
    }

    pub fn column_names(&self) -> Vec<String> {
        self.is_tagged()
            .then(|| "tag".to_owned())
            .into_iter()
            .chain(self.columns.iter().map(|&var| column(var)))
            .collect()
    }

    /// `name(columns)`.
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.column_names().join(", "))
    }
}

pub(super) fn column(var: Var) -> String {
    var.to_string().to_lowercase()
}

impl<'a> Script<'a> {
    pub(super) fn new<D: SqlDialect>(program: &'a Program, request: Request<'a>) -> Result<Self> {
        let names = Names::of(program, SPELLING);
        let sources = ViewSource::all(program, &names, request, D::TEMPORARY)?;
        let mut namespace = Namespace::default();
        // A table of ours would hide one of the user's that has its name.
        sources
            .iter()
            .filter_map(|source| source.path.last())
            .unique()
            .for_each(|table| _ = namespace.claim(&table.to_lowercase()));
        let [names_table, answer] = ["rpqc_names", "rpqc_answer"].map(|name| namespace.claim(name));
        let mut claim = |name: &str| namespace.claim(&format!("{}{name}", D::PREFIX));
        let [input, reached, new, next, fresh] = ["input", "in_reach", "new", "next", "fresh"].map(&mut claim);
        let own = OwnTables { input, names: names_table, answer, reached, new, next, fresh };
        let wanted = |pred| if &names[pred] == "answer" { "pairs" } else { &names[pred] };
        let mut homes = program.preds().map(|(pred, _)| Home { table: claim(wanted(pred)), tag: None }).collect_vec();

        let (mut tables, mut comments) = (Vec::new(), Comments::new(program));
        for stratum in program.strata() {
            let preds = stratum.preds.clone();
            let name = if let [only] = preds[..] {
                homes[only.0].table.clone()
            } else {
                claim(&format!("{}_etc", &names[preds[0]]))
            };
            let columns = preds.iter().flat_map(|&pred| &program.predicate(pred).columns).copied().unique().collect();
            let table = SqlTable { name, stratum, columns, comments: comments.on(&preds) };
            // The members of a family are many, and have many rows, so they are told apart by numbers.
            let has_numbers = preds.iter().any(|&pred| {
                let predicate = program.predicate(pred);
                predicate.family.is_some() || matches!(predicate.columns.first(), Some(Var::Tag(_)))
            });
            for (number, &pred) in preds.iter().enumerate() {
                let tag = if has_numbers {
                    format!("{number} /* {} */", &names[pred])
                } else {
                    format!("'{}'", &names[pred])
                };
                homes[pred.0] = Home { table: table.name.clone(), tag: table.is_tagged().then_some(tag) };
            }
            tables.push(table);
        }
        let node_type = NodeType::new(request.print.node_type.as_deref(), request.target)?;
        Ok(Self {
            program,
            request,
            sources,
            tables,
            homes,
            own,
            node_type,
            nodes: NodeColumns::Numbered,
            schema: "",
            argument: None,
        })
    }

    /// Refuses a fixed end that is not of the nodes' type.
    pub(super) fn check_constants(&self) -> Result<()> {
        let mut written = self.constants().filter(|constant| self.argument != Some(constant.0));
        written.try_for_each(|(_, node)| self.node_type.check(node))
    }

    pub(super) fn is_boolean(&self) -> bool {
        self.program.predicate(self.program.output).columns.is_empty()
    }

    /// How a query reads a table of ours.
    pub(super) fn stored(&self, table: &str) -> String {
        format!("{}{table}", self.schema)
    }

    pub(super) fn sources_read(&self) -> impl Iterator<Item = &ViewSource> + Clone {
        self.sources.iter().filter(|source| source.is_read)
    }

    /// The predicate and the node's name of each fixed end.
    pub(super) fn constants(&self) -> impl Iterator<Item = (Pred, &str)> + Clone {
        self.program.preds().filter_map(|(pred, predicate)| match &predicate.role {
            Role::Constant(node) => Some((pred, node.as_str())),
            _ => None,
        })
    }

    /// The tables of tags that are too long to stand in the queries that use them.
    pub(super) fn tag_tables(&self) -> impl Iterator<Item = Statement> {
        self.program.preds().filter(|(_, predicate)| predicate.row_names.len() > MOST_INLINE_ROWS).map(
            |(pred, predicate)| {
                let query = format!("SELECT * FROM {}", values(predicate, "tags"));
                Statement {
                    table: self.homes[pred.0].table.clone(),
                    comments: predicate.meaning.iter().cloned().collect(),
                    query,
                }
            },
        )
    }

    /// How a query reads a predicate that is finished, under this alias.
    pub(super) fn aliased(&self, pred: Pred, alias: &str) -> String {
        match self.program.predicate(pred) {
            tags if (1..=MOST_INLINE_ROWS).contains(&tags.row_names.len()) => {
                values(tags, alias).replace('\n', "\n    ")
            }
            _ => format!("{} {alias}", self.stored(&self.homes[pred.0].table)),
        }
    }
}

/// The rows of a table of tags, each with the names that it stands for.
fn values(tags: &Predicate, alias: &str) -> String {
    let rows = if let Role::Table(rows) = &tags.role { &rows[..] } else { &[] };
    let row = |(at, (row, names)): (usize, (&Vec<u32>, &String))| {
        format!("    ({}){} -- {names}", row.iter().join(", "), if at + 1 < rows.len() { "," } else { "" })
    };
    let rows = rows.iter().zip(&tags.row_names).enumerate().map(row).join("\n");
    format!("(VALUES\n{rows}\n) AS {alias}({})", tags.columns.iter().map(|&var| column(var)).join(", "))
}

/// A table, what it holds, and the query that fills it.
pub(super) struct Statement {
    pub table: String,
    pub comments: Vec<String>,
    pub query: Select,
}

impl Statement {
    pub fn new(table: &str, comment: impl Into<String>, query: Select) -> Self {
        Self { table: table.to_owned(), comments: vec![comment.into()], query }
    }
}

/// What is said above each table: the comments of its rules, unless those have just been given, and its own meaning.
struct Comments<'a> {
    program: &'a Program,
    sections: FxHashMap<Pred, Vec<usize>>,
    last_said: Option<usize>,
}

impl<'a> Comments<'a> {
    fn new(program: &'a Program) -> Self {
        let heads = program
            .sections
            .iter()
            .enumerate()
            .flat_map(|(index, section)| section.rules.iter().map(move |rule| (rule.head.pred, index)));
        Self { program, sections: heads.unique().into_group_map().into_iter().collect(), last_said: None }
    }

    fn on(&mut self, preds: &[Pred]) -> Vec<String> {
        let meaning = preds.iter().exactly_one().ok().and_then(|&only| self.program.predicate(only).meaning.clone());
        let sections = preds.iter().flat_map(|pred| &self.sections[pred]).copied().sorted().dedup();
        let said = sections
            .filter(|&section| self.last_said.replace(section) != Some(section) || meaning.is_none())
            .collect_vec();
        said.into_iter().map(|section| self.program.sections[section].comment.clone()).chain(meaning).collect()
    }
}
