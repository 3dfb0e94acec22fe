//! The rewritings that are path queries: regular, possible and conjunctive.

pub(crate) mod as_paths;
pub(crate) mod conjunctive;
mod contains;
mod drawing;
mod expansion;
mod possible;
mod regular;
mod report;
mod spelling;

pub use conjunctive::skeleton::Skeleton;
pub use contains::{Containment, PathQuery};
pub use report::{Exactness, Rewriting, RewritingKind};
