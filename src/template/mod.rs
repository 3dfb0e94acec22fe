//! What the views' words do to the query: effects, clauses, the template B, and what can be proved about it.

mod build;
mod cache;
pub(crate) mod clauses;
mod duality;
mod effect;
mod effects;
pub(crate) mod homomorphism;
mod model;
mod polymorphism;
mod render;
mod shrink;
mod structure;
pub(crate) mod unused;
pub(crate) mod walks;
pub(crate) mod width;

pub(crate) use build::Template;
pub(crate) use cache::TemplateCache;
pub(crate) use duality::Duality;
pub(crate) use effect::{Effect, Transition};
pub(crate) use effects::{Effects, maximal_effects};
pub(crate) use model::Model;
pub use render::TemplateReport;
pub(crate) use render::legend;
pub use structure::Structure;
