//! Spec to [`Program`](crate::Program): the canonical program, its layers, and the rewritings that are path queries.

mod options;
pub(crate) mod paths;
pub(crate) mod walk;

pub use options::{Engine, Method, Options};
