//! Spec to [`Program`](crate::Program): the canonical program, its layers, and the rewritings that are path queries.

mod bounds;
mod canonical;
mod cases;
mod compile;
pub(crate) mod draft;
mod header;
mod layers;
mod linear;
pub(crate) mod link;
pub(crate) mod nogoods;
mod options;
pub(crate) mod paths;
pub(crate) mod plan;
pub(crate) mod walk;

pub use options::{Engine, Method, Options};
