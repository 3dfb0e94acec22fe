//! [`Program`], which every target prints and ascent can run, and its passes.

pub(crate) mod generate;
mod narrow;
mod program;
mod prune;
mod specialise;
mod strata;
mod tabulate;

pub use program::Program;
pub use program::{Atom, Literal, Pred, Predicate, Role, Rule, Section, Var};
pub use strata::Stratum;
