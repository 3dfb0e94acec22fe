//! What the views can tell about the query: verdicts with their witnesses, and advice.

mod analyze;
mod check;
mod databases;
mod json;
mod lossless;
mod misses;
mod perfect;
mod small_graph;
mod subsets;
mod suggest;
mod text;
mod verdict;

pub(crate) use analyze::analyze;
pub use analyze::{Analysis, Complexity, Proof};
pub use check::Check;
pub(crate) use check::check;
pub use suggest::Suggestions;
pub(crate) use suggest::with_best_views;
pub use verdict::{Example, Verdict, Witness};
