//! Finds the certain answers of a regular path query over incomplete views and rules, proves them, and rewrites the
//! query into Datalog, SQL or SPARQL for other engines.
//!
//! ```text
//!  text ─ Spec::parse ─┐       problem          compile           print
//!                      ├▶ Spec ──────▶ Problem ───────▶ Program ───────▶ text for another engine
//!  SpecBuilder ────────┘   │              │
//!         Extensions::read │              ├─ run, explain ────────────▶ Answers, Explanation
//!  files ──────────────────┴▶ Extensions ─┤
//!                                         ├─ export ──────────────────▶ a folder that is ready to run
//!                                         ├─ template, rewrite ───────▶ TemplateReport, Rewriting
//!                                         └─ analyze, check ──────────▶ Analysis, Check
//! ```
//!
//! A [`Spec`] holds views and queries. A [`Problem`] is one query with those views, and has a method for each job. A
//! [`QuerySet`] is several, and [`Ontologies`] give a spec with rules.
//!
//! ```
//! use rpqc::{Extensions, Options, Spec};
//!
//! let spec = Spec::parse("trips.rpq", "view aa = AA; view us = US; view either = AA|US; query Q = AA+|US+")?;
//! let mut flights = Extensions::new(&spec);
//! flights.insert("BOS", "aa", "ORD")?;
//! flights.insert("BOS", "us", "ORD")?;
//! flights.insert("ORD", "either", "SEA")?;
//!
//! let answers = spec.problem(None)?.run(&flights, &Options::default())?;
//! assert_eq!(answers.pairs(), [("BOS", "ORD"), ("BOS", "SEA"), ("ORD", "SEA")]);
//! # Ok::<(), rpqc::Error>(())
//! ```
//!
//! Past a [`Limit`], a call returns [`Error::Limit`] rather than a guess. The search for the certain answers and the number
//! of answers have none; a [`Cancellation`] stops any call.
//! [`Spec::eval`] and [`Spec::materialize`] work on a [`Graph`] that can be seen, [`PathQuery`] decides containment, and
//! [`Structure`] and [`Reduction`] connect the certain answers with homomorphisms.
//!
//! The feature `cli`, which is on by default, only adds the `rpqc` command. The feature `serde` adds `Serialize`
//! for analyses, checks, explanations, templates and programs. The feature `arrow` adds tables in memory, and `parquet`,
//! which is on by default, adds that and Parquet files.

#[cfg(feature = "cli")]
extern crate self as rpqc;

mod analysis;
mod automata;
mod base;
#[cfg(feature = "cli")]
mod cli;
mod data;
mod datalog;
mod emit;
mod eval;
mod explain;
mod export;
mod paths;
mod plan;
mod problem;
mod reduction;
mod rules;
#[cfg(feature = "serde")]
mod serialize;
mod syntax;
mod template;

pub use analysis::{Analysis, Check, Complexity, Example, Proof, Suggestions, Verdict, Witness};
pub use base::cancellation::Cancellation;
pub use base::error::{Cause, Diagnostic, Error, Result};
pub use base::limits::{Limit, Limits};
pub use base::wording::{Phrase, set_wording};
#[cfg(all(feature = "cli", unix))]
#[doc(hidden)]
pub use cli::Allocator;
#[cfg(feature = "cli")]
pub use cli::run_command;
pub use data::{
    Condition, Extensions, Format, Graph, Imported, InputFormat, NodeList, Ontologies, ReadOptions, ViewMut, Written,
};
pub use datalog::Program;
pub use emit::{PrintOptions, Target, TripleTable, ViewTable};
pub use eval::{AnswerIter, Answers, Bounds, Materialized, Progress, Watch};
pub use explain::{Explanation, Justification, Justifications, PlacedTuple};
pub use paths::{Containment, Exactness, PathQuery, Rewriting, RewritingKind, Skeleton};
pub use plan::{Engine, Method, Options};
pub use problem::{PartialRewriting, Problem, QuerySet};
pub use reduction::Reduction;
pub use syntax::{PathExpr, Spec, SpecBuilder};
pub use template::{Structure, TemplateReport};

/// The version of Arrow that tables go in and out by.
#[cfg(feature = "arrow")]
pub use arrow_array;

/// The parts of a [`Program`], for those who write a back end of their own.
pub mod program {
    pub use crate::datalog::{Atom, Literal, Pred, Predicate, Role, Rule, Section, Stratum, Var};
}

/// The name that [`Bounds`] used to have.
#[deprecated = "renamed to `Bounds`"]
pub type Bracket<'a> = Bounds<'a>;
