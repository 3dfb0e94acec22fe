//! Files to interned extensions, and answers to files.

pub(crate) mod cells;
mod condition;
mod extensions;
pub(crate) mod format;
mod graph;
pub(crate) mod kept;
#[cfg(feature = "arrow")]
pub(crate) mod node_values;
pub(crate) mod nodes;
mod ontology;
mod options;
mod places;
mod read;
mod suspects;
mod terms;
pub(crate) mod write;

pub use condition::Condition;
pub use extensions::{Extensions, ViewMut};
pub use format::Format;
pub use graph::Graph;
pub use ontology::{Imported, Ontologies};
pub use options::{InputFormat, ReadOptions};
pub use read::NodeList;
pub use write::Written;
