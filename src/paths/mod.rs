//! The rewritings that are path queries: regular, possible and conjunctive; and containment.

pub(crate) mod conjunctive;
mod contains;
mod drawing;
mod expansion;
mod possible;
mod regular;
mod report;

pub use conjunctive::skeleton::Skeleton;
pub use contains::{Containment, PathQuery};
pub(crate) use expansion::{expansion, missed_by};
pub(crate) use possible::possible_walk;
pub(crate) use regular::{regular_automaton, regular_walk};
pub(crate) use report::rewrite;
pub use report::{Exactness, Rewriting, RewritingKind};
