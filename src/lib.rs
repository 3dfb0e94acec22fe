//! Rewrites a regular path query over views into Datalog, and finds its certain answers.
//!
//! ```text
//!        Spec::parse        problem           compile            print
//!  text ────────────▶ Spec ────────▶ Problem ────────▶ Program ────────▶ text for another engine
//!                      │                │
//!     Extensions::read │                ├─ run, explain ─────────────▶ Answers, Explanation
//!  files ──────────────┴▶ Extensions ───┤
//!                                       ├─ export ───────────────────▶ a folder that is ready to run
//!                                       ├─ template, rewrite ────────▶ TemplateReport, Rewriting
//!                                       └─ analyze, check ───────────▶ Analysis, Check
//! ```
//!
//! A [`Spec`] holds views and queries. A [`Problem`] is one query with those views, and has a method for each job.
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
//! Everything that can grow has a [`Limit`], and past one a call returns [`Error::Limit`] rather than a guess.
//! [`Spec::eval`] and [`Spec::materialize`] work on a [`Graph`] that can be seen, [`PathQuery`] decides containment, and
//! [`Structure`] and [`Reduction`] connect the certain answers with homomorphisms.
//!
//! The feature `cli`, which is on by default, only adds the `rpqc` command.

mod analysis;
mod automata;
mod base;
mod data;
mod datalog;
mod emit;
mod eval;
mod explain;
mod export;
mod reduction;
mod rewrite;
mod syntax;
mod template;

pub use analysis::{Analysis, Check, Complexity, Example, PartialRewriting, Proof, Suggestions, Verdict, Witness};
pub use base::error::{Diagnostic, Error, Result};
pub use base::limits::{Limit, Limits};
pub use data::{Extensions, Format, Graph, InputFormat, ReadOptions, Written};
pub use datalog::Program;
pub use emit::{PrintOptions, Target, ViewTable};
pub use eval::{Answers, Bracket, Materialized, Progress, Watch};
pub use explain::Explanation;
pub use reduction::Reduction;
pub use rewrite::paths::{Containment, Exactness, PathQuery, Rewriting, RewritingKind, Skeleton};
pub use rewrite::{Engine, Method, Options};
pub use syntax::Spec;
pub use template::{Problem, Structure, TemplateReport};
