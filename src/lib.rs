//! Rewrites a regular path query over views into Datalog, and finds its certain answers.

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

pub use analysis::*;
pub use base::error::{Diagnostic, Error, Result};
pub use base::limits::{Limit, Limits};
pub use data::*;
pub use datalog::Program;
pub use emit::*;
pub use eval::*;
pub use explain::*;
pub use reduction::Reduction;
pub use rewrite::paths::*;
pub use rewrite::{Engine, Method, Options};
pub use syntax::Spec;
pub use template::{Problem, Structure, TemplateReport};
