//! [`Program`], which every target prints and ascent can run, and its passes.

pub(crate) mod generate;
mod narrow;
mod program;
mod prune;
mod specialise;
mod strata;
mod tabulate;
mod unfold;

pub use program::Program;
pub(crate) use program::as_word;
pub use program::{Atom, Literal, Pred, Predicate, Role, Rule, Section, Var};
pub use strata::Stratum;
