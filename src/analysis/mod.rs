//! What the views can tell about the query: verdicts with their witnesses, and advice.

mod analyze;
mod check;
mod databases;
mod instance;
mod json;
mod lossless;
mod misses;
mod perfect;
mod subsets;
mod suggest;
mod text;
mod unused;
mod verdict;

pub use analyze::{Analysis, Complexity, Proof};
pub use check::Check;
pub use suggest::{PartialRewriting, Suggestions};
pub use verdict::{Example, Verdict, Witness};
