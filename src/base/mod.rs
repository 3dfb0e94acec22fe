//! What every stage uses: errors, limits, small sets and relations, and the SAT solver.

pub(crate) mod bits;
pub(crate) mod cancellation;
mod end;
pub(crate) mod error;
pub(crate) mod graph;
pub(crate) mod limits;
mod prefetch;
pub(crate) mod relation;
pub(crate) mod sat;
pub(crate) mod text;
pub(crate) mod wording;

pub(crate) use bits::Bits;
pub(crate) use cancellation::checkpoint;
pub(crate) use end::End;
pub(crate) use error::{Cause, Diagnostic, Error, Result};
pub(crate) use limits::{Limit, Limits, Meter};
pub(crate) use prefetch::{AHEAD, prefetch};
pub(crate) use relation::Relation;
pub(crate) use wording::Phrase;

/// A hash map that iterates in insertion order, so that no output depends on a hash.
pub(crate) type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A set that numbers its members in insertion order. Searches use it as their queue.
pub(crate) type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
