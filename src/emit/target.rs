//! The languages that a rewriting can be printed in.

use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Result};
use itertools::Itertools;
use std::fmt;
use std::str::FromStr;

/// A language to print in, named after the engine that reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Plain rules, in a subset of ASP-Core-2.
    #[default]
    Datalog,
    /// Soufflé's Datalog. It reads `VIEW.facts` and writes `QUERY.csv`.
    Souffle,
    /// The plain rules, with clingo's directives.
    Clingo,
    /// Nemo's rule language.
    Nemo,
    /// SQL for DuckDB 1.4 or later.
    Duckdb,
    /// SQL for PostgreSQL, with PL/pgSQL for rules that are not linear.
    Postgres,
    /// A PySpark job.
    Spark,
    /// A SPARQL 1.1 query. Only a rewriting that is made of paths has one.
    Sparql,
    /// Rust source for the `ascent!` macro.
    Ascent,
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        use Target::*;
        [Datalog, Souffle, Clingo, Nemo, Duckdb, Postgres, Spark, Sparql, Ascent].into_iter()
    }

    /// The name that `--target` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Datalog => "datalog",
            Self::Souffle => "souffle",
            Self::Clingo => "clingo",
            Self::Nemo => "nemo",
            Self::Duckdb => "duckdb",
            Self::Postgres => "postgres",
            Self::Spark => "spark",
            Self::Sparql => "sparql",
            Self::Ascent => "ascent",
        }
    }

    /// What a program's header says that it needs.
    pub(super) fn needs(self) -> &'static str {
        match self {
            Self::Datalog => "an engine for ASP-Core-2, such as clingo 5.6 or later",
            Self::Souffle => "Souffle 2.5 or later",
            Self::Clingo => "clingo 5.6 or later",
            Self::Nemo => "Nemo 0.10 or later",
            Self::Duckdb => "DuckDB 1.4 or later",
            Self::Postgres => "PostgreSQL 13 or later",
            Self::Spark => "Spark 3.5 or later, classic or through Spark Connect, and Python 3.8 or later",
            Self::Sparql => "SPARQL 1.1",
            Self::Ascent => "ascent 0.8",
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|target| target.name() == name).ok_or_else(|| {
            let help = format!("the targets are {}", Self::all().join(", "));
            Diagnostic::new(format!("there is no target {}", shown(name))).help(help).into()
        })
    }
}
