//! Files to interned extensions, and answers to files.

mod extensions;
pub(crate) mod nodes;

pub use extensions::Extensions;
