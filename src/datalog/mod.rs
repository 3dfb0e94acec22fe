//! [`Program`], the one intermediate form, and its passes.

mod program;
mod prune;
mod specialise;
mod strata;

pub use program::Program;
pub(crate) use program::{Atom, Literal, Pred, Predicate, Role, Rule, Section, Var};
pub(crate) use strata::Stratum;
