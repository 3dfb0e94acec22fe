//! [`Program`], the one intermediate form, and its passes.

mod narrow;
mod program;
mod prune;
mod specialise;
mod strata;
mod tabulate;

pub use program::Program;
pub(crate) use program::{Atom, Literal, Pred, Predicate, Role, Rule, Section, Var};
pub(crate) use strata::Stratum;
